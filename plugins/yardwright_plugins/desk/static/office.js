// The desk's work on the shift as a whole: replanning, printing, files, keys and the hand-over.

import { dialog, field, form, menu, paperOf } from "./dialogs.js";
import { button, html, patch } from "./dom.js";
import { address, ask } from "./link.js";
import { change, desk, send, sending, telling } from "./state.js";
import { orderForm, showPaper, trainForm } from "./things.js";
import { engineName, say, settings, short } from "./words.js";

export const replanning = (afresh = false) => telling(async () => {
  await ask("POST", "/api/replan", { body: { afresh } });
  change({ issued: null, tab: "proposal" });
});
export const printList = () => open(address("/print"));

/** @param {string} action */
function post(action, target = "") {
  const hidden = /** @type {HTMLFormElement} */ (document.body.appendChild(html("form", { method: "post", action, target, hidden: true })));
  hidden.submit();
  hidden.remove();
}

/** @param {Proposal} proposal */
export function proposalPanel({ id, outdated, paper, steps }) {
  const body = { proposal: id };
  const issue = telling(async () => change({ issued: await ask("POST", "/api/issue", { body }), tab: "issued" }));
  const lists = desk.view.engines.map(({ name }) => html("p.proposed", {}, html("b", {}, engineName(name)), steps.filter((step) => step.engine === name)
    .map((step) => html(step.changed ? "mark" : "span", {}, html("small", {}, step.hook), short(step), step.changed && " ✱"))));
  return html("div.proposal", { "data-key": id },
    html("div.bar", {}, outdated ? html("p.fault", {}, say("it is out of date: {}", outdated)) : html("p.quiet", {}, say("Nothing changes until you issue it.")),
      button(say("Discard"), telling(() => ask("POST", "/api/discard", { body }))), button(say("Issue"), issue, { class: "primary", disabled: Boolean(outdated) })),
    paperOf(paper), html("h3", {}, say("The proposed lists (✱ changed)")), lists);
}

/** @param {NonNullable<typeof desk.issued>} issued */
export function issuedPanel({ revision, changes, amendment }) {
  const advice = amendment.length ? say("Read this out, and have it read back.") : changes ? say("Too much has changed to read out. Print the new list.") : say("No hook has changed.");
  return html("div.proposal", {},
    html("div.bar", {}, html("p", {}, html("b", {}, say("List {} is issued", revision)), " · ", advice), button(say("Print"), printList), button(say("Close"), () => change({ issued: null }))),
    html("ol.amendment", {}, amendment.map((line) => html("li", {}, line))));
}

function upload() {
  const accept = ".xlsx,.xlsm,.xls,.ods,.csv,.tsv,.txt";
  form(say("Upload today's workbook"), [
    html("div.columns", {}, field(say("Wagons"), "wagons", { type: "file", accept }), field(say("Sheet (may be blank)"), "wagons_sheet")),
    html("div.columns", {}, field(say("Orders"), "orders", { type: "file", accept }), field(say("Sheet (may be blank)"), "orders_sheet")),
    html("p.quiet", {}, say("Nothing is recorded until you have seen what differs.")),
  ], async (_, body) => {
    for (const [name, value] of [...body]) if (value instanceof File && !value.name) body.delete(name);
    const { paper, reports } = await ask("POST", "/api/checks", { body });
    form(paper.title, paperOf(paper), () => reports.length && send(...reports), reports.length ? say("Take it") : say("Close")).classList.add("wide");
  }, say("Read it"));
}

const handOver = () => form(say("Hand over"), [field(say("Handed over by"), "by"), field(say("Note"), "note"), html("p.quiet", {}, say("The log and its list run on into the next shift."))],
  async ({ by, note }) => {
    await send({ type: "hand-over", by: by || null, note: note || null });
    await showPaper("hand-over")();
  }, say("Close the shift"));

async function keys() {
  const list = html("tbody"), { view } = desk;
  const posts = [...view.engines.map(({ name }) => ["crew", name, engineName(name)]), ...view.racks.map((name) => ["rack", name, name])];
  /** @type {(role: string, name: string, title: string) => Promise<void>} */
  const make = async (role, name, title) => {
    const { id, qr, link } = await ask("POST", "/api/keys", { body: { role, name } });
    dialog("code", `${title} · ${say("Key")} ${id}`, html("img", { src: qr, alt: say("QR code") }), html("p", {}, html("code", {}, link)), html("p.quiet", {}, say("Scan it with the phone. It is shown only this once.")));
    await show();
  };
  const show = async () => {
    /** @type {Key[]} */
    const all = await ask("GET", "/api/keys");
    patch(list, posts.map(([role, name, title]) => html("tr", {}, html("th", {}, html("a", { href: address(`/${role}`, { name }), target: "_blank" }, title)),
      html("td", {}, role === "crew" ? say("crew") : say("rack")), html("td", {}, button(say("New QR code"), telling(() => make(role, name, title)))),
      html("td", {}, all.filter((key) => key.role === role && key.name === name && !key.withdrawn).map(({ id, made }) => html("p", { "data-key": id }, `${say("Key")} ${id} · ${made.slice(0, 16).replace("T", " ")} `,
        button(say("Withdraw"), telling(async () => { await ask("DELETE", `/api/keys/${id}`); await show(); }))))))));
  };
  await show();
  dialog("wide", say("Pages for crews and racks"), !settings.keyed && html("p.notes", {}, say("With no key, only this PC is served. To reach phones, set YARDWRIGHT_KEY and give --host.")),
    html("div.paper", {}, html("table", {}, list)), html("footer", {}, button(say("Print the list with new keys"), () => post(address("/print"), "_blank"))));
}

/** @param {Event} event */
export function moreMenu(event) {
  const { last, shift } = desk.view;
  menu(event, say("More"), "", [
    [say("New order"), () => orderForm()], [say("New train"), () => trainForm()], [say("Upload today's workbook"), upload],
    Boolean(last) && [say("Undo: {}", last?.told), sending({ type: "undo", report: last?.name })], [say("Replan afresh"), replanning(true)],
    [say("Pages for crews and racks"), telling(keys)], [say("Hand over"), handOver], shift > 1 && [say("The last hand-over sheet"), showPaper("hand-over")],
    settings.keyed && [say("Sign out"), () => post("/sign-out")],
  ]);
}
