// Small helpers for building the page.

/** Strings among `children` become text nodes, so a name from a file is never parsed as HTML. */
export function element(tag, properties, ...children) {
  const node = Object.assign(document.createElement(tag), properties);
  node.append(...children.flat().filter(Boolean));
  return node;
}

export function button(label, onclick, className = "") {
  return element("button", { onclick, className }, label);
}

/** `kind` is "error", "warning" or "info". */
export function notice(kind, ...children) {
  return element("p", { className: `notice ${kind}` }, ...children);
}

/** Renders the first `step` items, and a button that adds the next ones. */
export function someOf(items, step, render, start = 0) {
  const end = start + step;
  const nodes = items.slice(start, end).map((item, offset) => render(item, start + offset));
  if (end < items.length) {
    const showMore = () => more.replaceWith(...someOf(items, step, render, end));
    const more = button(`Show more (${count(items.length - end, "remains", "remain")})`, showMore, "more");
    nodes.push(more);
  }
  return nodes;
}

export function count(number, singular, plural = `${singular}s`) {
  return `${number.toLocaleString("en")} ${number === 1 ? singular : plural}`;
}

export function formatSize(bytes) {
  const units = ["B", "KiB", "MiB", "GiB"];
  let unit = 0;
  while (bytes >= 1024 && unit < units.length - 1) {
    bytes /= 1024;
    unit += 1;
  }
  return `${bytes.toFixed(unit === 0 ? 0 : 1)} ${units[unit]}`;
}
