// Drawing source trees. Each way of drawing is given the derivation, with its
// words already placed from left to right, and a function put(owner, ...shapes).
// The words' row is at y = 0 and the tree grows upwards; the result is its top.

const fonts = { word: "15px system-ui, sans-serif", label: "600 10.5px system-ui, sans-serif" };
const ruler = document.createElement("canvas").getContext("2d");

function measure(text, font) {
  ruler.font = font;
  return ruler.measureText(text).width;
}

const wordGap = 6;
const wordHeight = 26;
const labelHeight = 17;

const boxWidth = (text, font) => Math.ceil(measure(text, font)) + 12;

// placeRow gives words their centres, leaving each the room that it asks for,
// and returns the width of the row.
function placeRow(words, room = () => 0) {
  let x = 0;
  for (const word of words) {
    word.width = boxWidth(word.label, fonts.word);
    const column = Math.max(word.width, room(word));
    word.x = x + column / 2;
    x += column + wordGap;
  }
  return Math.max(x - wordGap, 0);
}

// above lists the nodes that have a word as their only descendant.
function above(word) {
  const chain = [];
  for (let node = word.parent; node?.children.length === 1; node = node.parent) chain.push(node);
  return chain;
}

function box(kind, text, x, y, width, height) {
  return svg("g", { class: kind },
    svg("rect", { x: x - width / 2, y: y - height / 2, width, height, rx: kind.includes("word") ? 6 : height / 2 }),
    svg("text", { x, y }, text));
}

// A branch has a wide, unseen twin for the pointer to hit.
const branch = (d) => svg("g", {}, svg("path", { class: "reach", d }), svg("path", { class: "branch", d }));

// bracket runs down from a parent to its bar, along that, and down to a child.
function bracket(x0, y0, bar, x1, y1) {
  const turn = Math.min(6, Math.abs(x1 - x0));
  return `M${x0} ${y0}V${bar}H${x1 - Math.sign(x1 - x0) * turn}Q${x1} ${bar} ${x1} ${bar + turn}V${y1}`;
}

// Phrases stand as low as their children allow, so no branch crosses a node.
// A node that binarisation added is only a dot on its bracket.
const phraseTree = {
  room: (word) => Math.max(0, ...above(word).map((node) => boxWidth(node.label, fonts.label))),

  draw(derivation, put) {
    for (const node of [...derivation.nodes].reverse()) {
      if (node.kind === "word") node.top = -wordHeight / 2;
      else this.drawNode(node, put);
    }
    return derivation.root.top;
  },

  drawNode(node, put) {
    const { children, owner } = node;
    const added = node.kind === "added";
    const half = added ? 3 : labelHeight / 2;
    const bar = Math.min(0, ...children.map((child) => child.top)) - (children.length > 1 || added ? 10 : 6);
    const y = added ? bar : bar - 4 - half;
    node.x = children.length > 0 ? (children[0].x + children.at(-1).x) / 2 : 0;
    node.top = y - half;
    for (const child of children) {
      put(owner, branch(bracket(node.x, added ? y : y + half, bar, child.x, child.top)));
      const variable = owner?.tails.findIndex((tail) => tail.input === child.input) ?? -1;
      if (variable >= 0) put(owner, svg("text", { class: "variable", x: child.x + 6, y: child.top - 4 }, `x${variable}`));
    }
    const top = owner?.input === node.input ? " top" : "";
    if (added) put(owner, svg("circle", { class: `added${top}`, cx: node.x, cy: y, r: half }, svg("title", {}, node.label)));
    else put(owner, box(`label${top}`, node.label, node.x, y, boxWidth(node.label, fonts.label), labelHeight));
  },
};

const realChildren = (node) => node.children.flatMap((child) => (child.kind === "added" ? realChildren(child) : [child]));

// A dependency tree has a dot over each word, one level below that of its head.
// An arc belongs to the rule that holds the place where the dependent attaches.
const dependencyTree = {
  level: 36,

  room: (word) => Math.max(0, ...above(word).map((node) => (node.role === "hd" ? 0 : measure(node.role, fonts.label)))),

  // headWord returns the word that heads a phrase, and notes the heads of the others.
  headWord(node) {
    if (node.kind === "word") return Object.assign(node, { head: undefined, phrase: undefined });
    const children = realChildren(node);
    const words = children.map((child) => this.headWord(child));
    const head = words[children.length === 1 ? 0 : children.findIndex((child) => child.role === "hd")];
    words.forEach((word, i) => {
      if (word && (word !== head || (children[i].role && children[i].role !== "hd"))) word.phrase = children[i];
      if (word && word !== head) word.head = head;
    });
    return head;
  },

  draw(derivation, put) {
    const words = derivation.sourceWords;
    this.headWord(derivation.root);
    const depth = (word) => (word.head ? depth(word.head) + 1 : 0);
    const top = -(Math.max(0, ...words.map(depth)) + 1.35) * this.level;
    const y = (word) => top + depth(word) * this.level;
    for (const word of words) {
      const [x1, y1] = [word.x, y(word)];
      const [x0, y0] = word.head ? [word.head.x, y(word.head)] : [x1, y1 - 16];
      const attacher = (word.phrase?.parent ?? derivation.root).owner;
      put(attacher, branch(`M${x0} ${y0}Q${x1} ${y0} ${x1} ${y1}`));
      put(word.owner, svg("path", { class: "drop", d: `M${x1} ${y1 + 22}V${-wordHeight / 2}` }));
      put(word.owner, svg("text", { class: "relation", x: x1, y: y1 + 14 }, word.phrase?.role));
    }
    for (const word of words) put(word.owner, svg("circle", { class: "dot", cx: word.x, cy: y(word), r: 4.5 }));
    return top - 16;
  },
};

