// What the dispatcher can report of each thing on the desk: a menu, and the forms that only the desk has.

import { dialog, field, form, menu, paperOf, select, tick } from "./dialogs.js";
import { button, html } from "./dom.js";
import * as forms from "./forms.js";
import { address, ask } from "./link.js";
import { desk, send, sending, telling } from "./state.js";
import { clock, engineName, say } from "./words.js";

/** @typedef {import("./dialogs.js").Choice} Choice */

/** @param {string} name @param {string} about */
export const downloads = (name, about = "") => html("p.downloads", {}, say("Save as"),
  ["xlsx", "csv", "html"].map((format) => html("a", { href: address(`/api/papers/${name}`, { about, format }), download: true }, format)));

/** @param {string} name @param {string} about */
export const showPaper = (name, about = "") => telling(async () => {
  const paper = await ask("GET", `/api/papers/${name}`, { query: { about } });
  dialog("wide", paper.title, paperOf(paper), downloads(name, about));
});

/** @param {string} kind @param {string} of @param {boolean | undefined} isOut @returns {Choice} */
function use(kind, of, isOut) {
  const places = [["", say("where it is")], ...forms.trackNames(desk.view), ...desk.view.junctions.map(({ name }) => [name])];
  const place = () => kind === "engine" && select(say("Stands at"), "place", places), name = kind === "engine" ? engineName(of) : of;
  const report = { type: isOut ? "in-use" : "out-of-use", of, kind };
  if (isOut && kind !== "engine") return [say("Back in use"), sending(report)];
  if (isOut) return [say("Back in use"), () => form(say("Back in use"), place(), (values) => send({ ...report, place: values.place || null }))];
  return [say("Out of use…"), () => form(say("{} is out of use", name), [
    field(say("Until about (may be blank)"), "until", { placeholder: clock(desk.view, desk.view.now + 60) }),
    place(), kind === "engine" && tick(say("It stands in nobody's way"), "clear"), field(say("Note"), "note"),
  ], (values) => send({ ...report, until: values.until || null, place: values.place || null, clear: Boolean(values.clear), note: values.note || null }))];
}

/** @param {Wagon} wagon */
export const cargoOf = ({ load, cargo }) => (load ? cargo || say("loaded") : cargo ? say("empty ({})", cargo) : say("empty"));
/** @param {Wagon} wagon */
export const aboutWagon = (wagon) => [
  wagon.type, cargoOf(wagon) + (wagon.load ? ` ${wagon.load} t` : ""), wagon.order, wagon.to && `→ ${wagon.to}`, wagon.busy ?? wagon.services, wagon.remark,
  wagon.hazard && `▲ ${wagon.hazard}`, wagon.defect && say("defective ({})", wagon.defect), wagon.isOut && say("Out of use"),
].filter(Boolean).join(" · ");

/** @param {Event} event @param {Wagon} wagon */
export function wagonMenu(event, wagon) {
  const { number } = wagon, { view } = desk;
  const cells = { commodity: wagon.cargo ?? "", load: String(wagon.load ?? 0), to: wagon.to ?? "", services: wagon.services ?? "" };
  const labels = { commodity: say("Cargo"), load: say("Load, in tonnes"), to: say("To track"), services: say("Services") };
  const edit = () => form(say("Wagon {}", number), [
    Object.entries(cells).map(([name, value]) => field(labels[/** @type {keyof cells} */ (name)], name, { value })),
    html("div.columns", {}, field(say("Another column"), "column"), field(say("Its value"), "value")),
  ], (values) => send({ type: "wagon", number, set: Object.fromEntries([
    ...Object.entries(cells).filter(([name, value]) => values[name] !== value).map(([name]) => [name, values[name]]),
    ...values.column ? [[values.column, values.value]] : [],
  ]) }));
  const relocate = () => form(say("Wagon {}", number), [select(say("Track"), "track", forms.trackNames(view)), field(say("Place from the head"), "place", { type: "number", min: 1, value: 1 })], (values) => {
    const wagons = desk.view.tracks.find(({ name }) => name === values.track)?.wagons.filter((other) => other !== number) ?? [];
    wagons.splice(Math.max(+values.place - 1, 0), 0, number);
    return send({ type: "track", track: values.track, wagons });
  });
  const mended = Object.fromEntries(Object.keys(view.repair).map((column) => [column, ""]));
  menu(event, say("Wagon {}", number), aboutWagon(wagon), [
    wagon.defect ? [say("It is sound again"), sending({ type: "wagon", number, defect: "", set: mended })] : [say("Defective…"), () => forms.defect(view, send, [number])],
    [say("Change its cargo or destination…"), edit], [say("It stands elsewhere…"), relocate], use("wagon", number, wagon.isOut),
    [say("Where it has been"), showPaper("wagon", number)],
  ]);
}

/** @param {string} role @param {string} name @returns {Choice} */
const pageOf = (role, name) => [say("Open its page"), () => open(address(`/${role}`, { name }))];

/** @param {Event} event @param {Track} track */
export function trackMenu(event, { name, isOut, wagons, capacity, function: purpose }) {
  menu(event, say("Track {}", name), `${purpose} · ${wagons.length}${capacity ? ` / ${capacity}` : ""}`, [
    [say("Check its wagons…"), () => forms.checkTrack(desk.view, send, name)], use("track", name, isOut), desk.view.racks.includes(name) && pageOf("rack", name),
  ]);
}

/** @param {Event} event @param {string} name */
export const junctionMenu = (event, name) => menu(event, name, "", [use("junction", name, desk.view.junctions.find((one) => one.name === name)?.isOut)]);

/** @param {Engine} engine */
export const acknowledging = ({ name }) => sending({ type: "acknowledge", engine: name, revision: desk.view.revision });

/** @param {Event} event @param {Engine} engine */
export function engineMenu(event, engine) {
  const { view } = desk, { name } = engine;
  menu(event, engineName(name), [engine.at, ...engine.held].join(" · "), [
    engine.isUntold && [say("The crew has list {}", view.revision), acknowledging(engine)],
    [say("It made another hook…"), () => forms.otherHook(view, send, name, view.steps.find((step) => step.engine === name))],
    use("engine", name, engine.isOut), pageOf("crew", name),
  ]);
}

/** @param {Event} event @param {Step} step */
export function stepMenu(event, step) {
  const { view } = desk, { engine } = step, own = view.steps.filter((other) => engine !== undefined && other.engine === engine);
  const upTo = own.slice(0, own.findIndex(({ id }) => id === step.id) + 1), isServing = Boolean(step.service);
  const lines = [step.refused, step.waits.length > 0 && say("wait for {}", step.waits.join(", ")), ...step.consist, ...step.remarks];
  menu(event, step.hook ? `${say("Hook {}", step.hook)}: ${step.action}` : step.action, lines.map((line) => line && html("p", {}, line)), [
    [say("Done"), sending(...step.done)],
    upTo.length > 1 && [say("Done, with the {} before it", upTo.length - 1), sending(...upTo.flatMap((one) => one.done))],
    isServing && step.wagons.length > 1 && [say("Only some were served…"), () => forms.onlySome(send, step)],
    (isServing || Boolean(step.hook)) && [say("It will end later…"), () => forms.overrun(view, send, step)],
    engine !== undefined && [say("It made another hook…"), () => forms.otherHook(view, send, engine, step)],
  ]);
}

/** An order replaces its namesake whole, so columns that the form does not ask for are shown too. @param {Order} [order] */
export function orderForm(order) {
  /** @type {Record<string, string>} */
  const labels = { commodity: say("Cargo"), wagons: say("Count"), type: say("Type"), number: say("Number"), services: say("Services") };
  const first = order?.rows[0] ?? {}, whole = ["order", "kind", "due", "track", "urgent"], rows = html("div");
  /** @param {Record<string, string>} cells */
  const addRow = (cells) => rows.append(html("fieldset.columns", {}, [...new Set([...Object.keys(labels), ...Object.keys(cells)])].filter((name) => !whole.includes(name))
    .map((name) => field(labels[name] ?? name, name, { value: cells[name], placeholder: name === "services" && desk.view.services.join(" > ") }))));
  (order?.rows ?? [{ wagons: "1" }]).forEach(addRow);
  const kinds = [["delivery", say("Delivery")], ["return", say("Return of empties")], ["load", say("To load")], ["unload", say("To unload")], ["train", say("Train")]];
  form(order ? say("Order {}", order.name) : say("New order"), [
    html("div.columns", {}, field(say("Order"), "order", { value: order?.name, required: true, readonly: Boolean(order) }),
      select(say("Kind"), "kind", [...kinds, ...first.kind && !kinds.some(([kind]) => kind === first.kind) ? [[first.kind]] : []], first.kind),
      field(say("Due"), "due", { value: first.due }), field(say("Track"), "track", { value: first.track })),
    tick(say("Urgent"), "urgent", "yes", order?.isUrgent), rows, button(say("Add a row"), () => addRow({ wagons: "1" })),
  ], (values) => {
    if (!order && desk.view.orders.some(({ name }) => name.toLowerCase() === values.order.toLowerCase())) throw new Error(say("There is an order of this name. Click it to change it."));
    const shared = whole.map((name) => [name, values[name]]);
    const cells = [...rows.children].map((row) => [...shared, ...[...row.querySelectorAll("input")].map(({ name, value }) => [name, value.trim()])]);
    return send({ type: "order", rows: cells.map((row) => Object.fromEntries(row.filter(([, cell]) => cell))) });
  });
}

/** @param {Event} event @param {Order} order */
export function orderMenu(event, order) {
  const step = desk.view.steps.find((one) => one.order === order.name), isOpen = order.state !== "filled";
  menu(event, say("Order {}", order.name), order.reason || order.said, [
    [say("Why?"), showPaper("why", order.name)], step && [say("It is complete"), sending(...step.done)], isOpen && [say("Change it…"), () => orderForm(order)],
    isOpen && [say("Cancel it"), sending({ type: "cancel", order: order.name })],
  ]);
}

/** @param {Train} [train] */
export function trainForm(train) {
  const { view } = desk, editor = forms.rakeEditor(view, train?.wagons ?? []), time = train ? clock(view, train.time) : "";
  form(train ? say("Train {}", train.name) : say("New train"), [
    html("div.columns", {}, field(say("Time"), "time", { value: time, required: true }), field(say("Train"), "train", { value: train?.name, required: true, readonly: Boolean(train) }),
      field(say("Track"), "track", { value: train?.tracks.join("|"), required: true })), editor.fields,
    html("fieldset.columns", {}, html("legend", {}, say("Wagons that you add")), field(say("Type"), "type"), field(say("Cargo"), "commodity"), field(say("Load, in tonnes"), "load")),
  ], (values) => {
    const cells = Object.fromEntries(["type", "commodity", "load"].filter((name) => values[name]).map((name) => [name, values[name]]));
    const wagons = editor.read().map((wagon) => (typeof wagon === "string" ? wagon : { ...wagon, ...cells }));
    return send({ type: "train", train: values.train, time: values.time === time ? null : values.time, track: values.track, wagons: String(wagons) === String(train?.wagons) ? null : wagons });
  });
}

/** @param {Event} event @param {Train} train */
export function trainMenu(event, train) {
  const { view } = desk, step = view.steps.find((one) => one.train === train.name), report = { type: "train", train: train.name };
  /** @type {(minutes: number) => Choice} */
  const later = (minutes) => [say("{} min later", minutes), sending({ ...report, time: Math.max(train.time, view.now) + minutes })];
  menu(event, say("Train {}", train.name), train.wagons.join(" "), [
    step && [say("It is in"), sending(...step.done)], later(15), later(30), [say("Change it…"), () => trainForm(train)], [say("It will not come"), sending({ ...report, wagons: [] })],
  ]);
}
