// A crew's page, or a rack's: the next piece of work in large type, and one tap for done.

import { field, form, select } from "./dialogs.js";
import { button, classes, html, patch } from "./dom.js";
import * as forms from "./forms.js";
import { follow, Refusal } from "./link.js";
import * as outbox from "./outbox.js";
import { clock, engineName, languageButton, move, say, settings, short } from "./words.js";

const DOUBLE_TAP_MS = 1200;
const root = /** @type {HTMLElement} */ (document.getElementById("page")), { name } = settings, isCrew = settings.page === "crew";
/** @type {{view: View, heard: number} | null} */
let last = outbox.stored("view");
/** @type {Refusal | null} */
let trouble = new Refusal(0, say("Connecting…"));
let tapped = 0;

/** @param {string} text @returns {forms.Send} */
const sender = (text) => (...reports) => outbox.add(text, reports);
/** @param {Step} step */
const titleOf = (step) => (step.hook ? `${say("Hook {}", step.hook)}: ${short(step)}` : step.action);
/** @param {number} time */
const timeOfDay = (time) => new Date(time).toTimeString().slice(0, 5);

/** What this device has reported, and the view does not show yet. @param {View} view */
function unseen(view) {
  const own = outbox.items().filter(({ state, seq }) => state === "waiting" || (state === "posted" && (seq ?? 0) > view.seq));
  const reports = own.map(({ report }) => report);
  return reports.filter(({ id }) => !reports.some((other) => other.type === "undo" && other.report === id));
}

/** A long string goes by its ends and its count, so that Done stays on the screen. @param {string} title @param {string[]} held */
function stringOf(title, held) {
  const [first, ...rest] = held.map((number) => html("b", {}, number));
  return html("p.string", {}, html("span", {}, title), !first ? say("light engine") : held.length > 4 ? [first, "…", rest.at(-1), `(${held.length})`] : [first, rest]);
}

/** @param {Step} step */
function done(step) {
  const record = () => {
    tapped = Date.now();
    outbox.add(say("Done: {}", titleOf(step)), step.done);
    setTimeout(show, DOUBLE_TAP_MS);
  };
  if (!step.stop && !step.refused && !step.waits.length) return record();
  form(titleOf(step), html("p", {}, step.waits.length ? say("It was to wait for {}.", step.waits.join(", ")) : say("The list says to stop before this.")), record, say("It is done"));
}

/** @param {View} view @param {Step} step @param {boolean} isBarred */
function nextOf(view, step, isBarred) {
  const isStopped = step.stop || step.refused;
  const verb = step.do === "pick" ? say("Pick up") : step.do === "drop" ? say("Drop") : step.service ?? step.action;
  return html("section.next", { "data-key": step.id, class: classes({ stopped: isStopped, waiting: step.waits.length }) },
    html("h2", {}, step.hook ? say("Hook {}", step.hook) : step.running ? say("Running") : say("Next"), step.changed && html("mark", {}, say("CHANGED")),
      html("time", {}, `${clock(view, step.start)}–${clock(view, step.finish)}`)),
    isStopped ? html("p.sign.stop", { role: "alert" }, html("b", {}, `✕ ${say("STOP")}`), step.refused ?? say("Ask the desk."))
      : step.waits.length > 0 && html("p.sign.wait", { role: "alert" }, html("b", {}, `❚❚ ${say("WAIT for")}`), step.waits.join(", ")),
    html("p.work", {}, html("b", {}, step.track), html("span", {}, html("small", {}, verb), step.service ? "" : move(step), step.do !== "run" && step.wagons.length)),
    step.cut?.[0] && html("dl.cut", {}, [say("Cut: engine side"), say("Cut: track side")].map((side, i) => html("div", {}, html("dt", {}, side), html("dd", {}, step.cut?.[i])))),
    html("ul.remarks", {}, [...step.consist, ...step.remarks].map((line) => html("li", { class: classes({ danger: line.startsWith("▲"), way: step.remarks.includes(line) }) }, line))),
    step.hook && step.held && stringOf(say("Held afterwards"), step.held),
    button(`✓ ${say("Done")}`, () => done(step), { class: "done", disabled: isBarred || Date.now() < tapped + DOUBLE_TAP_MS - 50 }));
}

/** @param {View} view @param {Step | undefined} step @param {string[]} held */
function mishaps(view, step, held) {
  const here = view.tracks.find((track) => track.name === name)?.wagons ?? [];
  const numbers = isCrew ? [...step?.wagons ?? [], ...held, ...view.tracks.flatMap((track) => track.wagons)] : here;
  const weigh = () => form(say("A wagon's load"), [select(say("Wagon"), "number", here.map((number) => [number])),
    field(say("Load, in tonnes"), "load", { type: "number", min: 0, step: "any", required: true })],
  ({ number, load }) => outbox.add(`${number}: ${load} t`, [{ type: "wagon", number, set: { load: +load } }]));
  /** @type {forms.Send} */
  const sendHook = (hook) => outbox.add(`${hook.track}${hook.do === "pick" ? "+" : "−"}${hook.count}`, [hook]);
  const stop = isCrew ? say("Engine has failed") : say("Rack is out of use");
  return html("div.mishaps", {},
    isCrew ? button(say("We did something else"), () => forms.otherHook(view, sendHook, name, step))
      : button(say("Only some were served"), () => step && forms.onlySome(sender(say("Only some were served")), step), { disabled: !step }),
    button(say("A defect"), () => forms.defect(view, (report) => outbox.add(say("Wagon {} is defective", report.number), [report]), numbers), { disabled: !numbers.length }),
    button(say("Check a track"), () => forms.checkTrack(view, (report) => outbox.add(say("Check {}", report.track), [report]), isCrew ? view.tracks.find((one) => one.name === step?.track)?.name ?? view.tracks[0].name : name, isCrew)),
    button(say("It will end later"), () => step && forms.overrun(view, sender(say("It will end later")), step), { disabled: !step || step.do === "run" }),
    !isCrew && button(say("A wagon's load"), weigh, { disabled: !here.length }),
    button(stop, () => form(stop, html("p", {}, say("Only the desk can put it back in use.")),
      () => outbox.add(stop, [{ type: "out-of-use", of: name, kind: isCrew ? "engine" : "track" }]))));
}

/** One line for each tap, the newest first. */
function sent() {
  const all = outbox.items(), taps = [...new Set(all.map(({ tap }) => tap))].reverse().map((tap) => all.filter((item) => item.tap === tap));
  const states = { waiting: `… ${say("waiting")}`, posted: `✓ ${say("posted")}`, refused: `✕ ${say("refused")}` };
  return taps.length > 0 && html("section.sent", {}, html("h2", {}, say("Our reports")), html("ul", { "aria-live": "polite" }, taps.map((own, i) => {
    const { state, text, cause, made, tap, report } = own.find((item) => item.state !== "posted") ?? own[0];
    const undoings = own.map((item) => ({ type: "undo", report: item.report.id })).reverse();
    const undo = () => form(say("Undo"), html("p", {}, text), () => outbox.add(say("Undo: {}", text), undoings), say("Undo"));
    return html("li", { class: state, "data-key": tap }, html("b", {}, states[state]), html("span", {}, `${timeOfDay(made)} ${text}`, cause && html("small", {}, cause)),
      state === "refused" ? button(say("Seen"), () => outbox.dismiss(tap)) : i === 0 && !["undo", "out-of-use"].includes(report.type) && button(say("Undo"), undo));
  })));
}

/** @param {View} view */
function work(view) {
  const pending = unseen(view), engine = isCrew ? view.engines.find((one) => one.name === name) : undefined;
  const steps = view.steps.filter(({ id }) => !pending.some((report) => report.type === "done" && report.step === id));
  const isUntold = Boolean(engine?.isUntold) && !pending.some((report) => report.type === "acknowledge" && report.revision === view.revision);
  const isOffList = pending.some(({ type }) => type === "hook"), stop = steps.slice(1).find((step) => step.stop);
  const held = view.steps.filter((step) => !steps.includes(step)).at(-1)?.held ?? engine?.held ?? [];
  const acknowledge = () => outbox.add(say("We have list {}", view.revision), [{ type: "acknowledge", engine: name, revision: view.revision }]);
  return [
    html("div.signs", {},
      isUntold && html("div.sign.stop.withdrawn", { role: "alert" }, html("b", {}, say("Your list is withdrawn")), say("Read list {} below.", view.revision), button(say("We have list {}", view.revision), acknowledge)),
      isOffList && html("p.sign.stop", { role: "alert" }, html("b", {}, say("You have left the list")), say("Ask the desk.")),
      view.stale && html("p.sign.wait.stale", { role: "alert" }, html("b", {}, stop?.hook ? say("STOP before hook {}", stop.hook) : say("The list is stale")), view.stale)),
    isCrew && stringOf(say("Held now"), held),
    steps[0] ? nextOf(view, steps[0], isUntold) : html("section.next.idle", {}, say("Nothing more on this list.")),
    mishaps(view, steps[0], held),
    view.alerts.length > 0 && html("ul.notes", {}, view.alerts.map((alert) => html("li", {}, alert))),
    steps.length > 1 && html("section.later", {}, html("h2", {}, say("Then")), html("ol", {}, steps.slice(1).map((step) => html("li", {},
      html("span", {}, step.hook), html("b", {}, isCrew ? short(step) : step.action), step.changed && html("mark", {}, say("CHANGED")),
      step.stop && html("mark.stop", {}, say("STOP")), html("time", {}, clock(view, step.start)))))),
  ];
}

function show() {
  const view = last?.view, title = isCrew ? engineName(name) : name, all = outbox.items();
  const waiting = new Set(all.filter(({ state }) => state === "waiting").map(({ tap }) => tap)).size, refused = all.findLast(({ state }) => state === "refused");
  document.title = `${title} · ${view?.station ?? "Yardwright"}`;
  patch(root,
    html("header", {}, html("h1", {}, title), view && html("span", {}, say("List {}", view.revision)), view && html("time", {}, clock(view, view.now)),
      html("span.link", { class: trouble && "off" }, trouble ? `✕ ${say("Out of touch")}` : `● ${say("In touch")}`)),
    html("div.signs", {},
      trouble && html("p.sign.wait.touch", { role: "alert" }, html("b", {}, trouble.message), last && say("This list is as of {}, and may have been withdrawn. Use the radio.", timeOfDay(last.heard))),
      waiting > 0 && trouble && html("p.sign.wait", {}, say("Reports waiting on this device: {}", waiting)),
      refused && html("div.sign.stop", { role: "alert" }, html("b", {}, `✕ ${say("refused")}: ${refused.text}`), refused.cause, button(say("Seen"), () => outbox.dismiss(refused.tap)))),
    html("main", {}, view && trouble?.status !== 401 && work(view), sent()),
    html("footer", {}, languageButton(), html("p", {}, say("A planning aid, and no signalling system."))));
}

/** The worker keeps what passes through it, so the files that were loaded before it ran are asked for once more. */
async function keepForOffline() {
  if (!navigator.serviceWorker) return;
  await navigator.serviceWorker.register("/offline.js");
  if (navigator.serviceWorker.controller) return;
  await new Promise((resolve) => navigator.serviceWorker.addEventListener("controllerchange", resolve));
  const files = performance.getEntriesByType("resource").map((entry) => entry.name).filter((file) => file.includes("/static/"));
  await Promise.all([location.href, ...files].map((file) => fetch(file)));
}

outbox.start(show);
show();
keepForOffline().then(() => document.body.classList.add("kept"), () => {});
follow((event, view) => {
  if (event !== "view") return;
  outbox.store("view", last = { view, heard: Date.now() });
  show();
}, (refusal) => {
  if (refusal && !trouble && last) outbox.store("view", last = { ...last, heard: Date.now() });
  trouble = refusal;
  if (refusal) show();
});
