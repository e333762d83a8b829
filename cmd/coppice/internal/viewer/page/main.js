// The page: which sentence and which translation are shown, and the controls.

const weights = new Weights();
const features = new FeatureTable(weights, rerank);
const chosenFigure = new Figure(document.querySelector("#chosen .figure"), point);
const referenceFigure = new Figure(document.querySelector("#reference .figure"), point);

const view = {
  sentence: undefined,
  decoder: undefined,
  picked: undefined, // the words of the translation that the user chose; until then, the best is shown
  shown: undefined,
  inspected: undefined, // a derivation and one of its steps
  addressTimer: undefined,
};

function point(figure, step) {
  for (const each of [chosenFigure, referenceFigure]) {
    each.light(!step ? new Set() : each === figure ? new Set([step.input]) : each.counterparts(figure, step));
  }
  if (step && step !== view.inspected[1]) showRule(figure.derivation, step);
}

function showRule(derivation, step) {
  view.inspected = [derivation, step];
  inspect(derivation, step, weights);
}

function draw(figure, data, name) {
  const derivation = new Derivation(view.sentence, data);
  figure.draw(derivation, derivation.hasHeads && !byId("phrases").checked ? dependencyTree : phraseTree, name);
  figure.light(new Set());
  byId("shape").hidden = !derivation.hasHeads;
  return derivation;
}

function drawFigures() {
  const { root, reference } = view.sentence;
  if (reference?.best) draw(referenceFigure, reference.best, "Derivation of the reference");
  if (view.shown) {
    const derivation = draw(chosenFigure, view.shown, "Derivation of the translation");
    showRule(derivation, derivation.sourceWords[0]?.owner ?? derivation.steps[0]);
  } else if (root !== undefined) {
    draw(chosenFigure, { root }, "Source tree");
  }
}

const wordsOf = (translation) => (translation.words ?? []).join();

// writtenWords cuts a translation at its spaces. Only the program can write real text,
// so a translation that the page itself has found stays as the rules wrote it.
function writtenWords(translation) {
  const searched = view.sentence.translations.find((old) => wordsOf(old) === wordsOf(translation));
  return translationText(searched ?? translation).split(" ").filter(Boolean);
}

function translationRow(translation, rank, best) {
  const radio = html("input", { type: "radio", name: "translation" });
  radio.checked = translation === view.shown;
  radio.addEventListener("change", () => {
    view.picked = wordsOf(translation);
    showTranslation(translation, rank);
  });
  const was = view.sentence.translations.findIndex((old) => wordsOf(old) === wordsOf(translation));
  const moved = was - rank;
  const known = new Set(writtenWords(best));
  const words = writtenWords(translation).flatMap((word) => [known.has(word) ? word : html("b", {}, word), " "]);
  return html("label", {}, radio,
    html("span", { class: "rank number" }, String(rank + 1)),
    html("span", { class: "text", dir: "auto" }, words.length > 0 ? words.slice(0, -1) : "ε"),
    was < 0 && html("span", { class: "moved up" }, "new"),
    was >= 0 && moved !== 0 && html("span", { class: moved > 0 ? "moved up" : "moved down" }, `${moved > 0 ? "▲" : "▼"} was ${rank + moved + 1}`),
    translationText({ words: translation.words }) === view.sentence.reference?.words?.join(" ") && html("span", { class: "tag" }, "reference"),
    // What the search proved holds for the model's own weights only.
    !weights.changed && (rank === 0 || translation.standing === "exact") && html("span", { class: "standing" }, translation.standing),
    html("span", { class: "score number" }, formatScore(weights.score(translation))));
}

function showTranslation(translation, rank) {
  byId("chosen-heading").textContent = `Translation ${rank + 1}`;
  byId("review").textContent = translation.review?.summary ?? "";
  if (view.shown !== translation) {
    view.shown = translation;
    drawFigures();
  }
  features.update(translation, view.sentence.reference?.best);
}

// bestTranslations returns the list under the present weights. Once a slider has
// moved, it comes from the forest. If that is pruned, it may lack a translation that
// the search found, so those compete too.
function bestTranslations() {
  const { translations, forest } = view.sentence;
  if (!weights.changed) return translations;
  const decoded = view.decoder?.decode(weights, tables.k) ?? [];
  const seen = new Set();
  return [...decoded, ...(forest?.whole ? [] : translations)]
    .sort((a, b) => weights.score(b) - weights.score(a))
    .filter((translation) => !seen.has(wordsOf(translation)) && seen.add(wordsOf(translation)))
    .slice(0, tables.k);
}

function listOrigin() {
  const { forest } = view.sentence;
  if (!weights.changed) return "";
  if (!forest) return "reordered, as the forest is too large for this page";
  return forest.whole ? "decoded again from the whole forest" : `decoded again from the ${formatCount(String(forest.heads.length))} best steps of the forest`;
}

// rerank shows the list under the present weights.
function rerank() {
  const ranked = bestTranslations();
  const shown = ranked.find((translation) => wordsOf(translation) === view.picked) ?? ranked[0];
  byId("origin").textContent = listOrigin();
  showTranslation(shown, ranked.indexOf(shown));
  setChildren(byId("list"), ranked.map((translation, rank) => translationRow(translation, rank, ranked[0])));
  showRule(...view.inspected);
  if (view.sentence.reference?.best) byId("verdict").textContent = verdict(view.sentence.reference, ranked[0]);
}

function verdict(reference, best) {
  const count = reference.count === "1" ? "one derivation" : `${formatCount(reference.count)} derivations`;
  const lead = weights.score(best) - weights.score(reference.best);
  if (Math.abs(lead) < 5e-4) return `${count}, level with the best`;
  return `${count}, ${formatScore(Math.abs(lead))} ${lead > 0 ? "behind" : "ahead of"} the best`;
}

function showUnreached({ words = [], missing = [] }) {
  byId("reference").style.flexBasis = "";
  byId("verdict").textContent = tables.scored
    ? "not in this pruned forest; coppice force looks at the whole one"
    : missing.length > 0
    ? "out of reach: no rule can produce the marked words"
    : "out of reach: the rules have its words, but not in this order and number";
  setChildren(byId("unreached"), words.flatMap((word) => [missing.includes(word) ? html("mark", {}, word) : word, " "]));
}

function showSentence(sentence) {
  const { translations, reference, problem, root } = sentence;
  const focused = document.activeElement;
  const place = focused.closest("#list, .figure");
  Object.assign(view, { sentence, decoder: sentence.forest && new Decoder(sentence.forest), picked: undefined, shown: undefined });
  chosenFigure.clear();
  referenceFigure.clear();
  byId("source").textContent = sentence.text || `Sentence ${sentence.id}`;
  byId("problem").textContent = problem ?? "";
  byId("problem").hidden = !problem;
  byId("remembered").textContent = sentence.memory ?? "";
  byId("memory").hidden = !sentence.memory;
  byId("translations").hidden = byId("side").hidden = !translations;
  byId("chosen").hidden = !translations && root === undefined;
  byId("reference").hidden = !reference;
  byId("unreached").hidden = Boolean(reference?.best);
  if (reference && !reference.best) showUnreached(reference);
  if (translations) {
    features.build([...translations, ...(view.decoder?.steps ?? []), reference?.best].filter(Boolean), Boolean(reference?.best));
    rerank();
    byId("list").scrollTop = 0;
  } else {
    byId("chosen-heading").textContent = "Source tree";
    byId("review").textContent = "";
    drawFigures();
  }
  // The focus goes to the successor of an element that was replaced.
  if (!focused.isConnected) place?.querySelector("[tabindex='0'], :checked")?.focus();
}

// The menu's values are places in the page, which may hold only some of a store.
const menu = byId("sentence");

function showFromMenu() {
  byId("previous").setAttribute("aria-disabled", menu.selectedIndex <= 0);
  byId("next").setAttribute("aria-disabled", menu.selectedIndex >= menu.length - 1);
  const sentence = sentences[menu.value];
  if (!sentence || sentence === view.sentence) return;
  showSentence(sentence);
  // Browsers limit how often the address may change, and a key may be held down.
  clearTimeout(view.addressTimer);
  view.addressTimer = setTimeout(() => history.replaceState(null, "", `#${sentence.id}`), 300);
}

function move(by) {
  menu.selectedIndex = Math.min(Math.max(menu.selectedIndex + by, 0), menu.length - 1);
  showFromMenu();
}

// fillMenu lists the sentences that have the words sought, and goes to the wanted one.
function fillMenu(wanted) {
  const sought = byId("find").value.trim().normalize().toLowerCase();
  const matches = (s) => !sought || `${s.text}\n${translationText(s.translations?.[0] ?? {})}`.toLowerCase().includes(sought);
  setChildren(menu, sentences.map((s, place) =>
    matches(s) && new Option(`${s.id} · ${s.problem ? "⚠ " : ""}${(s.text || s.problem).slice(0, 120)}`, place, false, s === wanted)));
  byId("count").value = sought ? `${menu.length} of ${sentences.length}` : `${sentences.length} in all`;
  showFromMenu();
}

function followAddress() {
  byId("find").value = "";
  fillMenu(sentences.find((sentence) => `#${sentence.id}` === location.hash));
}

function onShortcut(event) {
  if (event.altKey || event.ctrlKey || event.metaKey || event.target.matches("[type=search], textarea, #form *")) return;
  const action = { n: () => move(1), p: () => move(-1), "/": () => byId("find").focus() }[event.key.toLowerCase()];
  if (!action) return;
  event.preventDefault();
  action();
}

document.title = `${tables.title} · Coppice`;
byId("title").textContent = tables.title;
byId("previous").addEventListener("click", () => move(-1));
byId("next").addEventListener("click", () => move(1));
byId("find").addEventListener("input", () => fillMenu(view.sentence));
byId("phrases").addEventListener("change", drawFigures);
byId("reset").addEventListener("click", () => {
  weights.reset();
  rerank();
});
menu.addEventListener("change", showFromMenu);
document.addEventListener("keydown", onShortcut);
window.addEventListener("hashchange", followAddress);
followAddress();
if (sentences.length === 0) showSentence({ text: "No sentences", problem: "The store is empty." });
