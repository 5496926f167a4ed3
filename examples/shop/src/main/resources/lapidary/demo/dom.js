/** Strings among the children become text nodes, so no value is ever read as markup. */
export function element(tag, properties, ...children) {
  const node = Object.assign(document.createElement(tag), properties);
  node.append(...children);
  return node;
}

/** A field's name without the suffix that gives its type. */
export function caption(field) {
  return field.replace(/_([silfdb]s?|dts?|t)$/, "").replaceAll("_", " ");
}

export function number(value) {
  return value.toLocaleString("en");
}
