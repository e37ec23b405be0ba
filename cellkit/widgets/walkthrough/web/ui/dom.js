// Scenes describe what the screen should hold, and `patch` changes the page to match. Elements that
// stay are kept, so that they keep their focus and slide to their new places. Text is only ever put
// into text nodes, so a name can never become markup.

const SVG = "http://www.w3.org/2000/svg";
const HTML = "http://www.w3.org/1999/xhtml";

/**
 * Describes an element, as in `h("td.number", { class: { lit: true } }, 22)`.
 * The attributes may be left out. A `key` tells an element from its siblings when they change.
 */
export function h(selector, ...rest) {
  const [tag, ...classes] = selector.split(".");
  const hasAttributes = rest[0]?.constructor === Object && !rest[0].tag;
  const { key, class: switches = {}, ...attributes } = hasAttributes ? rest.shift() : {};
  classes.push(...Object.keys(switches).filter((name) => switches[name]));
  attributes.class = classes.join(" ") || null;
  return { tag, key, attributes, children: flattened(rest) };
}

/** Children as one list. Null, undefined, false and empty text stand for nothing. */
export function flattened(children) {
  return children.flat(Infinity).filter((child) => child || child === 0);
}

function setAttribute(node, name, value) {
  if (name.startsWith("on")) node[name] = value;
  else if (value === null || value === undefined) node.removeAttribute(name);
  else if (name === "value" || name === "checked" || name === "disabled") node[name] = value;
  else node.setAttribute(name, value);
}

function update(node, wanted) {
  const before = node.described?.attributes ?? {};
  patch(node, wanted.children); // first, since a <select> needs its options before its value
  for (const name of Object.keys({ ...before, ...wanted.attributes })) {
    const value = wanted.attributes[name];
    const present = name === "value" ? node.value : before[name];
    if (present !== value) setAttribute(node, name, value);
  }
  node.described = wanted;
}

function create(parent, wanted) {
  if (!wanted.tag) return document.createTextNode("");
  const isDrawn = wanted.tag === "svg" || parent.namespaceURI === SVG;
  return document.createElementNS(isDrawn ? SVG : HTML, wanted.tag);
}

const identity = (described) => `${described?.tag}:${described?.key}`;

/** Makes the children of `parent` match their descriptions. */
export function patch(parent, children) {
  const spare = new Map();
  for (const node of parent.childNodes) {
    const name = identity(node.described);
    if (!spare.has(name)) spare.set(name, []);
    spare.get(name).push(node);
  }
  const nodes = children.map(
    (child) => spare.get(identity(child))?.shift() ?? create(parent, child),
  );
  for (const node of [...spare.values()].flat()) node.remove();

  let next = parent.firstChild;
  children.forEach((child, index) => {
    const node = nodes[index];
    if (child.tag) update(node, child);
    else if (node.data !== String(child)) node.data = child;
    if (node === next) next = next.nextSibling;
    else parent.insertBefore(node, next);
  });
}
