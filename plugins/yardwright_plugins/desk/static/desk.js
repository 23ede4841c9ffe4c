// The dispatcher's desk: its frame, and the panels in it.

import { field, form, paperOf } from "./dialogs.js";
import { button, classes, html, patch } from "./dom.js";
import { ask, follow } from "./link.js";
import { crewPanels, ordersPanel, timeChart } from "./lists.js";
import { issuedPanel, moreMenu, printList, proposalPanel, replanning } from "./office.js";
import { change, desk, sending, telling } from "./state.js";
import { downloads, showPaper } from "./things.js";
import { clock, engineName, languageButton, say } from "./words.js";
import { isSought, renewMap, wagonChip, yardPanel } from "./yard.js";

const MOST_FOUND = 8;
const root = /** @type {HTMLElement} */ (document.getElementById("page"));

function found() {
  const { view, sought } = desk;
  const places = [
    ...view.tracks.map(({ name, wagons }) => ({ name, wagons })), ...view.engines.map(({ name, held }) => ({ name: engineName(name), wagons: held })),
    ...view.trains.map(({ name, wagons }) => ({ name: say("Train {}", name), wagons })), { name: say("Lost"), wagons: view.lost },
  ];
  const hits = places.flatMap(({ name, wagons }) => wagons.flatMap((number, i) => (isSought(number) ? [{ number, place: `${name} · ${i + 1}/${wagons.length}` }] : [])));
  return html("ul.hits", {}, hits.slice(0, MOST_FOUND).map(({ number, place }) => html("li", {}, wagonChip(number), place)),
    hits.length > MOST_FOUND && html("li", {}, say("and {} more", hits.length - MOST_FOUND)),
    !hits.length && html("li", {}, button(say("Not here. Look in the history"), showPaper("wagon", sought))));
}

/** @param {{target: HTMLInputElement}} event */
function seek({ target }) {
  desk.sought = target.value.trim();
  show();
  (document.querySelector(".yard .name.found") ?? document.querySelector(".yard .found"))?.scrollIntoView({ block: "nearest", inline: "nearest" });
}

function topBar() {
  const { view, job } = desk, hooks = view.steps.filter((step) => step.hook).length, end = Math.max(...view.steps.map((step) => step.finish));
  const status = view.stale ? `✕ ${say("stale")}` : view.steps.length ? say("{} hooks, until {}", hooks, clock(view, end)) : say("is worked to its end");
  return html("header.top", {},
    html("h1", {}, view.station, html("small", {}, say("Shift {}", view.shift), view.isRehearsal && ` · ${say("Rehearsal: the clock follows the reports")}`)),
    html("time", {}, clock(view, view.now)), html("p.status", {}, html("b", {}, say("List {}", view.revision)), html("small", {}, status)),
    html("div.find", {}, html("input", { id: "find", type: "search", placeholder: say("Find a wagon  ( / )"), "aria-label": say("Find a wagon"), autocomplete: "off", oninput: seek }), desk.sought && found()),
    html("nav", {},
      job ? html("span.job", {}, html("progress", { value: job.done, "aria-label": say("Searching") }), button(say("Stop"), telling(() => ask("DELETE", "/api/job")), { disabled: job.stopping }))
        : button(say("Replan"), replanning(), { class: "primary" }),
      button(say("Print"), printList), button([say("More"), " ▾"], moreMenu), languageButton()));
}

function banners() {
  const { view, trouble, job } = desk;
  return html("div.banners", { role: "alert" },
    trouble && html("p.banner.touch", {}, html("b", {}, `▲ ${trouble.status === 502 ? say("No forecast") : say("Out of touch")}`),
      html("span", {}, trouble.message, " ", view && say("What you see may be out of date.")), trouble.status === 401 && html("a", { href: "/sign-in" }, say("Sign in"))),
    view?.stale && html("p.banner.stale", {}, html("b", {}, `✕ ${say("List {} is stale", view.revision)}`), html("span", {}, view.stale),
      view.proposal?.outdated === null ? button(say("See the proposal"), () => change({ tab: "proposal" })) : button(say("Replan"), replanning(), { disabled: Boolean(job) })));
}

function history() {
  const { view } = desk;
  return html("div.paper", {}, html("table", {}, html("tbody", {}, view.recent.map((entry) => html("tr", { class: entry.isUndone && "undone" },
    html("td.number.quiet", {}, `#${entry.seq}`), html("td", {}, clock(view, entry.at)),
    html("td", {}, html("span", {}, entry.told), entry.note && html("small", {}, entry.note), entry.flags.map((flag) => html("small.wait", {}, `▲ ${flag}`))), html("td.quiet", {}, entry.by),
    html("td", {}, entry.isUndone ? say("undone") : button(say("Undo"), sending({ type: "undo", report: entry.name }), { "data-key": entry.seq })))))),
  view.recent.length ? button(say("The whole shift"), showPaper("history")) : html("p.quiet", {}, say("Nothing has been reported yet.")));
}

/** @param {string} name */
async function fetchPaper(name, about = "") {
  desk.papers.set(name, say("Working…"));
  desk.show();
  desk.papers.set(name, await ask("GET", `/api/papers/${name}`, { query: { about } }).catch((error) => error.message));
  desk.show();
}

/** A tab for one of `PAPERS`, in work/papers.py. @param {string} name @param {boolean} takesDays */
function paperTab(name, takesDays) {
  const paper = desk.papers.get(name) ?? "", about = takesDays ? desk.days : "";
  const chooseDays = () => form(say("Choose days"), [html("div.columns", {}, field(say("From"), "first"), field(say("To"), "last")),
    html("p.quiet", {}, say("Dates such as 2026-03-05, or the days' numbers in a log with no dates."))],
  ({ first, last }) => fetchPaper(name, desk.days = `${first}..${last}`), say("Review"));
  return [html("div.bar", {}, downloads(name, about), takesDays && button(say("Choose days"), chooseDays), button(say("Work it out again"), () => fetchPaper(name, about))),
    typeof paper === "string" ? html("p.quiet", {}, paper) : paperOf(paper)];
}

function lowerPanel() {
  const { view, issued } = desk, { proposal } = view;
  /** @type {{name: string, title: string, content: () => Child, open?: () => unknown}[]} */
  const tabs = [
    { name: "chart", title: say("Time chart"), content: timeChart }, { name: "history", title: say("History"), content: history },
    ...view.tabs.map(({ name, title, isJob, takesDays }) => ({
      name, title, content: () => paperTab(name, takesDays), open: () => (isJob && desk.papers.has(name)) || fetchPaper(name, takesDays ? desk.days : ""),
    })),
    ...proposal ? [{ name: "proposal", title: `● ${proposal.paper.title}`, content: () => proposalPanel(proposal) }] : [],
    ...issued?.revision === view.revision ? [{ name: "issued", title: say("List {} is issued", issued.revision), content: () => issuedPanel(issued) }] : [],
  ];
  const shown = tabs.find(({ name }) => name === desk.tab) ?? tabs[0];
  return html("section.panel.lower", { "data-tab": shown.name },
    html("header", {}, html("nav", {}, tabs.map(({ name, title, open }) => button(title, () => { change({ tab: name }); open?.(); }, { "aria-pressed": `${name === shown.name}` })))),
    html("div.body", { "data-key": shown.name }, shown.content()));
}

function show() {
  const { view, trouble } = desk;
  if (!view) return patch(root, trouble ? banners() : html("p.quiet", {}, say("Connecting…")));
  document.title = `${view.stale ? `✕ ${say("stale")} · ` : ""}${view.station}`;
  patch(root, topBar(), banners(), html("main", { class: classes({ stale: view.stale, off: trouble }), "data-seq": view.seq },
    html("div.left", {}, yardPanel(), lowerPanel()), html("div.right", {}, crewPanels(), ordersPanel())));
  renewMap();
}

let frame = 0;
desk.show = () => {
  cancelAnimationFrame(frame);
  frame = requestAnimationFrame(show);
};
addEventListener("resize", desk.show);
addEventListener("keydown", (event) => {
  if (event.key !== "/" || event.target instanceof HTMLInputElement || document.querySelector("dialog")) return;
  event.preventDefault();
  document.getElementById("find")?.focus();
});
show();
follow((name, data) => {
  if (name === "view") change({ view: data, wagons: new Map(data.wagons.map((/** @type {Wagon} */ wagon) => [wagon.number, wagon])) });
  else if (name === "ground" || name === "job") change({ [name]: data });
}, (trouble) => change({ trouble }));
