// Weights as the sliders leave them, and the table of features that holds those.

class Weights {
  values = [...tables.weights];

  get changed() {
    return this.values.some((value, id) => value !== tables.weights[id]);
  }

  reset() {
    this.values = [...tables.weights];
  }

  dot(vector) {
    let sum = 0;
    for (const [id, value] of vector) sum += this.values[id] * value;
    return sum;
  }

  // score adds only the change to the score that the search gave, so that
  // rounded features cannot reorder a list whose weights are untouched.
  score(translation) {
    return translation.score + this.change(translation.features);
  }

  // change returns what the sliders have added to the score of a flat vector.
  change(features) {
    let sum = 0;
    for (let i = 0; i < features.length; i += 2) sum += (this.values[features[i]] - tables.weights[features[i]]) * features[i + 1];
    return sum;
  }

  toString() {
    return tables.features.map((name, id) => `${name}=${this.values[id]}\n`).join("");
  }
}

// A model may have thousands of sparse features; those that weigh most are listed.
const mostFeatures = 60;

// A slider reaches three times its weight, or the median weight if that is more.
const medianWeight = ((sizes) => sizes[sizes.length >> 1] ?? 1)(tables.weights.map(Math.abs).filter(Boolean).sort((a, b) => a - b));
const sliderLimit = (id) => 3 * Math.max(Math.abs(tables.weights[id]), medianWeight);

class FeatureTable {
  constructor(weights, onChange) {
    Object.assign(this, { weights, onChange, rows: [] });
  }

  // build makes a row for each feature that any of the translations or steps has. Rows
  // then stay as they are, so that a slider survives being dragged.
  build(translations, hasReference) {
    const sizes = new Map();
    for (const translation of translations) {
      for (const [id, value] of unpackVector(translation.features)) {
        sizes.set(id, Math.max(sizes.get(id) ?? 0, Math.abs(value * tables.weights[id])));
      }
    }
    const ids = [...sizes.keys()].sort((a, b) => sizes.get(b) - sizes.get(a)).slice(0, mostFeatures).sort((a, b) => a - b);
    const cell = () => html("td", { class: "number" });
    const head = (name, attributes = {}) => html("th", { scope: "col", ...attributes }, name);
    this.rows = ids.map((id) => this.row(id, hasReference));
    this.totals = [cell(), hasReference && cell()];
    setChildren(byId("features"),
      html("thead", {}, html("tr", {}, head("name"), head("weight", { colspan: 2 }), head("value"), head("share", { colspan: 2 }), hasReference && head("ref."))),
      html("tbody", {}, this.rows.map((row) => row.element)),
      html("tfoot", {}, html("tr", {}, html("th", { scope: "row", colspan: 5 }, "score"), this.totals)));
    byId("omitted").textContent = sizes.size > ids.length ? `${sizes.size - ids.length} smaller features count too.` : "";
  }

  row(id, hasReference) {
    const name = tables.features[id];
    const limit = sliderLimit(id);
    const slider = html("input", { type: "range", min: -limit, max: limit, step: "any", "aria-label": `Weight of ${name}` });
    slider.addEventListener("input", () => {
      this.weights.values[id] = Math.abs(slider.valueAsNumber) < limit / 400 ? 0 : Number(slider.valueAsNumber.toPrecision(4));
      this.onChange();
    });
    const [weight, value, share, reference] = ["weight", "value", "share", "forced"].map((kind) => html("td", { class: `number ${kind}` }));
    const bar = html("span");
    const element = html("tr", {}, html("th", { scope: "row", title: name }, name), html("td", {}, slider), weight, value,
      html("td", { class: "bar" }, bar), share, hasReference && reference);
    return { id, element, slider, weight, value, bar, share, reference };
  }

  update(translation, reference) {
    const { values } = this.weights;
    const [own, forced] = [translation, reference].map((data) => unpackVector(data?.features ?? []));
    const share = (vector, id) => values[id] * (vector.get(id) ?? 0);
    const largest = Math.max(Number.MIN_VALUE, ...this.rows.map(({ id }) => Math.abs(share(own, id))));
    for (const row of this.rows) {
      const part = share(own, row.id);
      row.slider.value = values[row.id];
      row.slider.setAttribute("aria-valuetext", formatValue(values[row.id]));
      row.element.classList.toggle("changed", values[row.id] !== tables.weights[row.id]);
      row.weight.textContent = formatScore(values[row.id]);
      row.weight.title = values[row.id];
      row.value.textContent = formatValue(own.get(row.id) ?? 0);
      row.share.textContent = formatScore(part);
      row.reference.textContent = formatScore(share(forced, row.id));
      row.bar.className = part < 0 ? "loss" : "gain";
      row.bar.style.width = `${(50 * Math.abs(part)) / largest}%`;
    }
    this.totals[0].textContent = formatScore(this.weights.score(translation));
    if (reference) this.totals[1].textContent = formatScore(this.weights.score(reference));
    byId("reset").disabled = !this.weights.changed;
    byId("weights").value = this.weights;
  }
}

