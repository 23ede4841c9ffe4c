// Shows the film that chart/__init__.py made. It knows no move or rule, and writes users' text only as text.
/* global liveMap */
(() => {
  "use strict";
  const byId = (id) => document.getElementById(id);
  const film = JSON.parse(byId("film").textContent);
  const { frames, wagonLength, words } = film;
  const last = frames.length - 1;
  const [routes, engines, strings] = ["#diagram .route", "#diagram .engine", "#held .string div"].map((all) => document.querySelectorAll(all));
  const STEP_MS = 1500;
  const calm = matchMedia("(prefers-reduced-motion: reduce)");
  const map = film.map && liveMap(byId("map"), film.map);
  let at = 0, player = 0, motion = 0, singled = -1;

  function add(parent, tag, attributes = {}, text = "") {
    const element = document.createElementNS(parent.namespaceURI, tag);
    for (const [name, value] of Object.entries(attributes)) element.setAttribute(name, value);
    element.textContent = text;
    return parent.appendChild(element);
  }

  // The timeline runs in minutes or, in a plan that takes no time, in steps.
  const share = frames.map((frame, i) => (frames[last].minute ? frame.minute / frames[last].minute : i / (last || 1)));
  const bars = frames.map((frame, i) => {
    if (frame.do === "complete") add(byId("flags"), "span", { style: `left:${100 * share[i]}%`, title: frame.caption }, frame.label);
    if (!(frame.engine >= 0)) return null;
    const from = frames[last].minute ? frame.start / frames[last].minute : share[i - 1];
    const style = `left:${100 * from}%;width:${100 * (share[i] - from)}%;--row:${frame.engine}`;
    const bar = add(byId("bars"), "span", { style, class: frame.do + (frame.done ? " done" : "") });
    add(bar, "b", {}, frame.label);
    return bar;
  });

  // Where flags crowd, one whose name would cover another's keeps only its pole.
  let flagged = -Infinity;
  for (const [flag, box] of [...byId("flags").children].map((flag) => [flag, flag.getBoundingClientRect()])) {
    flag.classList.toggle("bare", box.left < flagged);
    flagged = box.right;
  }

  const wagons = film.wagons.map((wagon) => {
    const shape = add(byId("wagons"), "g");
    add(shape, "title");
    add(shape, "rect", { x: 1.5 - wagonLength / 2, y: -7, width: wagonLength - 3, height: 14, rx: 2 });
    const digits = Math.floor((wagonLength - 6) / 6.5);
    if (digits > 3) add(shape, "text", { y: 3.5 }, wagon.number.slice(-digits));
    return shape;
  });

  const colouring = () => film.colourings[byId("colouring").selectedIndex];
  const colourOf = (wagon) => colouring().legend[colouring().lines[wagon]]?.[1] ?? "var(--plain)";

  function paint() {
    wagons.forEach((shape, i) => {
      shape.style.setProperty("--colour", colourOf(i));
      shape.classList.toggle("dim", singled >= 0 && colouring().lines[i] !== singled);
    });
    [...byId("legend").children].forEach((button, line) => button.setAttribute("aria-pressed", line === singled));
    if (map) placeWagons(at);
  }

  function drawLegend() {
    singled = -1;
    byId("legend").replaceChildren();
    colouring().legend.forEach(([label, colour], line) => {
      const button = add(byId("legend"), "button", { type: "button" });
      add(button, "i", { class: "loaded", style: `--colour:${colour}` });
      button.append(label);
      button.onclick = () => { singled = singled === line ? -1 : line; paint(); };
    });
    // A destination's name takes the colour of the wagons that are bound for it.
    const colours = new Map(colouring().legend);
    for (const name of document.querySelectorAll("#diagram .track text")) {
      name.style.setProperty("--colour", colours.get(`→ ${name.textContent}`) ?? "");
    }
    paint();
  }

  // A service changes what a wagon holds.
  const wagonsAt = (step) => Object.assign([...film.wagons], ...frames.slice(1, step + 1).map((frame) => frame.served));

  // Wagons stand against the far end of their track, so that those which stay do not seem to move.
  function placeWagons(step) {
    const standing = film.tracks.map((track) => track.standing);
    for (const frame of frames.slice(1, step + 1)) standing[frame.track] = frame.standing;
    const places = new Map();
    film.tracks.forEach((track, t) => standing[t].forEach((wagon, i) => {
      const fromFarEnd = 4 + (standing[t].length - i - 0.5) * wagonLength;
      places.set(wagon, { x: track.head === "left" ? track.right - fromFarEnd : track.left + fromFarEnd, y: track.y });
    }));
    const known = wagonsAt(step), holders = new Map();
    frames[at].engines.forEach(([, part], e) => {
      const place = onRoute(e, part);
      for (const i of frames[step].engines[e][2]) holders.set(i, place);
    });
    wagons.forEach((shape, i) => {
      const place = places.get(i) ?? holders.get(i);
      shape.firstChild.textContent = known[i].about;
      shape.classList.toggle("loaded", known[i].loaded);
      if (place) shape.style.transform = `translate(${place.x}px,${place.y}px)`;
      shape.classList.toggle("away", !places.has(i));
      shape.classList.toggle("waiting", known[i].ready > frames[step].minute || frames[step].busy.includes(i));
    });
    const onMap = (i) => ({ ...known[i], colour: colourOf(i), dim: wagons[i].classList.contains("dim") });
    map?.showWagons(new Map(film.map.tracks.map(({ name }, t) => [name, standing[t].map(onMap)])));
  }

  function onRoute(e, part) {
    return routes[e].getPointAtLength(part * routes[e].getTotalLength());
  }

  // Each engine is `along` of the way from where it was in the frame before.
  const fleetAt = (step, along) => frames[step].engines.map(([route, part, held], e) => {
    const [routeBefore, partBefore, heldBefore] = frames[Math.max(step - 1, 0)].engines[e];
    const from = route === routeBefore ? partBefore : 0, shown = e === frames[step].engine || part < 1;
    const onMap = { way: film.map?.ways[route], about: film.map?.engines[e] };
    return { part: from + along * (part - from), held: along < 1 ? heldBefore : held, shown, ...onMap };
  });

  // Light engines that meet stand apart.
  function placeEngines(step, along) {
    const taken = [], fleet = fleetAt(step, along);
    map?.moveEngines(fleet);
    fleet.forEach(({ part, held }, e) => {
      const { x, y } = onRoute(e, part);
      const others = taken.filter((other) => Math.hypot(other.x - x, other.y - y) < 12).length;
      taken.push({ x, y });
      engines[e].setAttribute("transform", `translate(${x - 8 * others},${y - 18 * others})`);
      engines[e].lastChild.textContent = held.length ? `+${held.length}` : "";
    });
  }

  function tell(frame) {
    byId("clock").textContent = frame.clock;
    byId("caption").textContent = frame.caption;
    byId("scrub").value = share[at];
    byId("scrub").setAttribute("aria-valuetext", `${frame.clock} ${frame.caption}`);
    byId("cursor")?.style.setProperty("left", `${100 * share[at]}%`);
    const known = wagonsAt(at);
    frame.engines.forEach(([, , held], e) => {
      strings[e].replaceChildren(held.length ? "" : words["light engine"]);
      for (const i of held) {
        const { loaded, about, number } = known[i];
        add(strings[e], "span", { class: loaded ? "loaded" : "", style: `--colour:${colourOf(i)}`, title: about }, number);
      }
    });
    bars.forEach((bar, i) => { bar?.classList.toggle("past", i <= at); bar?.classList.toggle("now", i === at); });
    document.querySelectorAll("#diagram .track").forEach((track, t) => track.classList.toggle("now", t === frame.track));
  }

  // One step forward is acted out: the engines run their routes, and then the wagons move. Any other jump is a cut.
  function show(step) {
    step = Math.max(0, Math.min(last, step));
    const ms = step === at + 1 && !calm.matches ? STEP_MS / byId("speed").value : 0;
    const frame = frames[step], began = performance.now();
    cancelAnimationFrame(motion);
    byId("replay").style.setProperty("--pace", `${0.3 * ms}ms`);
    if (ms) placeWagons(at);
    at = byId("replay").dataset.step = step;
    const fleet = fleetAt(step, 1);
    frame.engines.forEach(([route], e) => {
      routes[e].setAttribute("d", film.routes[route]);
      routes[e].style.opacity = fleet[e].shown ? 1 : 0;
    });
    map?.showHooks(fleet, film.map.tracks[frame.track]?.name);
    tell(frame);
    const run = () => {
      const part = ms ? Math.min(1, (performance.now() - began) / (0.55 * ms)) : 1;
      placeEngines(step, part);
      if (part < 1) motion = requestAnimationFrame(run);
      else placeWagons(step);
    };
    run();
    if (byId("map").hidden) follow(frame.track ?? 0, step > 0);
  }

  // In a yard too large for the window, keep the track that is worked in sight.
  function follow(track, downThePage) {
    const box = document.querySelectorAll("#diagram .track")[track].getBoundingClientRect();
    const view = byId("view").getBoundingClientRect(), desk = document.querySelector("#replay .desk");
    const top = desk.getBoundingClientRect().bottom, sticks = getComputedStyle(desk).position === "sticky";
    if (box.left < view.left || box.right > view.right) byId("view").scrollLeft += Math.min(box.left - view.left - 40, box.right - view.right + 40 + view.width / 4);
    if (downThePage && sticks && (box.top < top || box.bottom > innerHeight)) scrollBy(0, box.top < top ? box.top - top - 80 : box.bottom - innerHeight + 80);
  }

  function pause() {
    clearTimeout(player);
    player = 0;
    byId("play").textContent = words.Play;
  }

  function playOn() {
    show(at < last ? at + 1 : 0);
    if (at === last) return pause();
    byId("play").textContent = words.Pause;
    player = setTimeout(playOn, STEP_MS / byId("speed").value);
  }

  const go = (step) => { pause(); show(step); };
  const actions = {
    first: () => go(0),
    back: () => go(at - 1),
    play: () => (player ? pause() : playOn()),
    next: () => go(at + 1),
    last: () => go(last),
  };
  for (const [id, action] of Object.entries(actions)) byId(id).onclick = action;
  byId("colouring").onchange = () => { drawLegend(); tell(frames[at]); };
  byId("drawing")?.addEventListener("change", ({ target }) => {
    byId("map").hidden = !byId("view").classList.toggle("unseen", target.selectedIndex > 0);
    target.blur();
  });
  const goNear = (wanted) => {
    const off = share.map((part) => Math.abs(part - wanted));
    go(wanted === 0 ? 0 : off.lastIndexOf(Math.min(...off)));
  };
  byId("scrub").oninput = ({ target }) => goNear(+target.value);
  byId("lanes")?.addEventListener("click", ({ clientX }) => {
    const { left, width } = byId("span").getBoundingClientRect();
    goNear(Math.max(0, (clientX - left) / width));
  });

  const keys = { Home: "first", ArrowLeft: "back", " ": "play", ArrowRight: "next", End: "last" };
  const sliderKeys = { ArrowDown: "back", ArrowUp: "next" };
  document.addEventListener("keydown", (event) => {
    const { key, target } = event;
    const action = keys[key] ?? (target.id === "scrub" && sliderKeys[key]);
    const hasOwnUse = target.tagName === "SELECT" || (key === " " && target.tagName === "BUTTON");
    const scrolledPast = byId("replay").getBoundingClientRect().bottom < 0;
    if (!action || hasOwnUse || scrolledPast || event.altKey || event.ctrlKey || event.metaKey) return;
    event.preventDefault();
    actions[action]();
  });

  show(0);
  drawLegend();
})();
