import { caption, element, number } from "./dom.js";

/** For each kind of facet, what draws it from its counts and the choices ticked in it. */
const renderers = {
  values(facet, ticked, sought) {
    const counts = new Map(facet.counts);
    // A ticked value stays on the page. If the list was cut short, its count is unknown.
    const unlisted = counts.size < facet.limit && !sought ? 0 : null;
    ticked.filter((value) => !counts.has(value)).forEach((value) => counts.set(value, unlisted));
    const rows = [...counts];
    if (facet.numeric) {
      rows.sort(([a], [b]) => a - b);
    }
    const boxes = rows.map(([value, count]) => tickBox(facet, value, value, count, ticked));
    return facet.searchable ? [searchBox(facet, sought), ...boxes] : boxes;
  },

  ranges(facet, ticked) {
    const boxes = facet.counts.map(([from, count]) => {
      const text = `${number(Number(from))} to < ${number(Number(from) + facet.gap)}`;
      return tickBox(facet, from, text, count, ticked);
    });
    return facet.bounds.length ? [slider(facet, ticked), ...boxes] : boxes;
  },

  /** Shows the top level, and the children of each node on the way to the ticked one. */
  tree(facet, ticked) {
    const counts = new Map(facet.counts);
    ticked.filter((path) => !counts.has(path)).forEach((path) => counts.set(path, null));
    const open = new Set(["", ...ticked.flatMap((path) =>
      labelsOf(path).map((_, depth, labels) => labels.slice(0, depth + 1).join("/")))]);
    return [...counts].filter(([path]) => open.has(parentOf(path))).map(([path, count]) => {
      const labels = labelsOf(path);
      const row = tickBox(facet, path, labels.at(-1)?.replace(/\\(.)/g, "$1") ?? "", count, ticked);
      row.style.paddingLeft = `${(labels.length - 1) * 0.8}rem`;
      row.firstChild.dataset.parent = parentOf(path);
      return row;
    });
  },
};

/** The labels keep their escapes. */
function labelsOf(path) {
  return path.match(/(?:\\.|[^/])+/gs) ?? [];
}

function parentOf(path) {
  return labelsOf(path).slice(0, -1).join("/");
}

function tickBox(facet, value, text, count, ticked) {
  const checked = ticked.includes(value);
  const disabled = count === 0 && !checked;
  return element("label", {},
    element("input", { type: "checkbox", name: `tick.${facet.field}`, value, checked, disabled }),
    element("span", { className: "value", title: text }, text),
    element("span", { className: "count" }, count === null ? "" : number(count)));
}

function searchBox(facet, value) {
  const ariaLabel = `Find a ${caption(facet.field)}`;
  return element("input", { type: "search", name: `find.${facet.field}`, value, placeholder: "Find", ariaLabel });
}

/** Its ends are those of the other choices' products, unless the shopper's own lie further out. */
function slider(facet, ticked) {
  const reach = [Math.floor(facet.bounds[0]), Math.ceil(facet.bounds[1])];
  const chosen = ticked.find((choice) => choice.includes(".."))?.split("..").map(Number) ?? reach;
  const [min, max] = [Math.min(reach[0], chosen[0]), Math.max(reach[1], chosen[1])];
  const handles = ["Lowest", "Highest"].map((end, index) => element("input", {
    type: "range", name: `${end}.${facet.field}`, min, max, value: chosen[index],
    ariaLabel: `${end} ${caption(facet.field)}`,
  }));
  const output = element("output", {});
  const group = element("div", { className: "slider" }, output, ...handles);
  group.dataset.name = `tick.${facet.field}`;
  const follow = () => {
    const ends = handles.map((handle) => Number(handle.value)).sort((a, b) => a - b);
    output.textContent = ends.map(number).join(" to ");
    group.dataset.choice = ends.join("..");
  };
  group.addEventListener("input", follow);
  follow();
  return group;
}

export function renderFacet(facet, ticked, sought) {
  return element("fieldset", { className: facet.kind },
    element("legend", {}, caption(facet.field)),
    ...renderers[facet.kind](facet, ticked, sought));
}
