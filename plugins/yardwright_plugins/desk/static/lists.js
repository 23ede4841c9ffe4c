// The crews' lists, the orders, the trains and racks, and the time chart.

import { button, classes, html } from "./dom.js";
import { desk, sending } from "./state.js";
import { acknowledging, engineMenu, orderForm, orderMenu, stepMenu, trainForm, trainMenu } from "./things.js";
import { clock, engineName, say, short } from "./words.js";
import { colourOf, wagonChip } from "./yard.js";

/** The orders that need the dispatcher come first. */
const PLACES = ["unfilled", "late", "in doubt", "at risk", "on time", "filled"];
/** The most minutes ahead that the time chart shows. Beyond that, no hook could be read. */
const HORIZON = 480;

/** @param {Step} step @param {string} text */
const doneButton = (step, text = say("Done")) => button(`✓ ${text}`, (event) => event.detail < 2 && sending(...step.done)(), { class: "tick", "aria-label": `${text}: ${step.action}` });
/** @param {Step} step */
const hindrance = (step) => [
  (step.stop || step.refused) && html("small.bad", {}, `✕ ${say("STOP")} ${step.refused ?? ""}`),
  step.waits.length > 0 && html("small.wait", {}, `❚❚ ${say("wait for {}", step.waits.join(", "))}`),
];

/** @param {Step} step @param {number} place */
function hookLine(step, place) {
  const wagons = step.wagons.length > 2 ? `${step.wagons[0]} … ${step.wagons.at(-1)}` : step.wagons.join(" ");
  return html("li", { "data-key": place === 0 && step.id, class: classes({ first: place === 0, stop: step.stop }) },
    button([html("span.hook", {}, step.hook, step.changed && "✱"), html("b", {}, short(step)), html("span.numbers", {}, wagons), html("time", {}, clock(desk.view, step.start))],
      (event) => stepMenu(event, step), { class: "line", "data-key": step.id }),
    place === 0 ? [html("div.hindrance", {}, hindrance(step)), doneButton(step)] : step.stop && html("div.hindrance", {}, hindrance(step)[0]));
}

export function crewPanels() {
  const { view } = desk;
  return html("div.crews", {}, view.engines.map((engine, e) => {
    const own = view.steps.filter((step) => step.engine === engine.name);
    return html(`section.panel.crew.e${e % 4}`, { "aria-label": engineName(engine.name) },
      html("header", {}, button([engineName(engine.name), " ▾"], (event) => engineMenu(event, engine), { class: "engine" }),
        html("span.quiet", {}, engine.isOut ? html("b.bad", {}, `✕ ${say("Out of use")}`) : engine.at), html("span.count", {}, say("{} left", own.length))),
      engine.isUntold && html("div.untold", {}, `▲ ${say("Not yet told")}`, button(say("The crew has list {}", view.revision), acknowledging(engine))),
      html("div.wagons.held", {}, engine.held.length ? engine.held.map(wagonChip) : html("span.quiet", {}, say("light engine"))),
      html("ol.body", {}, own.length ? own.map(hookLine) : html("li.quiet", {}, say("Nothing more on this list."))));
  }));
}

/** @param {Order} order */
function orderLine(order) {
  const { view } = desk, { state, slack, due, finish } = order, isLate = slack !== null && slack < 0;
  const [sign, kind] = state === "filled" ? ["✓", "quiet"] : state === "on time" ? ["●", "good"] : state === "at risk" ? ["▲", "wait"] : ["✕", "bad"];
  const what = order.rows.map((row) => [row.wagons, row.commodity ?? row.type ?? row.block ?? row.number].filter(Boolean).join(" ")).join(" + ");
  return html("li", {}, button([
    html("i", { style: `--colour:${colourOf(order.name)}` }), html("b", {}, order.name, order.isUrgent && " !"), html("span.numbers", {}, what),
    html("time", {}, finish === null ? "–" : clock(view, finish), due !== null && html("span.quiet", {}, ` / ${clock(view, due)}`)),
    html("span.state", { class: kind }, `${sign} ${isLate && state !== "in doubt" ? say("{} min late", Math.ceil(-slack)) : order.said}`),
  ], (event) => orderMenu(event, order), { class: "line", "data-key": order.name }), order.reason && html("small.bad", {}, order.reason));
}

/** @param {Train} train */
function trainLine(train) {
  const { view } = desk, step = view.steps.find((one) => one.train === train.name);
  const state = train.time < view.now - 1 ? say("overdue") : step && step.start > Math.max(train.time, view.now) + 1 ? say("waits until {}", clock(view, step.start)) : "";
  return html("li", { "data-key": train.name }, button([html("b", {}, train.name), html("span.numbers", {}, `${train.wagons.length} → ${step?.track ?? train.tracks.join("|")}`),
    state && html("span.wait", {}, `▲ ${state}`), html("time", {}, clock(view, train.time))], (event) => trainMenu(event, train), { class: "line" }), step && doneButton(step, say("In")));
}

/** @param {Step} step */
function rackLine(step) {
  const { view } = desk, state = step.running && (step.finish < view.now + 0.05 ? html("span.wait", {}, `▲ ${say("overdue")}`) : html("span.good", {}, `▶ ${say("running")}`));
  return html("li", { "data-key": step.id }, button([html("b", {}, step.track), html("span.numbers", {}, `${step.service} ${step.wagons.length}`), state,
    html("time", {}, `${clock(view, step.start)}–${clock(view, step.finish)}`)], (event) => stepMenu(event, step), { class: "line" }), step.running && doneButton(step));
}

export function ordersPanel() {
  const { view } = desk, orders = [...view.orders].sort((a, b) => PLACES.indexOf(a.state) - PLACES.indexOf(b.state));
  const services = view.racks.flatMap((name) => view.steps.find((step) => step.track === name && step.service && !step.hook) ?? []).sort((a, b) => a.start - b.start);
  /** @type {(title: string, hint: string, add: Child) => HTMLElement} */
  const heading = (title, hint, add) => html("header", {}, html("h2", {}, title), html("span.quiet", {}, hint), add);
  const notices = [...view.alerts, ...view.shortfalls.slice(view.orders.filter(({ state }) => state === "unfilled").length)];
  return html("section.panel.orders", {}, html("div.body", {},
    html("ul.notes", { hidden: !notices.length }, notices.map((notice) => html("li", {}, notice))),
    heading(say("Orders"), say("forecast / due"), button(`+ ${say("Order")}`, () => orderForm())), html("ul.capped", {}, orders.map(orderLine)),
    heading(say("Trains"), "", button(`+ ${say("Train")}`, () => trainForm())), html("ul", {}, view.trains.map(trainLine)),
    services.length > 0 && [heading(say("Racks"), "", ""), html("ul", {}, services.map(rackLine))]));
}

export function timeChart() {
  const { view } = desk, all = [...view.past, ...view.steps.filter((step) => step.start < view.now + HORIZON)], open = new Map(view.steps.map((step) => [step.id, step]));
  const last = Math.max(view.now + 30, ...all.map((step) => step.finish)), length = last - view.now;
  const from = view.now - Math.min(length / 4, view.now - Math.min(view.now - length / 25, ...view.past.map((step) => step.start))), to = last + length / 30;
  const share = (/** @type {number} */ minute) => (100 * (Math.max(minute, from) - from) / (to - from)).toFixed(2);
  /** @param {BriefStep} step */
  const bar = (step) => {
    const live = open.get(step.id), isMark = Boolean(step.order ?? step.train), left = share(isMark ? step.finish : step.start);
    const kind = classes({ mark: isMark, service: !isMark && step.engine === undefined, past: !live, stop: live?.stop || live?.refused, running: step.running });
    return button(html("span", {}, step.order ?? step.train ?? (step.engine === undefined ? `${step.service} ${step.wagons.length}` : step.service ? step.track : short(step))),
      (event) => live && stepMenu(event, live),
      { class: kind, disabled: !live, tabindex: step.hook && -1, title: `${clock(view, step.start)}–${clock(view, step.finish)} ${step.action}`, style: `left:${left}%;width:${+share(step.finish) - +left}%` });
  };
  /** @type {(kind: string, name: string, steps: BriefStep[]) => Child} */
  const lane = (kind, name, steps) => html("div.lane", { class: kind }, html("b", {}, name), html("div", {}, steps.filter((step) => step.finish > from).map(bar)));
  const standing = all.filter((step) => step.engine === undefined && step.finish > from), start = view.start ?? 0;
  const every = [5, 10, 15, 30, 60, 120, 240].find((minutes) => (to - from) / minutes <= (innerWidth < 700 ? 5 : 10)) ?? 720;
  const ticks = Array.from({ length: 12 }, (_, i) => (Math.ceil((from + start) / every) + i) * every - start).filter((minute) => minute < to - length / 50 && Math.abs(minute - view.now) > length / 14);
  return html("div.chart", {},
    html("div.ticks", {}, ticks.map((minute) => html("span", { style: `left:${share(minute)}%` }, clock(view, minute))), html("b", { style: `left:${share(view.now)}%` }, clock(view, view.now))),
    view.engines.map(({ name }, e) => lane(`e${e % 4}`, engineName(name), all.filter((step) => step.engine === name))),
    [...new Set([...view.racks, ...view.tracks.map(({ name }) => name)])].map((name) => {
      const own = standing.filter((step) => step.track === name);
      return own.length > 0 && lane("", name, own);
    }),
    view.steps.some((step) => step.start >= view.now + HORIZON) && html("p.quiet", {}, say("The list goes on beyond this chart.")),
    html("div.span", {}, html("div.now", { style: `left:${share(view.now)}%` })));
}
