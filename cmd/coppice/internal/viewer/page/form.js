// The form of the live page, which coppice serve answers with the next page.

// The tab remembers what must outlast a page: the key, and the sliders.
const remembered = window.sessionStorage;

function showForm(form) {
  const fields = byId("form").elements;
  const slidersName = `weights of ${form.pairs[form.pair]}`;
  byId("form").hidden = false;
  document.querySelector("header nav").hidden = true;
  document.querySelector(".columns").hidden = sentences.length === 0;
  byId("refusal").textContent = form.problem;
  byId("refusal").hidden = !form.problem;

  setChildren(fields.pair, form.pairs.map((name, place) => new Option(name, name, false, place === form.pair)));
  fields.pair.closest("label").hidden = form.pairs.length < 2;
  fields.key.closest("label").hidden = !form.asksForKey;
  fields.key.value = remembered.getItem("key") ?? "";
  for (const name of ["sentence", "translation"]) {
    fields[name].value = form[name];
    fields[name].maxLength = form.longest;
  }

  const moved = JSON.parse(remembered.getItem(slidersName));
  if (moved?.length === weights.values.length && view.sentence?.translations) {
    weights.values = moved;
    rerank();
  }
  byId("form").addEventListener("submit", () => {
    remembered.setItem("key", fields.key.value);
    remembered.setItem("focus", document.activeElement.name);
    if (sentences.length > 0) remembered.setItem(slidersName, JSON.stringify(weights.changed ? weights.values : null));
  });
  const typing = remembered.getItem("focus") === "translation" ? fields.translation : fields.sentence;
  typing.focus();
  typing.setSelectionRange(typing.value.length, typing.value.length);
}

showForm(tables.form);
