import { caption, element, number } from "./dom.js";

/** For each kind of facet, what draws it from its counts and the choices ticked in it. */
const renderers = {
  values(facet, ticked) {
    const counts = new Map(facet.counts);
    // A ticked value stays on the page. If the list was cut short, its count is unknown.
    const unlisted = counts.size < facet.limit ? 0 : null;
    ticked.filter((value) => !counts.has(value)).forEach((value) => counts.set(value, unlisted));
    const rows = [...counts];
    if (facet.numeric) {
      rows.sort(([a], [b]) => a - b);
    }
    return rows.map(([value, count]) => tickBox(facet, value, value, count, ticked));
  },

  ranges(facet, ticked) {
    return facet.counts.map(([from, count]) => {
      const text = `${number(Number(from))} to < ${number(Number(from) + facet.gap)}`;
      return tickBox(facet, from, text, count, ticked);
    });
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

export function renderFacet(facet, ticked) {
  return element("fieldset", { className: facet.kind },
    element("legend", {}, caption(facet.field)),
    ...renderers[facet.kind](facet, ticked));
}
