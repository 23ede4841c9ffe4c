// A crew's reports. They wait on the device until the service has them, and go in the order in which they were made.

import { ask, newId, Refusal } from "./link.js";
import { settings } from "./words.js";

/** @typedef {{report: Sent, text: string, made: number, state: "waiting" | "posted" | "refused", cause?: string, seq?: number, tap: string}} Item */

const KEPT = 20, PATIENCE_MS = 15_000, RETRY_MS = 2000;
/** The key may be renewed, and the service may recover. */
const PASSING = [0, 401, 408, 429, 503, 504];
const place = (/** @type {string} */ what) => `yardwright/${settings.log}/${settings.page}/${settings.name}/${what}`;

/** @param {string} what */
export const stored = (what) => JSON.parse(localStorage.getItem(place(what)) ?? "null");
/** @param {string} what @param {unknown} value */
export const store = (what, value) => localStorage.setItem(place(what), JSON.stringify(value));

/** They are read anew each time, since another tab may have added some. @returns {Item[]} */
export const items = () => stored("outbox") ?? [];

let changed = () => {}, isSending = false;

/** @param {Item[]} all */
function keep(all) {
  store("outbox", all.filter((item, i) => item.state !== "posted" || i >= all.length - KEPT));
  changed();
}

/** The reports of one tap. @param {string} text @param {Sent[]} reports */
export function add(text, reports) {
  const tap = newId();
  keep([...items(), ...reports.map((report) => ({ report: { ...report, id: newId() }, text, tap, made: Date.now(), state: /** @type {const} */ ("waiting") }))]);
  send();
}

/** @param {string} tap */
export const dismiss = (tap) => keep(items().filter((item) => item.tap !== tap));

async function send() {
  if (isSending) return;
  isSending = true;
  for (let item; (item = items().find(({ state }) => state === "waiting"));) {
    const { report, made } = item, age = Math.max(0, Math.min(Math.floor((Date.now() - made) / 1000), 1e7));
    /** @type {Partial<Item>} */
    let result;
    try {
      const { seq, flags } = await ask("POST", "/api/reports", { body: report, query: { age: String(age) }, patience: PATIENCE_MS });
      result = { state: "posted", seq, cause: flags.join("; ") };
    } catch (error) {
      if (!(error instanceof Refusal) || PASSING.includes(error.status)) break;
      result = { state: "refused", cause: error.message };
    }
    keep(items().map((one) => (one.report.id === report.id ? { ...one, ...result } : one)));
  }
  isSending = false;
}

/** @param {() => void} onChange */
export function start(onChange) {
  changed = onChange;
  addEventListener("storage", onChange);
  addEventListener("online", send);
  setInterval(send, RETRY_MS);
  send();
}
