// What the desk knows and shows, and how it records a report.

import { button, html } from "./dom.js";
import { ask, newId } from "./link.js";
import { say } from "./words.js";

const TOAST_MS = 6000, MOST_TOASTS = 3;

export const desk = {
  view: /** @type {DeskView} */ (/** @type {unknown} */ (null)),
  ground: /** @type {Ground | null} */ (null),
  job: /** @type {Job | null} */ (null),
  trouble: /** @type {import("./link.js").Refusal | null} */ (null),
  /** The wagons of the view, by their numbers. @type {Map<string, Wagon>} */
  wagons: new Map(),
  /** The papers of the tabs that have been opened, by their names. @type {Map<string, Paper | string>} */
  papers: new Map(),
  /** The days that a tab's paper is about, as `FIRST..LAST`. */
  days: "",
  /** The list that was just issued here, until its crews have been told. */
  issued: /** @type {{revision: number, changes: number, amendment: string[]} | null} */ (null),
  sought: "",
  drawing: "",
  tab: "chart",
  show() {},
};

/** @param {Partial<typeof desk>} changes */
export function change(changes) {
  Object.assign(desk, changes);
  desk.show();
}

const toasts = document.body.appendChild(html("div.toasts", { role: "status" }));

/** Bad news stays until it is closed. @param {"good" | "flagged" | "bad"} kind @param {Child} text @param {Child} [action] */
export function toast(kind, text, action) {
  const one = html("div", { class: kind }, html("span", {}, kind === "good" ? "✓ " : "▲ ", text), action, button("×", () => one.remove(), { "aria-label": say("Close") }));
  for (const old of [...toasts.children].reverse().filter((other, i) => other.matches(".good") || i >= MOST_TOASTS - 1)) old.remove();
  toasts.append(one);
  if (kind === "good") setTimeout(() => one.remove(), TOAST_MS);
}

/** For an action that has no form in which to show its failure. @param {() => unknown} action */
export const telling = (action) => async () => {
  try {
    await action();
  } catch (error) {
    toast("bad", /** @type {Error} */ (error).message);
  }
};

/** The reports whose answer never came, with their ids, so that trying again cannot record one twice. @type {Map<string, Sent[]>} */
const unanswered = new Map();

/** Records all of these or none. @param {...Sent} reports */
export async function send(...reports) {
  const text = JSON.stringify(reports), body = unanswered.get(text) ?? reports.map((report) => ({ ...report, id: newId() }));
  unanswered.set(text, body);
  /** @type {Recorded[]} */
  const recorded = await ask("POST", "/api/batches", { body });
  unanswered.clear();
  const flags = recorded.flatMap((one) => one.flags), told = recorded.length > 3 ? [say("{} reports are recorded", recorded.length)] : recorded.map((one) => one.told);
  const undo = () => send(...recorded.map(({ id }) => ({ type: "undo", report: id })).reverse());
  toast(flags.length ? "flagged" : "good", [told.join("; "), flags.slice(0, 5).map((flag) => html("small", {}, flag))], reports[0].type !== "undo" && button(say("Undo"), telling(undo)));
}

/** @param {...Sent} reports */
export const sending = (...reports) => telling(() => send(...reports));
