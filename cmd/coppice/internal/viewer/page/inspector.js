// The inspector shows one step: its rule, its features and its rivals.

// The parts of a rule's text that are set off: a word, its factors, a variable.
const ruleParts = /("(?:[^"\\]|\\.)*"|\{(?:"(?:[^"\\]|\\.)*"|[^"}])*\}|\bx\d+(?:\.\d+)?)/s;

// ruleSide marks those parts. If brief, it leaves the factors to a tooltip.
function ruleSide(text, brief) {
  return text.split(ruleParts).map((piece, i) => {
    if (i % 2 === 0) return piece;
    if (piece[0] === "{") return brief ? html("small", { title: piece }, "{…}") : html("small", {}, piece);
    return piece[0] === "x" ? html("var", {}, piece) : html("bdi", {}, piece);
  });
}

const ruleText = (rule) => html("code", {}, ruleSide(rule.source), html("span", { class: "arrow" }, " -> "), ruleSide(rule.target));

const backoffTag = (rule) => rule.backoff && html("span", { class: "tag warning" }, `back-off: ${rule.backoff}`);

function rivalList(step) {
  const { rules, scores } = step.contest;
  const order = rules.map((_, entry) => entry).sort((a, b) => scores[b] - scores[a]);
  return html("ol", { class: "rivals" }, order.map((entry) => {
    const rule = unpackRule(rules[entry]);
    const used = entry === step.entry;
    return html("li", { "aria-current": used },
      html("span", {},
        html("code", {}, html("span", { class: "arrow" }, "-> "), ruleSide(rule.target || "ε", true)),
        used && html("span", { class: "tag" }, "used"),
        backoffTag(rule)),
      html("span", { class: "number" }, formatScore(scores[entry])),
      rule.source !== step.rule.source && html("code", {}, "from ", ruleSide(rule.source)));
  }));
}

function rivalTerms(contest) {
  if (contest.live) return "these weights";
  return tables.scored ? "the model’s own weights" : "the model’s own weights and no language model";
}

function inspect(derivation, step, weights) {
  const { rule, contest } = step;
  const values = [...rule.features].map(([id, value]) => html("span", {}, `${tables.features[id]} `, html("b", {}, formatValue(value))));
  const panel = byId("inspector");
  panel.className = `card hue${step.hue}`;
  setChildren(panel,
    html("div", { class: "heading" },
      html("h2", {}, "Rule", backoffTag(rule)),
      html("p", {}, "score ", html("b", {}, formatScore(weights.dot(rule.features))))),
    html("p", { class: "rule" }, ruleText(rule)),
    html("p", { class: "became" }, html("bdi", {}, derivation.covered(step)), html("span", { class: "arrow" }, " ⇒ "), html("bdi", {}, derivation.yielded(step))),
    html("p", { class: "values" }, values),
    html("div", { class: "heading" },
      html("h2", {}, "Rivals at this node"),
      html("p", {}, `${contest.rules.length} of ${formatCount(String(contest.total))}`)),
    rivalList(step),
    html("p", { class: "note" }, `A rival’s score includes the best rules below it, under ${rivalTerms(contest)}.`));
}

