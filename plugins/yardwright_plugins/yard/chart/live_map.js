// @ts-check
// A station to scale, with zoom. It draws what live_map.py gives and what it is shown, and knows no move or rule.
"use strict";

/**
 * @typedef {[number, number]} Point
 * @typedef {{name: string, head: string, metres: number, running: boolean, about: string}} MapTrack
 * @typedef {{north: number, places: [string, Point][], junctions: string[], lines: [string, string, Point[]][],
 *   tracks: MapTrack[], note: string, words: Record<string, string>}} MapData
 * @typedef {{metres: number, about: string, loaded: boolean, colour?: string, dim?: boolean}} MapWagon
 * @typedef {{route: string[], reversals?: {at: string, into: string[]}[], metres?: number}} MapWay
 *   As in a plan's JSON. `metres` is the length of the engine and its string.
 * @typedef {{way: MapWay, part: number, shown: boolean, about: string}} MapEngine
 *   It is `part` of the way along, from 0 to 1. The way itself is drawn if it is `shown`.
 */

/**
 * Draws the map into `parent`. Engine number n gets the class `e0` to `e3`, for the colours `--engine` and `--way`.
 * @param {HTMLElement} parent
 * @param {MapData} data
 */
// eslint-disable-next-line no-unused-vars
function liveMap(parent, data) {
  const SVG = "http://www.w3.org/2000/svg", NEAREST = 0.1, MARGIN = 28;

  /** @type {(into: Element, tag: string, kind?: string, text?: string) => HTMLElement & SVGElement} */
  const add = (into, tag, kind = "", text = "") => {
    const element = /** @type {HTMLElement & SVGElement} */ (document.createElementNS(tag === "svg" ? SVG : into.namespaceURI, tag));
    if (kind) element.setAttribute("class", kind);
    element.textContent = text;
    return into.appendChild(element);
  };
  /** @type {(into: Element, kind: string, line: Point[], about?: string) => SVGElement} */
  const stroke = (into, kind, line, about = "") => {
    const path = add(into, "path", kind);
    path.setAttribute("d", line.length ? `M${line.join("L")}h0` : "");
    if (about) add(path, "title", "", about);
    return path;
  };

  /** @type {(a: Point, b: Point) => number} */
  const apart = (a, b) => Math.hypot(a[0] - b[0], a[1] - b[1]);
  /** @type {(line: Point[]) => number} */
  const lengthOf = (line) => line.reduce((sum, point, i) => sum + apart(point, line[Math.max(i - 1, 0)]), 0);
  /** The first `metres` of a line. @type {(line: Point[], metres: number) => Point[]} */
  const upTo = (line, metres) => {
    for (let i = 1; i < line.length; i++) {
      const [a, b] = [line[i - 1], line[i]], share = metres / apart(a, b);
      if (share < 1) return [...line.slice(0, i), [a[0] + share * (b[0] - a[0]), a[1] + share * (b[1] - a[1])]];
      metres -= apart(a, b);
    }
    return line;
  };
  /** @type {(line: Point[]) => Point[]} */
  const backwards = (line) => [...line].reverse();

  const places = new Map(data.places);
  /** @type {Map<string, Point[]>} */
  const lines = new Map();
  for (const [a, b, line] of data.lines) lines.set(`${a}\n${b}`, line).set(`${b}\n${a}`, backwards(line));
  /** @type {(names: string[]) => Point[]} */
  const along = (names) => names.flatMap((name, i) => {
    const point = places.get(name);
    return lines.get(`${names[i - 1]}\n${name}`) ?? (point ? [point] : []);
  });

  const root = add(parent, "div", "live-map"), svg = add(root, "svg");
  svg.setAttribute("role", "img");
  svg.setAttribute("aria-label", data.words.Map);
  const [ground, ways, wagons, engines, names, turns] = ["ground", "ways", "wagons", "engines", "names", "turns"].map((kind) => add(svg, "g", kind));
  const tools = add(root, "div", "tools"), foot = add(root, "div", "foot");
  add(add(foot, "span", "", "N "), "span", "north", "↑").style.rotate = `${data.north}deg`;
  const scale = add(foot, "span", "scale");
  add(foot, "span", "", data.note);

  /** @typedef {{text: SVGElement, at: Point, rank: number}} Label */
  /** @type {(into: Element, kind: string, text: string, at: Point, rank: number) => Label} */
  const label = (into, kind, text, at, rank) => ({ text: add(into, "text", kind, text), at, rank });
  const tracks = data.tracks.flatMap((track) => {
    const line = lines.get(`${track.name}.left\n${track.name}.right`);
    if (!line) return [];
    const name = label(names, "name", track.name, upTo(line, lengthOf(line) / 2).at(-1) ?? line[0], 2);
    return [{ ...track, line, label: name, path: stroke(ground, track.running ? "track running" : "track", line, track.about) }];
  });
  for (const [, , line] of data.lines) if (!tracks.some((track) => track.line === line)) stroke(ground, "link", line);
  const junctions = data.junctions.flatMap((name) => {
    const at = places.get(name);
    return at ? [label(names, "junction", name, at, 3)] : [];
  });
  /** @type {Label[]} */
  let reversals = [];
  /** @type {Point[]} */
  let inHand = [];
  // The middle of the view, the metres to a pixel, and whether it shows the whole yard or follows the hooks.
  let [x, y, px] = [0, 0, 1], whole = true, follows = false;

  // A name that would cover another is left out, until there is room for it.
  function placeLabels() {
    /** @type {number[][]} */
    const taken = [];
    for (const { text, at, rank } of [...reversals, ...tracks.map((track) => track.label), ...junctions].sort((a, b) => a.rank - b.rank)) {
      const lift = [-11, 4, 4, -6][rank], [across, down] = [at[0] / px, at[1] / px + lift];
      const half = [...text.textContent ?? ""].reduce((sum, letter) => sum + (letter > "\u2e7f" ? 6 : 3.6), 2);
      const free = (rank < 3 || px < 0.8) && taken.every(([a, d, h]) => Math.abs(a - across) > h + half || Math.abs(d - down) > 11);
      if (free) taken.push([across, down, half]);
      text.style.display = free ? "" : "none";
      text.setAttribute("transform", `translate(${at}) scale(${px}) translate(0 ${lift})`);
    }
  }

  function look() {
    const { width, height } = svg.getBoundingClientRect();
    svg.setAttribute("viewBox", `${x - width * px / 2} ${y - height * px / 2} ${width * px} ${height * px}`);
    svg.style.setProperty("--px", `${px}`);
    const tens = 10 ** Math.floor(Math.log10(160 * px)), metres = tens * ([5, 2].find((n) => n * tens <= 160 * px) ?? 1);
    scale.textContent = `${metres} m`;
    scale.style.width = `${metres / px}px`;
    placeLabels();
  }

  /** The middle and the zoom at which these points fill the view. @type {(points: Point[], nearest: number) => number[]} */
  const framing = (points, nearest) => {
    const { width, height } = svg.getBoundingClientRect();
    const [[left, right], [top, bottom]] = [0, 1].map((axis) => [Math.min, Math.max].map((most) => points.reduce((a, p) => most(a, p[axis]), points[0][axis])));
    const fits = Math.max((right - left) / Math.max(width - 2 * MARGIN, 1), (bottom - top) / Math.max(height - 3 * MARGIN, 1));
    return [(left + right) / 2, (top + bottom) / 2, Math.max(fits, nearest)];
  };
  const everything = data.lines.flatMap(([, , line]) => line);

  function frame() {
    if (follows && inHand.length > 1) [x, y, px] = framing(inHand, 0.35);
    else if (whole) [x, y, px] = framing(everything, NEAREST);
    follow.setAttribute("aria-pressed", `${follows}`);
    look();
  }

  /** The point under `[clientX, clientY]`, or else the middle, stays where it is. @type {(factor: number, client?: Point) => void} */
  const zoom = (factor, client) => {
    const { left, top, width, height } = svg.getBoundingClientRect();
    const [across, down] = client ? [client[0] - left - width / 2, client[1] - top - height / 2] : [0, 0];
    const next = Math.min(Math.max(px / factor, NEAREST), 2 * framing(everything, NEAREST)[2]);
    [x, y, px] = [x + across * (px - next), y + down * (px - next), next];
    whole = follows = false;
    frame();
  };

  /** @type {(text: string, name: string, action: () => void) => HTMLElement} */
  const tool = (text, name, action) => {
    const button = add(tools, "button", "", text || data.words[name]);
    for (const [key, value] of [["type", "button"], ["title", data.words[name]], ["aria-label", data.words[name]]]) button.setAttribute(key, value);
    button.addEventListener("click", action);
    return button;
  };
  tool("+", "Zoom in", () => zoom(1.6));
  tool("−", "Zoom out", () => zoom(1 / 1.6));
  tool("", "Whole yard", () => { [whole, follows] = [true, false]; frame(); });
  const follow = tool("", "Follow the hook", () => { follows = !follows; frame(); });

  svg.addEventListener("wheel", (event) => {
    event.preventDefault();
    zoom(2 ** (-event.deltaY / (event.deltaMode ? 10 : 300)), [event.clientX, event.clientY]);
  }, { passive: false });
  /** Where each finger, or the mouse, last was. @type {Map<number, Point>} */
  const pointers = new Map();
  svg.addEventListener("pointerdown", ({ pointerId, clientX, clientY }) => {
    svg.setPointerCapture(pointerId);
    pointers.set(pointerId, [clientX, clientY]);
  });
  svg.addEventListener("lostpointercapture", ({ pointerId }) => pointers.delete(pointerId));
  svg.addEventListener("pointermove", ({ pointerId, clientX, clientY }) => {
    const was = pointers.get(pointerId), other = [...pointers.values()].find((point) => point !== was);
    if (!was) return;
    pointers.set(pointerId, [clientX, clientY]);
    if (other) return zoom(apart([clientX, clientY], other) / (apart(was, other) || 1), other);
    [x, y] = [x - (clientX - was[0]) * px, y - (clientY - was[1]) * px];
    zoom(1);
  });
  new ResizeObserver(frame).observe(svg);

  /** A way's route, its draws to reverse, and all that the train runs along in turn. @param {MapWay} way */
  function trace({ route, reversals: turned = [], metres = Infinity }) {
    const draws = turned.map(({ at, into }) => upTo(along([at, ...into]), metres));
    let from = 0;
    const whole = turned.flatMap(({ at, into }, n) => {
      // At the reversal itself, the route does not come from the side towards which the train draws clear.
      const turn = route.findIndex((place, i) => i > from && place === at && route[i - 1] !== into[0] && route[i + 1] !== into[0]);
      const leg = along(route.slice(from, turn + 1));
      from = Math.max(turn, from);
      return [...leg, ...draws[n], ...backwards(draws[n])];
    });
    return { draws, line: along(route), whole: [...whole, ...along(route.slice(from))] };
  }

  /** @param {MapEngine[]} fleet */
  function moveEngines(fleet) {
    engines.replaceChildren();
    fleet.forEach(({ way, part, about }, e) => {
      const line = trace(way).whole;
      stroke(engines, `engine e${e % 4}`, upTo(line, part * lengthOf(line)).slice(-1), about);
    });
  }

  return {
    moveEngines,

    /** Draws the engines and their ways, and marks the track that is `worked`. @type {(fleet: MapEngine[], worked?: string) => void} */
    showHooks(fleet, worked = "") {
      for (const layer of [ways, turns]) layer.replaceChildren();
      [reversals, inHand] = [[], []];
      fleet.forEach(({ way, shown }, e) => {
        if (!shown) return;
        const { draws, line } = trace(way);
        stroke(ways, `way e${e % 4}`, line);
        for (const draw of draws) stroke(ways, `draw e${e % 4}`, draw);
        for (const { at } of way.reversals ?? []) {
          const point = places.get(at);
          if (!point) continue;
          const ring = add(turns, "circle", "turn");
          for (const [key, value] of Object.entries({ cx: point[0], cy: point[1], r: 3 })) ring.setAttribute(key, `${value}`);
          reversals.push(label(turns, "reversal", data.words["Reverse at {}"].replace("{}", () => at), point, 0));
        }
        inHand.push(...line, ...draws.flat());
      });
      for (const track of tracks) {
        track.path.classList.toggle("now", track.name === worked);
        track.label.rank = track.name === worked ? 1 : 2;
        if (track.name === worked) inHand.push(...track.line);
      }
      moveEngines(fleet);
      frame();
    },

    /** Each track's wagons from its head, by its name. They are drawn against the far end. @param {Map<string, MapWagon[]>} standing */
    showWagons(standing) {
      wagons.replaceChildren();
      for (const track of tracks) {
        const row = standing.get(track.name) ?? [], line = track.head === "left" ? backwards(track.line) : track.line;
        /** @type {(wagon: MapWagon) => number} */
        const metresOf = (wagon) => wagon.metres || 14;
        const shrink = lengthOf(line) / Math.max(track.metres, row.reduce((sum, wagon) => sum + metresOf(wagon), 0));
        let taken = 0;
        for (const wagon of [...row].reverse()) {
          const metres = metresOf(wagon) * shrink, body = upTo(backwards(upTo(line, taken += metres)), 0.92 * metres);
          const shape = stroke(wagons, `wagon${wagon.loaded ? " loaded" : ""}${wagon.dim ? " dim" : ""}`, body, wagon.about);
          shape.style.setProperty("--colour", wagon.colour ?? "");
        }
      }
    },
  };
}
