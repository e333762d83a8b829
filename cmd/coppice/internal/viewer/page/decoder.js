// Decoding a sentence's forest again under the sliders' weights. forest.go defines the data.

const maxRank = 8; // as in package transducer, whose tokens the yields hold
const componentBreak = -1;
const shownRivals = 5;

// A list of distinct strings gives up after so many derivations.
const mostDerivations = 200000;

// Decoder lists the best distinct translations of a forest lazily, by algorithm 3 of
// Huang and Chiang (2005), as package kbest does.
class Decoder {
  constructor(forest) {
    this.forest = forest;
    this.nodes = new Map();
    let tail = 0;
    this.steps = forest.heads.map((head, i) => {
      const rule = forest.rules[i];
      const tails = (forest.tails ?? []).slice(tail, (tail += tables.rules.tails[rule])).map((id) => this.node(id));
      const features = [...tables.rules.features[rule], ...(forest.values?.[i] ?? [])];
      const step = { index: i, rule, tails, features, node: this.node(head), input: forest.inputs[i] };
      step.node.steps.push(step);
      return step;
    });
    this.root = this.steps.at(-1).node;
  }

  node(id) {
    if (!this.nodes.has(id)) this.nodes.set(id, { steps: [] });
    return this.nodes.get(id);
  }

  // decode returns up to k translations, in the form that data.go gives them.
  decode(weights, k) {
    for (const node of this.nodes.values()) Object.assign(node, { best: -Infinity, found: [], seen: new Set(), queue: undefined, last: undefined });
    for (const step of this.steps) {
      step.score = this.forest.scores[step.index] + weights.change(step.features);
      step.best = step.tails.reduce((sum, tail) => sum + tail.best, step.score);
      step.node.best = Math.max(step.node.best, step.best);
    }
    this.budget = mostDerivations;
    const list = [];
    while (list.length < k && this.find(this.root, list.length)) list.push(this.translation(this.root.found[list.length]));
    return list;
  }

  // find returns a node's derivation of the given rank, if it has so many strings.
  find(node, rank) {
    node.queue ??= node.steps.filter((step) => step.best > -Infinity)
      .map((step) => ({ step, score: step.best, ranks: step.tails.map(() => 0), axis: 0 }));
    while (node.found.length <= rank) {
      if (node.last) this.queueSuccessors(node, node.last);
      node.last = undefined;
      if (node.queue.length === 0 || (node.found.length > 0 && this.budget-- <= 0)) return undefined;
      const next = node.queue.reduce((best, each, i) => (each.score > node.queue[best].score ? i : best), 0);
      const [item] = node.queue.splice(next, 1);
      item.tails = item.step.tails.map((tail, i) => this.find(tail, item.ranks[i]));
      item.components = substitute(item, (word) => word, (tail) => tail.components);
      const key = item.components.join("|");
      if (!node.seen.has(key)) node.found.push(item);
      node.seen.add(key);
      node.last = item;
    }
    return node.found[rank];
  }

  // queueSuccessors advances no tail before the one that led to this item, so each
  // derivation is queued once.
  queueSuccessors(node, item) {
    for (let axis = item.axis; axis < item.tails.length; axis++) {
      const next = this.find(item.step.tails[axis], item.ranks[axis] + 1);
      if (!next) continue;
      const score = item.score - item.tails[axis].score + next.score;
      node.queue.push({ step: item.step, score, ranks: item.ranks.with(axis, item.ranks[axis] + 1), axis });
    }
  }

  translation(root) {
    const items = [];
    const origins = (item) => {
      const index = items.push(item) - 1;
      const below = new Map(item.tails.map((tail) => [tail, origins(tail)]));
      return substitute(item, () => index, (tail) => below.get(tail));
    };
    const data = { words: root.components[0], origins: origins(root)[0], steps: [], contests: [] };
    const features = new Map();
    for (const { step } of items) {
      for (let i = 0; i < step.features.length; i += 2) features.set(step.features[i], (features.get(step.features[i]) ?? 0) + step.features[i + 1]);
      const rivals = [...step.node.steps].sort((a, b) => b.best - a.best).filter((rival, rank) => rival === step || (rank < shownRivals && rival.best > -Infinity));
      data.steps.push(data.contests.length, rivals.indexOf(step));
      data.contests.push({ input: step.input, total: step.node.steps.length, rules: rivals.map((r) => r.rule), scores: rivals.map((r) => r.best), live: true });
    }
    data.features = [...features].flat();
    // A translation's score is that under the model's own weights.
    data.score = items.reduce((sum, { step }) => sum + this.forest.scores[step.index], 0);
    return Object.assign(data, sourceTree(this.forest, items.map((item) => item.step)));
  }
}

// substitute returns the components of an item's yield, given what to put for a word
// of its own and for the components of a tail.
function substitute(item, ofWord, ofTail) {
  const components = [[]];
  for (const token of tables.rules.yields[item.step.rule]) {
    const frontier = componentBreak - 1 - token;
    if (token === componentBreak) components.push([]);
    else if (token >= 0) components.at(-1).push(ofWord(token));
    else components.at(-1).push(...ofTail(item.tails[Math.floor(frontier / maxRank)])[frontier % maxRank]);
  }
  return components;
}

// sourceTree picks the input tree that some steps translate, as source.go does: the
// best parse that holds their nodes, changed to the edges that their treelets lie on.
function sourceTree(forest, steps) {
  const anchored = new Set(steps.map((step) => step.input));
  const chosen = forest.nodes.map(() => ({ reached: 0, score: 0 }));
  for (const [head, own, ...children] of forest.edges) {
    const reached = children.reduce((sum, child) => sum + chosen[child].reached + anchored.has(child), 0);
    const score = children.reduce((sum, child) => sum + chosen[child].score, own);
    const best = chosen[head];
    if (!best.children || reached > best.reached || (reached === best.reached && score > best.score)) chosen[head] = { reached, score, children };
  }
  for (const edge of steps.flatMap((step) => forest.laid?.[step.index] ?? [])) {
    const [head, , ...children] = forest.edges[edge];
    chosen[head].children = children;
  }
  return { root: forest.nodes.length - 1, nodes: forest.nodes.map((node, id) => [id, ...node, ...(chosen[id].children ?? [])]) };
}
