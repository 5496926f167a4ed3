import { caption, element, number } from "./dom.js";
import { renderFacet } from "./facets.js";

const byId = (id) => document.getElementById(id);

/** The words and the ticks. The address holds a copy, so a search can be reloaded or linked. */
let state = new URLSearchParams(location.search);
let latest = 0;

/** Timing keeps Solr busy, so it waits until the shopper pauses. */
const PAUSE_MS = 400;
const SIDES = ["lapidary", "stock"];

async function search() {
  const turn = ++latest;
  document.body.ariaBusy = "true";
  history.replaceState(null, "", `?${state}`);
  renderTimes(null);
  await show(turn, "search", render);
  if (turn === latest) {
    document.body.ariaBusy = "false";
    setTimeout(() => turn === latest && show(turn, "times", renderTimes), PAUSE_MS);
  }
}

async function show(turn, path, renderAnswer) {
  const outcome = await ask(path).then((answer) => ({ answer }), (error) => ({ error }));
  if (turn !== latest) {
    return;
  }
  byId("error").hidden = !outcome.error;
  byId("error").textContent = outcome.error?.message;
  if (outcome.answer) {
    renderAnswer(outcome.answer);
  }
}

async function ask(path) {
  const response = await fetch(`${path}?${state}`);
  if (!response.ok) {
    throw new Error(await response.text());
  }
  return response.json();
}

function render(answer) {
  const { name, value, type, selectionStart } = document.activeElement;
  byId("facets").replaceChildren(...answer.facets.map((facet) =>
    renderFacet(facet, state.getAll(`tick.${facet.field}`), state.get(`find.${facet.field}`) ?? "")));
  const focused = [...byId("facets").querySelectorAll("input")]
    .find((box) => box.name === name && (type !== "checkbox" || box.value === value));
  focused?.focus();
  if (focused?.type === "search") {
    focused.setSelectionRange(selectionStart, selectionStart);
  }
  byId("found").textContent = `${number(answer.found)} product${answer.found === 1 ? "" : "s"}`;
  byId("hits").replaceChildren(...answer.hits.map(renderHit));
  byId("verdict").textContent = answer.same
    ? "Stock Solr gives the same hits and counts."
    : "Stock Solr gives other hits or counts.";
  byId("verdict").className = answer.same ? "same" : "different";
  SIDES.forEach((side) => byId(side).querySelector("pre").replaceChildren(
    ...answer[side].flatMap(([name, value]) => [element("b", {}, name), `=${value}\n`])));
}

function renderHit({ title, fields }) {
  const text = (value) => [value].flat().join(", ");
  const breakable = (value) => text(value).split(/(?<=\/)/).flatMap((part) => [part, element("wbr", {})]);
  const details = Object.entries(fields).slice(0, 4).flatMap(([field, value]) =>
    [element("dt", {}, caption(field)), element("dd", {}, ...breakable(value))]);
  return element("li", {}, element("h3", {}, text(title)), element("dl", {}, ...details));
}

function renderTimes(times) {
  byId("method").textContent = times
    ? `Medians of ${times.rounds} repeats, taken in turns, with warm caches on both sides.`
    : "Timing both sides…";
  for (const side of SIDES) {
    byId(side).querySelector("output").textContent = times ? `${times[side].toFixed(1)} ms` : "";
    byId(side).querySelector("progress").value = times ? times[side] / Math.max(times.lapidary, times.stock) : 0;
  }
}

byId("words").value = state.get("words") ?? "";
byId("words").addEventListener("input", ({ target }) => {
  state.set("words", target.value);
  search();
});
byId("facets").addEventListener("input", ({ target }) => {
  if (target.type === "search") {
    state.set(target.name, target.value);
    search();
  }
});

byId("facets").addEventListener("change", ({ target }) => {
  if (target.type === "range") {
    state.set(target.parentNode.dataset.name, target.parentNode.dataset.choice);
    search();
  } else if (target.type === "checkbox") {
    tick(target);
  }
});

function tick({ name, value, checked, dataset, parentNode }) {
  // A field has either the slider's range or ticked ones.
  const slid = parentNode.parentNode.querySelector(".slider")?.dataset.choice;
  // A tree has one tick, which moves up to the parent when it is taken off.
  if ("parent" in dataset) {
    state.delete(name);
    if (!checked && dataset.parent) {
      state.append(name, dataset.parent);
    }
  }
  state = new URLSearchParams([...state].filter(([n, v]) => n !== name || (v !== value && v !== slid)));
  if (checked) {
    state.append(name, value);
  }
  search();
}
byId("clear").addEventListener("click", () => {
  state = new URLSearchParams();
  byId("words").value = "";
  search();
});
search();
