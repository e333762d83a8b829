// Unpacking the data, one sentence at a time. data.go and tables.go define it.

const { sentences, tables } = JSON.parse(byId("data").textContent);

const hues = 8; // style.css has a class for each
const nodeKinds = ["inner", "word", "added"];

function unpackVector(flat) {
  const vector = new Map();
  for (let i = 0; i < flat.length; i += 2) vector.set(flat[i], flat[i + 1]);
  return vector;
}

function unpackRule(id) {
  const { rules, strings } = tables;
  return {
    source: strings[rules.source[id]],
    target: strings[rules.target[id]],
    backoff: strings[rules.backoff[id]],
    tails: rules.tails[id],
    features: unpackVector(rules.features[id]),
  };
}

// unpackSteps turns the preorder list into a tree of steps.
function unpackSteps(sentence, flat) {
  const steps = [];
  const open = []; // the steps that still lack a tail
  for (let i = 0; i < flat.length; i += 2) {
    const contest = sentence.contests[flat[i]];
    const parent = open.at(-1);
    const step = {
      index: steps.length,
      level: parent ? parent.level + 1 : 1,
      rule: unpackRule(contest.rules[flat[i + 1]]),
      entry: flat[i + 1],
      input: contest.input,
      contest,
      parent,
      tails: [],
    };
    if (parent && parent.tails.push(step) === parent.rule.tails) open.pop();
    if (step.rule.tails > 0) open.push(step);
    steps.push(step);
  }
  for (const step of [...steps].reverse()) step.end = step.tails.at(-1)?.end ?? step.index + 1;
  return steps;
}

// Derivation is a source tree cut into treelets, with the words that they wrote.
// Each node and each target word has an owner: the step whose rule holds it.
class Derivation {
  constructor(sentence, data) {
    if (data.contests) sentence = data; // one that the page has decoded brings its own
    this.steps = unpackSteps(sentence, data.steps ?? []);
    // Back-off may take several rules at one node. They share a colour, and the
    // node's owner is the outermost that does more than pass its one tail on.
    this.stepAt = new Map();
    for (const step of this.steps) {
      const outer = this.stepAt.get(step.input);
      step.hue = outer?.hue ?? this.stepAt.size % hues;
      if (!outer || (outer === step.parent && outer.tails.length === 1)) this.stepAt.set(step.input, step);
    }
    this.nodes = [];
    this.root = this.unpackNode(sentence, data.root, undefined);
    this.sourceWords = this.nodes.filter((node) => node.kind === "word");
    this.targetWords = (data.words ?? []).map((id, i) => ({ label: tables.strings[id], owner: this.steps[data.origins[i]] }));
    for (const [mark, words] of [["unknown", this.sourceWords], ["dropped", this.sourceWords], ["doubtful", this.targetWords]]) {
      for (const i of data.review?.[mark] ?? []) if (words[i]) words[i].mark = mark;
    }
  }

  unpackNode(sentence, id, parent) {
    const [input, kind, label, role, ...children] = sentence.nodes[id];
    const owner = this.stepAt.get(input) ?? parent?.owner;
    const node = { input, parent, owner, kind: nodeKinds[kind], label: tables.strings[label], role: tables.strings[role] };
    this.nodes.push(node);
    node.children = children.map((child) => this.unpackNode(sentence, child, node));
    return node;
  }

  get hasHeads() {
    return this.nodes.some((node) => node.role === "hd");
  }

  // covered and yielded give the words of a step together with those below it.
  covered(step) {
    return spell(runs(this.sourceWords, (word) => isUnder(word.owner, this.stepAt.get(step.input))));
  }

  yielded(step) {
    return spell(runs(this.targetWords, (word) => isUnder(word.owner, step)));
  }
}

const isUnder = (step, top) => step.index >= top.index && step.index < top.end;

// runs returns the longest stretches of words that pass a test.
function runs(words, passes) {
  const found = [];
  words.forEach((word, i) => {
    if (!passes(word)) return;
    if (i > 0 && passes(words[i - 1])) found.at(-1).push(word);
    else found.push([word]);
  });
  return found;
}

const spell = (stretches) => stretches.map((run) => run.map((word) => word.label).join(" ")).join(" … ") || "ε";

const translationText = (data) => data.text ?? (data.words ?? []).map((id) => tables.strings[id]).join(" ");

