// The yard as it stands: as the replay's track diagram, as a list of tracks, or on the map.

import { button, classes, html, svg } from "./dom.js";
import { change, desk } from "./state.js";
import { aboutWagon, cargoOf, engineMenu, junctionMenu, trackMenu, wagonMenu } from "./things.js";
import { engineName, say } from "./words.js";

const MOST_TRACKS_DRAWN = 40, NARROW = 700;

/** @param {string} number */
const bare = (number) => number.toLowerCase().replace(/[^\p{L}\p{N}]/gu, "");
/** @param {string} number */
export const isSought = (number) => bare(desk.sought) !== "" && bare(number).includes(bare(desk.sought));

/** An order keeps its colour for as long as the shift lasts. @param {string | undefined} order */
export function colourOf(order) {
  const { orders, palette } = desk.view, place = orders.findIndex(({ name }) => name === order);
  return place < 0 ? "var(--plain)" : palette[place % palette.length];
}

/** @param {string} number @returns {Wagon} */
const wagonOf = (number) => desk.wagons.get(number) ?? { number };
/** @param {Wagon} wagon */
const markOf = (wagon) => (wagon.defect || wagon.isOut ? "✕" : wagon.hazard ? "▲" : "");
/** @param {Wagon} wagon */
const looks = (wagon) => ({
  class: classes({ wagon: true, loaded: wagon.load, busy: wagon.busy, barred: wagon.defect || wagon.isOut, found: isSought(wagon.number) }),
  style: `--colour:${colourOf(wagon.order)}`, "data-key": wagon.number, "aria-label": `${wagon.number} · ${aboutWagon(wagon)}`,
});

/** @param {string} number */
export function wagonChip(number) {
  const wagon = wagonOf(number);
  return button([html("b", {}, markOf(wagon), number), html("small", {}, [cargoOf(wagon), wagon.order].filter(Boolean).join(" · "))],
    (event) => wagonMenu(event, wagon), { ...looks(wagon), title: aboutWagon(wagon) });
}

/** A shape that the mouse and the keyboard can press. @param {(event: Event) => void} press */
const pressable = (press) => ({
  role: "button", tabindex: 0, onclick: press,
  onkeydown: (/** @type {KeyboardEvent} */ event) => { if (event.key === "Enter" || event.key === " ") { event.preventDefault(); press(event); } },
});

/** Wagons stand against the far end, as in the replay. @param {Ground} ground @param {Road} road @param {Track} track */
function drawnTrack({ wagon: length, isTall }, { left, right, y, closed }, track) {
  const half = isTall ? 12 : 7, name = `${track.isOut ? "✕ " : track.isDoubtful ? "? " : ""}${track.name}`;
  const label = closed === "right" ? { x: right + 7, y: y + 4 } : closed ? { x: left - 7, y: y + 4, "text-anchor": "end" } : { x: (left + right) / 2, y: y - half - 6, "text-anchor": "middle" };
  const isNext = desk.view.engines.some((engine) => desk.view.steps.find((step) => step.engine === engine.name)?.track === track.name);
  return [
    svg("g", { class: classes({ track: true, out: track.isOut, next: isNext }), "aria-label": say("Track {}", name), ...pressable((event) => trackMenu(event, track)) },
      svg("title", {}, `${track.name} · ${track.function}`), svg("rect", { x: left, y: y - half - 1.5, width: right - left, height: 2 * half + 3, rx: 4 }),
      svg("path", { d: `M${left} ${y}H${right}${closed ? `M${closed === "left" ? left : right} ${y - 6}v12` : ""}` }), svg("text", label, name)),
    track.wagons.map(wagonOf).map((wagon, i) => {
      const fromFarEnd = 4 + (track.wagons.length - i - 0.5) * length, x = track.ends[0] === "left" ? right - fromFarEnd : left + fromFarEnd;
      const digits = Math.floor((length - 6) / 6.5), cargo = wagon.cargo ?? (wagon.load ? say("loaded") : say("empty"));
      return svg("g", { ...looks(wagon), transform: `translate(${x} ${y})`, ...pressable((event) => wagonMenu(event, wagon)) },
        svg("title", {}, `${wagon.number} · ${aboutWagon(wagon)}`), svg("rect", { x: 1.5 - length / 2, y: -half, width: length - 3, height: 2 * half, rx: 3 }),
        svg("text", { y: isTall ? -1 : 3.5 }, markOf(wagon), digits > 3 && wagon.number.slice(-digits)),
        isTall && svg("text.cargo", { y: 8.5 }, cargo.slice(0, cargo > "\u2e7f" ? 5 : 9)));
    }),
  ];
}

/** @param {Ground} ground */
function diagram(ground) {
  const { view } = desk, places = new Map(ground.places), roads = new Map(ground.roads.map((road) => [road.name, road])), { width, height } = ground;
  return svg("svg.diagram", { viewBox: `0 0 ${width} ${height}`, style: `--wide:${width}px;--high:${height}px`, "aria-label": say("Track diagram") },
    svg("path.link", { d: ground.links }),
    view.tracks.map((track) => { const road = roads.get(track.name); return road && svg("g", {}, drawnTrack(ground, road, track)); }),
    view.junctions.map(({ name, isOut }) => {
      const [x, y] = places.get(name) ?? [];
      return svg("g.switch", { transform: `translate(${x ?? 0} ${y ?? 0})`, "aria-label": name, ...pressable((event) => junctionMenu(event, name)) },
        svg("title", {}, name), svg("circle", { r: isOut ? 7 : 4 }), isOut && svg("text", { y: 4 }, "✕"));
    }),
    view.engines.map((engine, e) => {
      const [x, y] = places.get(engine.at) ?? [0, 0], others = view.engines.slice(0, e).filter(({ at }) => at === engine.at).length;
      return svg(`g.engine.e${e % 4}`, { transform: `translate(${x - 8 * others} ${y - 6 - 20 * others})`, "aria-label": engineName(engine.name), ...pressable((event) => engineMenu(event, engine)) },
        svg("path", { d: "M-15 6V-10H-3V-6H15V6H12A3 3 0 0 1 6 6H-6A3 3 0 0 1 -12 6Z" }), svg("text", { y: 4 }, engine.isOut ? "✕" : engine.held.length > 0 && `+${engine.held.length}`),
        svg("text.name", { y: -14 }, engine.name));
    }));
}

/** A large yard's tracks go by their names, and its empty ones take no row of their own. */
function trackList() {
  const isLarge = desk.view.tracks.length > MOST_TRACKS_DRAWN, byName = new Intl.Collator(undefined, { numeric: true }).compare;
  const tracks = isLarge ? [...desk.view.tracks].sort((a, b) => byName(a.name, b.name)) : desk.view.tracks;
  const empty = new Set(tracks.filter(({ wagons }) => isLarge && !wagons.length));
  /** @param {Track} track */
  const name = (track) => button([html("b", {}, track.isOut ? "✕ " : track.isDoubtful && "? ", track.name), html("small", {}, track.wagons.length, track.capacity ? `/${track.capacity}` : "")],
    (event) => trackMenu(event, track), { class: classes({ name: true, out: track.isOut, found: bare(track.name) === bare(desk.sought) }), title: track.function });
  return html("div.tracks", {},
    tracks.map((track) => !empty.has(track) && html("div", {}, name(track), html("div.wagons", {}, track.wagons.map(wagonChip)))),
    empty.size > 0 && html("section.wagons", { "aria-label": say("empty") }, [...empty].map(name)));
}

/** @type {{parent: Element, data: string, map: ReturnType<typeof liveMap>} | null} */
let drawn = null;

/** The map draws itself, so it is told after the page has been renewed. */
export function renewMap() {
  const parent = document.getElementById("map"), data = desk.ground?.map, { view } = desk;
  if (!parent || !data) return;
  if (drawn?.parent !== parent || drawn.data !== JSON.stringify(data)) {
    parent.replaceChildren();
    drawn = { parent, data: JSON.stringify(data), map: liveMap(parent, data) };
  }
  /** @param {Wagon} wagon */
  const onMap = (wagon) => ({
    metres: wagon.metres ?? 0, about: `${wagon.number} · ${aboutWagon(wagon)}`, loaded: Boolean(wagon.load), colour: colourOf(wagon.order), dim: Boolean(desk.sought) && !isSought(wagon.number),
  });
  drawn.map.showWagons(new Map(view.tracks.map(({ name, wagons }) => [name, wagons.map(wagonOf).map(onMap)])));
  drawn.map.showHooks(view.engines.map(({ name, at, held }) => {
    const { route, reversals } = view.steps.find((step) => step.engine === name) ?? {};
    const metres = held.reduce((sum, number) => sum + (wagonOf(number).metres ?? 0), 15);
    return { way: { route: route ?? [at], reversals, metres }, part: 0, shown: Boolean(route), about: engineName(name) };
  }));
}

export function yardPanel() {
  const { view, ground } = desk, drawing = desk.drawing || (view.tracks.length > MOST_TRACKS_DRAWN || innerWidth < NARROW ? "tracks" : "diagram");
  const drawings = [["diagram", say("Track diagram")], ["tracks", say("Tracks")], ...ground?.map ? [["map", say("Map")]] : []];
  const key = [["loaded", say("loaded")], ["", say("empty")], ["busy", say("not ready")]].map(([kind, text]) => html("span", {}, html("i", { class: kind }), text));
  return html("section.panel.yard", { "aria-label": say("The yard") },
    html("header", {}, html("nav", {}, drawings.map(([name, text]) => button(text, () => change({ drawing: name }), { "aria-pressed": `${name === drawing}` }))),
      html("p.key", {}, key, html("span", {}, `✕ ${say("defective")}`))),
    html("div.body", { "data-key": drawing }, drawing === "tracks" ? trackList() : drawing === "map" ? html("div", { id: "map", "data-own": true }) : ground && diagram(ground)),
    view.lost.length > 0 && html("div.wagons.lost", {}, html("b", {}, say("Lost")), view.lost.map(wagonChip)));
}
