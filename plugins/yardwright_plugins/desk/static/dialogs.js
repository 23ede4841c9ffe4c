// Menus, forms and papers that lie over a page. They are the browser's own dialogs, so the keyboard works in them.

import { button, html, patch } from "./dom.js";
import { say } from "./words.js";

/** @typedef {[string, () => unknown] | false | undefined} Choice */
/** @typedef {Record<string, string>} Values */

/** @param {string} kind @param {string} title @param {...Child} content */
export function dialog(kind, title, ...content) {
  const head = html("header", {}, html("h2", {}, title), button("×", () => box.close(), { class: "close", "aria-label": say("Close") }));
  const box = /** @type {HTMLDialogElement} */ (html("dialog", { class: kind, "aria-label": title }, head, content));
  box.addEventListener("close", () => box.remove());
  document.body.append(box);
  box.showModal();
  /** @type {HTMLElement | null} */ (box.querySelector("input, select, textarea, .choices button"))?.focus();
  return box;
}

/** What can be done with the thing that was clicked. @param {Event} event @param {string} title @param {Child} about @param {Choice[]} choices */
export function menu(event, title, about, choices) {
  event.stopPropagation();
  const items = choices.map((choice) => choice && button(choice[0], () => { box.close(); choice[1](); }));
  const box = dialog("menu", title, about && html("div.about", {}, about), html("div.choices", {}, items));
  const { left, right, bottom } = /** @type {Element} */ (event.currentTarget).getBoundingClientRect();
  const x = event instanceof MouseEvent && event.detail ? Math.min(event.clientX, right) - 20 : left;
  box.style.left = `${Math.max(8, Math.min(x, innerWidth - box.offsetWidth - 8))}px`;
  box.style.top = `${Math.max(8, Math.min(bottom + 4, innerHeight - box.offsetHeight - 8))}px`;
  box.addEventListener("click", ({ target }) => target === box && box.close());
  box.addEventListener("keydown", ({ key }) => {
    const focused = document.activeElement, next = key === "ArrowDown" ? focused?.nextElementSibling : key === "ArrowUp" && focused?.previousElementSibling;
    if (next instanceof HTMLButtonElement) next.focus();
  });
}

/**
 * If `submit` fails, the form stays as it was typed, and says why.
 * @param {string} title @param {Child} fields @param {(values: Values, data: FormData) => unknown} submit @param {string} verb
 */
export function form(title, fields, submit, verb = say("Record")) {
  const fault = html("p.fault", { role: "alert" }), send = html("button.primary", {}, verb);
  const onsubmit = async (/** @type {SubmitEvent} */ event) => {
    event.preventDefault();
    const data = new FormData(/** @type {HTMLFormElement} */ (event.target));
    send.toggleAttribute("disabled", true);
    try {
      await submit(Object.fromEntries([...data].map(([name, value]) => [name, String(value).trim()])), data);
      box.close();
    } catch (error) {
      patch(fault, /** @type {Error} */ (error).message);
      send.toggleAttribute("disabled", false);
    }
  };
  const box = dialog("form", title, html("form", { onsubmit }, fields, fault, html("footer", {}, button(say("Back"), () => box.close()), send)));
  if (!box.querySelector("input, select, textarea")) send.focus();
  return box;
}

/** @param {string} label @param {string} name @param {import("./dom.js").Attributes} more */
export const field = (label, name, more = {}) => html("label", {}, label, html("input", { name, autocomplete: "off", ...more }));
/** @param {string} label @param {string} name @param {string[][]} options Each as its value and, if that is not it, its text. */
export const select = (label, name, options, chosen = "") =>
  html("label", {}, label, html("select", { name }, options.map(([value, text]) => html("option", { value, selected: value === chosen }, text ?? value))));
/** @param {string} label @param {string} name */
export const tick = (label, name, value = "yes", checked = false) => html("label.tick", {}, html("input", { type: "checkbox", name, value, checked }), label);

/** All the bars of a table share one scale. @param {Table} table @param {string} cell */
const bar = ({ rows, bars }, cell) => html("meter", { value: cell, max: Math.max(...rows.flatMap((cells) => bars.map((i) => Number(cells[i])))), "aria-hidden": "true" });

/** A `Report`, whichever it is. @param {Paper} paper */
export function paperOf({ facts, tables, notes }) {
  /** @type {(tag: string, table: Table, cells: string[]) => HTMLElement} */
  const row = (tag, table, cells) => html("tr", {}, cells.map((cell, i) => html(tag, { class: table.numeric[i] && "number" }, cell,
    tag === "td" && cell !== "" && table.bars.includes(i) && bar(table, cell))));
  return html("div.paper", {},
    facts.length > 0 && html("dl", {}, facts.map(([label, value]) => html("div", {}, html("dt", {}, label), html("dd", {}, value)))),
    notes.length > 0 && html("ul.notes", {}, notes.map((note) => html("li", {}, note))),
    tables.map((table) => html("section", { "data-table": table.name }, html("h3", {}, table.title),
      html("table", {}, html("thead", {}, row("th", table, table.columns)), html("tbody", {}, table.rows.map((cells) => row("td", table, cells)))))));
}
