// Figure draws a derivation: the source tree, the translation under it, and
// bands from the words of each treelet to those that it became. All that a step
// owns is in one group, which is both what lights up and an item of an ARIA tree.

const targetRow = 92;
const margin = 10;
// A wide figure shrinks this far to fit its card, and then scrolls.
const smallestScale = 0.72;

function band(from, to) {
  const ends = (run) => [run[0].x - run[0].width / 2 + 5, run.at(-1).x + run.at(-1).width / 2 - 5];
  const [[a, b], [c, d]] = [ends(from), ends(to)];
  const [y0, middle, y1] = [wordHeight / 2, targetRow / 2, targetRow - wordHeight / 2];
  return svg("path", { class: "band", d: `M${a} ${y0}C${a} ${middle} ${c} ${middle} ${c} ${y1}H${d}C${d} ${middle} ${b} ${middle} ${b} ${y0}Z` });
}

class Figure {
  // onPoint(figure, step) is called when the pointer or the focus reaches a step,
  // and with no step when both have left.
  constructor(container, onPoint) {
    this.container = container;
    const point = (step) => onPoint(this, step);
    container.addEventListener("pointerover", (event) => point(this.stepOf(event.target) ?? this.stepOf(document.activeElement)));
    container.addEventListener("pointerleave", () => point(this.stepOf(document.activeElement)));
    container.addEventListener("focusin", (event) => point(this.rove(this.stepOf(event.target))));
    container.addEventListener("focusout", () => point(undefined));
    container.addEventListener("keydown", (event) => this.onKey(event));
    this.clear();
  }

  clear() {
    this.derivation = undefined;
    this.groups = [];
    this.container.replaceChildren();
  }

  draw(derivation, shape, name) {
    const { steps, sourceWords, targetWords } = derivation;
    this.derivation = derivation;
    this.groups = steps.map((step) => this.group(step));
    const unowned = svg("g", { class: "step" });
    const put = (owner, ...shapes) => (owner ? this.groups[owner.index] : unowned).append(...shapes);

    const width = this.placeWords(shape);
    for (const step of steps) {
      const sources = runs(sourceWords, (word) => word.owner.input === step.input);
      for (const target of runs(targetWords, (word) => word.owner === step)) put(step, ...sources.map((source) => band(source, target)));
    }
    const top = shape.draw(derivation, put);
    for (const word of sourceWords) put(word.owner, box(`word source ${word.mark ?? ""}`, word.label, word.x, 0, word.width, wordHeight));
    for (const word of targetWords) put(word.owner, box(`word target ${word.mark ?? ""}`, word.label, word.x, targetRow, word.width, wordHeight));

    const bottom = (steps.length > 0 ? targetRow : 0) + wordHeight / 2;
    const size = [width + 2 * margin, bottom - top + 2 * margin];
    const picture = svg("svg", { viewBox: [-margin, top - margin, ...size].join(" "), role: steps.length > 0 ? "tree" : "img", "aria-label": name }, unowned, this.groups);
    Object.assign(picture.style, { maxWidth: `${size[0] * 1.1}px`, minWidth: `${size[0] * smallestScale}px` });
    this.container.replaceChildren(picture);
    this.container.parentElement.style.flexBasis = `${Math.max(size[0] * 0.85 + 30, 320)}px`;
    this.rove(steps[0]);
  }

  // placeWords centres the two rows on each other and returns the greater width.
  placeWords(shape) {
    const { sourceWords, targetWords } = this.derivation;
    const rows = [[sourceWords, placeRow(sourceWords, shape.room)], [targetWords, placeRow(targetWords)]];
    const width = Math.max(rows[0][1], rows[1][1]);
    for (const [words, rowWidth] of rows) for (const word of words) word.x += (width - rowWidth) / 2;
    return width;
  }

  group(step) {
    const { backoff } = step.rule;
    return svg("g", {
      class: `step hue${step.hue}${backoff ? " backoff" : ""}`,
      role: "treeitem",
      tabindex: -1,
      "aria-level": step.level,
      "aria-label": `${this.derivation.covered(step)} becomes ${this.derivation.yielded(step)}${backoff ? `, by back-off step ${backoff}` : ""}`,
    });
  }

  stepOf(element) {
    return this.derivation?.steps[this.groups.indexOf(element?.closest(".step"))];
  }

  // rove makes a step the figure's one stop of the Tab key.
  rove(step) {
    if (!step) return undefined;
    this.groups.forEach((group, i) => {
      group.setAttribute("tabindex", i === step.index ? 0 : -1);
      group.setAttribute("aria-selected", i === step.index);
    });
    return step;
  }

  onKey(event) {
    const step = this.stepOf(event.target);
    if (!step || event.altKey || event.ctrlKey || event.metaKey) return;
    const { steps } = this.derivation;
    const moves = {
      ArrowDown: steps[step.index + 1],
      ArrowUp: steps[step.index - 1],
      ArrowLeft: step.parent,
      ArrowRight: step.tails[0],
      Home: steps[0],
      End: steps.at(-1),
    };
    if (event.key === "Escape") event.target.blur();
    if (!(event.key in moves)) return;
    event.preventDefault();
    this.groups[(moves[event.key] ?? step).index].focus();
  }

  // light lights the steps at the given input nodes, and half lights those below them.
  light(inputs) {
    this.container.classList.toggle("pointed", inputs.size > 0);
    const reached = new Set();
    for (const step of this.derivation?.steps ?? []) {
      const lit = inputs.has(step.input);
      if (lit || reached.has(step.parent)) reached.add(step);
      this.groups[step.index].classList.toggle("lit", lit);
      this.groups[step.index].classList.toggle("below", !lit && reached.has(step));
    }
  }

  // counterparts returns the input nodes of the steps that do, in this figure,
  // the work of a step in another: they own its words or, if it has none, its nodes.
  counterparts(other, step) {
    const own = other.derivation.nodes.filter((node) => node.owner?.input === step.input);
    const words = own.filter((node) => node.kind === "word");
    const wanted = new Set((words.length > 0 ? words : own).map((node) => node.input));
    return new Set((this.derivation?.nodes ?? []).filter((node) => wanted.has(node.input)).map((node) => node.owner?.input));
  }
}

