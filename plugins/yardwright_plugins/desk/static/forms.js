// The forms that the desk, the crews and the racks share. Each hands its report to `send`.

import { field, form, select, tick } from "./dialogs.js";
import { button, html, patch } from "./dom.js";
import { clock, say } from "./words.js";

/** @typedef {(...reports: Sent[]) => unknown} Send */

/** @param {View} view */
export const trackNames = (view) => view.tracks.map(({ name }) => [name]);

/** @param {View} view @param {Send} send @param {string} engine @param {Step} [listed] The hook that it starts out as. */
export function otherHook(view, send, engine, listed) {
  const hasEnds = view.tracks.some(({ ends }) => ends.length > 1);
  form(say("A hook that was not on the list"), [
    select(say("Track"), "track", trackNames(view), listed?.track),
    select(say("Move"), "do", [["pick", `+ ${say("Pick up")}`], ["drop", `− ${say("Drop")}`]], listed?.do),
    field(say("Count"), "count", { type: "number", min: 1, value: listed?.wagons.length || 1, required: true, inputmode: "numeric" }),
    hasEnds && select(say("End"), "end", [["left", say("left")], ["right", say("right")]], listed?.end),
  ], (values) => {
    const ends = view.tracks.find(({ name }) => name === values.track)?.ends ?? [];
    return send({ type: "hook", engine, track: values.track, do: values.do, count: +values.count, end: ends[1] ? values.end : ends[0] });
  });
}

/** @param {View} view @param {Send} send @param {string[]} numbers The likeliest come first. */
export function defect(view, send, numbers) {
  const [only] = numbers.length === 1 ? numbers : [];
  form(only ? say("Wagon {} is defective", only) : say("A defect"), [
    !only && select(say("Wagon"), "number", [...new Set(numbers)].map((number) => [number])),
    field(say("What is wrong"), "what", { maxlength: 200 }),
    html("p.quiet", {}, view.repair.to ? say("It will be used for no order, and go to {}.", view.repair.to) : say("It will be used for no order.")),
  ], (values) => send({ type: "wagon", number: only ?? values.number, defect: values.what || say("defective"), set: view.repair }));
}

/** A row of wagons to put in order. One that the yard has not seen is sent as a row. @param {View} view @param {string[]} first */
export function rakeEditor(view, first) {
  const known = new Set([...view.tracks.flatMap((track) => track.wagons), ...view.engines.flatMap((engine) => engine.held), ...first]);
  /** @type {(string | Record<string, string>)[]} */
  let rake = [...first];
  const list = html("ol.rake"), input = /** @type {HTMLInputElement} */ (html("input", { "aria-label": say("Wagon to add"), placeholder: say("Wagon to add") }));
  /** @type {(at: number, count: number, ...put: typeof rake) => void} */
  const change = (at, count, ...put) => { rake.splice(at, count, ...put); show(); };
  const show = () => patch(list, rake.map((wagon, i) => html("li", {},
    html("b", {}, typeof wagon === "string" ? wagon : wagon.number), typeof wagon !== "string" && html("small", {}, say("on no track")),
    button("↑", () => change(i - 1, 2, wagon, rake[i - 1]), { disabled: i === 0, "aria-label": say("Nearer the head") }),
    button("×", () => change(i, 1), { "aria-label": say("It is not there") }))));
  const add = () => {
    const typed = input.value.split(/[,;，；、]/).map((number) => number.trim()).filter(Boolean);
    input.value = "";
    change(rake.length, 0, ...typed.map((number) => (known.has(number) ? number : { number })));
  };
  input.onkeydown = (event) => { if (event.key === "Enter") { event.preventDefault(); add(); } };
  show();
  return {
    fields: [html("p.quiet", {}, say("From the head")), list, html("div.adding", {}, input, button(say("Add"), add))],
    read() { add(); return rake; },
    /** @param {string[]} numbers */
    reset(numbers) { rake = [...numbers]; show(); },
  };
}

/** @param {View} view @param {Send} send @param {string} name @param {boolean} mayChoose */
export function checkTrack(view, send, name, mayChoose = false) {
  const wagonsOn = (/** @type {string} */ track) => view.tracks.find((one) => one.name === track)?.wagons ?? [];
  const editor = rakeEditor(view, wagonsOn(name)), choice = mayChoose && select(say("Track"), "track", trackNames(view), name);
  if (choice) choice.onchange = ({ target }) => editor.reset(wagonsOn(/** @type {HTMLSelectElement} */ (target).value));
  form(mayChoose ? say("Check a track") : say("Check {}", name), [choice, editor.fields],
    (values) => send({ type: "track", track: values.track ?? name, wagons: editor.read() }));
}

/** @param {View} view @param {Send} send @param {Step} step */
export function overrun(view, send, step) {
  const later = [5, 10, 15, 20, 30, 45, 60, 90, 120, 180].map((minutes) => [minutes, Math.ceil(Math.max(step.finish, view.now)) + minutes]);
  form(say("It will end later"), [
    html("p", {}, step.action),
    select(say("Until"), "until", later.map(([minutes, until]) => [String(until), `${clock(view, until)} (+${minutes})`]), String(later[2][1])),
  ], (values) => send({ type: "overrun", step: step.id, until: +values.until }));
}

/** @param {Send} send @param {Step} step */
export function onlySome(send, step) {
  form(say("Only some were served"), step.wagons.map((number) => tick(number, "wagons", number, true)),
    (_, data) => send({ ...step.done[0], wagons: data.getAll("wagons") }));
}
