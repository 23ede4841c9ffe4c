// Making and renewing elements. Text only ever becomes a text node, so no user's words can become markup.

const SVG = "http://www.w3.org/2000/svg", HANDLERS = ["onclick", "onkeydown", "oninput", "onchange"];

/** @typedef {Record<string, string | number | boolean | null | undefined | ((event: any) => unknown)>} Attributes */

/**
 * `shape` is a tag with its classes, as in `button.primary`. `style` goes in through the CSSOM, as the content policy asks.
 * @param {string | null} space @param {string} shape @param {Attributes} attributes @param {Child[]} children
 */
function make(space, shape, attributes, children) {
  const [tag, ...classes] = shape.split(".");
  const element = /** @type {HTMLElement} */ (space ? document.createElementNS(space, tag) : document.createElement(tag));
  for (const [name, value] of Object.entries(attributes)) {
    if (typeof value === "function") Object.assign(element, { [name]: value });
    else if (name === "style") element.style.cssText = String(value);
    else if (value !== false && value !== null && value !== undefined) element.setAttribute(name, value === true ? "" : String(value));
  }
  if (classes.length) element.classList.add(...classes);
  element.append(...nodes(children));
  return element;
}

/** @param {Child} child @returns {Node[]} */
function nodes(child) {
  if (Array.isArray(child)) return child.flatMap(nodes);
  if (child === false || child === null || child === undefined || child === "") return [];
  return [child instanceof Node ? child : new Text(String(child))];
}

/** @type {(shape: string, attributes?: Attributes, ...children: Child[]) => HTMLElement} */
export const html = (shape, attributes = {}, ...children) => make(null, shape, attributes, children);
/** @type {typeof html} */
export const svg = (shape, attributes = {}, ...children) => make(SVG, shape, attributes, children);
/** @type {(text: Child, onclick: (event: MouseEvent) => unknown, attributes?: Attributes) => HTMLElement} */
export const button = (text, onclick, attributes = {}) => html("button", { type: "button", onclick, ...attributes }, text);
/** The names whose condition holds. @param {Record<string, unknown>} conditions */
export const classes = (conditions) => Object.keys(conditions).filter((name) => conditions[name]).join(" ");

/**
 * Changes only what differs, so that focus and scrolling outlast each report. An element with another `data-key` is
 * replaced, so that a click which began on one hook cannot end on the next. One with `data-own` keeps its children.
 * @param {Node} parent @param {...Child} children
 */
export function patch(parent, ...children) {
  const wanted = nodes(children), present = [...parent.childNodes];
  wanted.forEach((node, i) => {
    const old = present[i];
    if (!old) parent.appendChild(node);
    else if (old.nodeName !== node.nodeName || keyOf(old) !== keyOf(node)) old.replaceWith(node);
    else if (old instanceof Element && node instanceof Element) renew(old, node);
    else if (old.nodeValue !== node.nodeValue) old.nodeValue = node.nodeValue;
  });
  for (const old of present.slice(wanted.length)) old.remove();
}

/** @param {Node} node */
const keyOf = (node) => (node instanceof Element ? node.getAttribute("data-key") : null);

/** @param {any} old @param {any} node */
function renew(old, node) {
  for (const name of old.getAttributeNames()) if (!node.hasAttribute(name)) old.removeAttribute(name);
  for (const { name, value } of node.attributes) {
    if (old.getAttribute(name) === value) continue;
    if (name === "style") old.style.cssText = value;
    else old.setAttribute(name, value);
  }
  for (const name of HANDLERS) if (old[name] || node[name]) old[name] = node[name];
  if (!node.hasAttribute("data-own")) patch(old, [...node.childNodes]);
}
