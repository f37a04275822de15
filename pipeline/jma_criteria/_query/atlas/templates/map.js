// The map: drawing, zooming and pointing. What the colours mean is the overview's business.
function createMap(svg, { onChoose, describe }) {
  const CLICK_WITHIN_PIXELS = 5, SMALLEST_SPAN = 120, LARGEST_SPAN = 60000, TOWN_SPAN = 1600, FAR_OFF = 6, PIN_PIXELS = 9;
  const drawn = areas.filter((area) => area.path);
  const paths = new Map(), areaOf = new Map(), pointers = new Map();
  let home = drawn, camera, framed, travelled = 0, labels = [];

  byId("land").setAttribute("d", shapes.land);
  for (const area of drawn) {
    const path = document.createElementNS(svg.namespaceURI, "path");
    path.setAttribute("d", area.path);
    path.dataset.area = area.id;
    paths.set(area, path);
    areaOf.set(path, area);
  }

  const outline = (id, some) => byId(id).setAttribute("d", some.map((area) => area?.path ?? "").join(""));
  const boxOf = (some) => [0, 1, 2, 3].map((side) => (side < 2 ? Math.min : Math.max)(...some.map((a) => a.box[side])));
  const spanOf = ([left, top, right, bottom]) => Math.max(right - left, bottom - top);

  // A few far islands would shrink the rest of a prefecture to a speck.
  function withoutFarIslands(some) {
    const median = (side) => some.map((area) => area.box[side]).sort((a, b) => a - b)[some.length >> 1];
    const [x, y] = [median(0), median(1)];
    const distance = (area) => Math.hypot(area.box[0] - x, area.box[1] - y);
    const core = [...some].sort((a, b) => distance(a) - distance(b)).slice(0, Math.ceil(some.length * 0.85));
    const isOnePrefecture = some.every((area) => area.prefecture === some[0].prefecture);
    return isOnePrefecture && spanOf(boxOf(some)) > FAR_OFF * spanOf(boxOf(core)) ? core : some;
  }

  // The camera is the map's centre, and its units to a pixel.
  function look(x, y, scale) {
    const { width, height } = svg.getBoundingClientRect(), side = Math.min(width, height) || 1;
    scale = Math.min(Math.max(scale, SMALLEST_SPAN / side), LARGEST_SPAN / side);
    camera = { x, y, scale };
    svg.setAttribute("viewBox", [x - (width * scale) / 2, y - (height * scale) / 2, width * scale, height * scale].join(" "));
    svg.style.setProperty("--border", scale > 15 ? 0.2 : 0.6);
    for (const pattern of svg.querySelectorAll("pattern")) pattern.setAttribute("patternTransform", `scale(${scale})`);
    placeLabels();
  }

  // A label that would cover an earlier one, or leave the map, is left out.
  function placeLabels() {
    const { width, height } = svg.getBoundingClientRect(), taken = [];
    for (const { node, area: { box } } of camera ? labels : []) {
      const x = ((box[0] + box[2]) / 2 - camera.x) / camera.scale + width / 2;
      const y = ((box[1] + box[3]) / 2 - camera.y) / camera.scale + height / 2;
      node.hidden = false;
      const [wide, tall] = [node.offsetWidth, node.offsetHeight], left = Math.max(0, Math.min(x - wide / 2, width - wide));
      const isCovering = taken.some((other) => left < other.right && other.left < left + wide && Math.abs(other.y - y) < tall + PIN_PIXELS);
      node.hidden = isCovering || x < 0 || x > width || y < tall + PIN_PIXELS || y > height;
      if (!node.hidden) taken.push({ left, right: left + wide, y });
      node.style.cssText = `left:${left}px;top:${y - tall - PIN_PIXELS}px;--pin:${x - left}px`;
    }
  }

  function frame(box, least) {
    const [left, top, right, bottom] = box;
    framed = [box, least];
    const { width, height } = svg.getBoundingClientRect();
    const scale = 1.12 * Math.max(Math.max(right - left, least) / width, Math.max(bottom - top, least) / height);
    look((left + right) / 2, (top + bottom) / 2, scale);
  }

  function goHome() {
    svg.classList.remove("moved");
    frame(boxOf(home), TOWN_SPAN / 4);
  }

  function zoom(factor, event) {
    const box = svg.getBoundingClientRect(), { x, y, scale } = camera;
    const dx = event ? event.clientX - box.left - box.width / 2 : 0;
    const dy = event ? event.clientY - box.top - box.height / 2 : 0;
    look(x, y, scale / factor);
    look(x + dx * (scale - camera.scale), y + dy * (scale - camera.scale), camera.scale);
    svg.classList.add("moved");
    framed = null;
  }

  function drag(event) {
    const last = pointers.get(event.pointerId);
    const other = [...pointers].find(([id]) => id !== event.pointerId)?.[1];
    const gap = (a, b) => Math.hypot(a.clientX - b.clientX, a.clientY - b.clientY) || 1;
    pointers.set(event.pointerId, event);
    travelled += gap(event, last);
    if (other) zoom(gap(event, other) / gap(last, other), other);
    else if (travelled > CLICK_WITHIN_PIXELS) {
      const { x, y, scale } = camera;
      framed = null;
      look(x - (event.clientX - last.clientX) * scale, y - (event.clientY - last.clientY) * scale, scale);
    }
  }

  function hover(event) {
    const area = event.pointerType === "mouse" && !pointers.size && areaOf.get(event.target), tip = byId("tip");
    outline("pointed", area ? [area] : []);
    tip.hidden = !area;
    if (!area) return;
    const box = svg.getBoundingClientRect();
    fill(tip, describe(area));
    tip.style.left = `${Math.max(0, Math.min(event.clientX - box.left + 14, box.width - tip.offsetWidth - 4))}px`;
    tip.style.top = `${Math.max(0, Math.min(event.clientY - box.top + 14, box.height - tip.offsetHeight - 4))}px`;
  }

  svg.addEventListener("pointerdown", (event) => {
    if (!pointers.size) travelled = 0;
    if (!event.button) pointers.set(event.pointerId, event);
  });
  addEventListener("pointermove", (event) => pointers.has(event.pointerId) && drag(event));
  for (const name of ["pointerup", "pointercancel"]) addEventListener(name, (event) => pointers.delete(event.pointerId));
  for (const name of ["pointermove", "pointerleave"]) svg.addEventListener(name, hover);
  svg.addEventListener("click", ({ target }) => {
    if (travelled <= CLICK_WITHIN_PIXELS && areaOf.has(target)) onChoose(areaOf.get(target));
  });
  svg.addEventListener("wheel", (event) => {
    const pageScrolls = document.documentElement.scrollHeight > innerHeight;
    if (pageScrolls && !event.ctrlKey) return;
    event.preventDefault();
    zoom(Math.exp(-Math.sign(event.deltaY) * Math.min(Math.abs(event.deltaY) / 100, 0.3)), event);
  }, { passive: false });
  byId("zoom-in").onclick = () => zoom(1.8);
  byId("zoom-out").onclick = () => zoom(1 / 1.8);
  byId("zoom-home").onclick = goHome;
  new ResizeObserver(() => (framed ? frame(...framed) : look(camera.x, camera.y, camera.scale))).observe(svg);

  return {
    // Later areas lie on top, which matters where a city and its parts are both drawn.
    paint(colours, marked) {
      for (const [area, colour] of colours) paths.get(area)?.setAttribute("fill", colour);
      fill(byId("areas"), colours.map(([area]) => paths.get(area)));
      for (const [mark, some] of Object.entries(marked)) outline(`mark-${mark}`, some);
    },
    label(pairs) {
      labels = pairs.filter(([area]) => area.path).map(([area, words]) => ({ area, node: make("span", {}, words) }));
      fill(byId("labels"), labels.map((label) => label.node));
      placeLabels();
    },
    show(some) {
      const own = some.filter((area) => area.path);
      home = withoutFarIslands(own.length ? own : drawn);
      goHome();
    },
    choose(area, goThere) {
      outline("chosen", [area]);
      if (goThere && area?.path) frame(area.box, TOWN_SPAN);
    },
    point: (area) => outline("pointed", [area]),
  };
}
