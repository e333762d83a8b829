// Making elements. Strings given as children become text nodes and are never
// parsed, which is why no word can turn into markup.

const byId = (id) => document.getElementById(id);

function fill(element, attributes, children) {
  for (const [name, value] of Object.entries(attributes)) element.setAttribute(name, value);
  for (const child of children.flat()) if (child) element.append(child);
  return element;
}

function html(tag, attributes = {}, ...children) {
  return fill(document.createElement(tag), attributes, children);
}

const svgNamespace = document.querySelector("svg").namespaceURI;

function svg(tag, attributes = {}, ...children) {
  return fill(document.createElementNS(svgNamespace, tag), attributes, children);
}

function setChildren(element, ...children) {
  element.replaceChildren();
  fill(element, {}, children);
}

const withMinus = (text) => text.replace("-", "−");

// Scores keep three decimals, so that they line up in a column.
const formatScore = (value) => withMinus((Math.abs(value) < 5e-4 ? 0 : value).toFixed(3));

const formatValue = (value) => withMinus(String(Number(value.toPrecision(4))));

// formatCount takes a decimal string of any length.
function formatCount(digits) {
  if (digits.length <= 9) return Number(digits).toLocaleString("en");
  return `${digits[0]}.${digits[1]}e${digits.length - 1}`;
}

