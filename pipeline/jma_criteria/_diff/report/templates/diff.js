"use strict";
const { texts, areas, rows, pins } = JSON.parse(document.getElementById("data").textContent);
const [WARNING, KIND, WHAT, OLD, NEW, COMES, EFFECT, AREAS, SOURCES] = Array(9).keys();
const [PREFECTURE, LABEL, CODE] = Array(3).keys();
const PAGE = 200, MOST_NAMES = 6, MOST_PINS = 60;
const byId = (id) => document.getElementById(id);
const body = byId("changes").tBodies[0];
const { comma } = byId("changes").dataset;
const folded = (text) => text.normalize("NFKC").replaceAll("ヶ", "ケ").trim();
const counted = (number) => number.toLocaleString("en");
let matching = [];

function add(parent, tag, text, className = "") {
  return parent.appendChild(Object.assign(document.createElement(tag), { textContent: text, className }));
}

function addAreas(cell, names) {
  if (names.length <= MOST_NAMES) return cell.append(names.join(comma));
  const details = add(cell, "details", "", "areas");
  add(details, "summary", byId("changes").dataset.more
    .replace("{count}", counted(names.length - MOST_NAMES)).replace("{names}", () => names.slice(0, MOST_NAMES).join(comma)));
  add(details, "p", names.slice(MOST_NAMES).join(comma));
}

function showMore() {
  for (const [row, own] of matching.slice(body.rows.length, body.rows.length + PAGE)) {
    const line = body.insertRow();
    for (const column of [WARNING, KIND]) add(line, "td", texts[row[column]], "name");
    for (const column of [WHAT, OLD, NEW]) add(line, "td", texts[row[column]]);
    add(line, "td", texts[row[COMES]], `name ${texts[row[EFFECT]]}`);
    addAreas(add(line, "td", ""), own.map((area) => areas[area][LABEL]));
    const cell = add(line, "td", "");
    const source = row[SOURCES][row[AREAS].indexOf(own[0])]?.map((index) => texts[index]);
    if (!source) continue;
    const details = add(cell, "details", "");
    add(details, "summary", areas[own[0]][LABEL]);
    for (const [path, place, text] of [source.slice(0, 3), source.slice(3)]) {
      add(details, "p", [`${path} ${place}`, text].filter(Boolean).join(": "));
    }
  }
  byId("more").hidden = body.rows.length >= matching.length;
  byId("count").value = byId("count").dataset.form
    .replace("{shown}", counted(body.rows.length)).replace("{total}", counted(matching.length));
}

function drawMap(prefecture, warning) {
  const map = byId("map"), fits = (place, kind) => (!prefecture || place === prefecture) && (!warning || !kind || kind === warning);
  const shown = [...map.querySelectorAll("image")].filter((tile) =>
    !tile.classList.toggle("off", !fits(tile.dataset.prefecture, tile.dataset.warning)));
  byId("pins").replaceChildren();
  if (!shown.length) return;
  const edges = (start, size) => shown.flatMap((tile) => [tile[start].baseVal.value, tile[start].baseVal.value + tile[size].baseVal.value]);
  const xs = edges("x", "width"), ys = edges("y", "height"), left = Math.min(...xs), top = Math.min(...ys);
  const width = Math.max(...xs) - left, height = Math.max(...ys) - top, margin = Math.max(width, height, 200) / 25;
  map.setAttribute("viewBox", [left - margin, top - margin, width + 2 * margin, height + 2 * margin].join(" "));
  const own = pins.filter((pin) => fits(pin[0], pin[1]));
  for (const [, kind, name, x, y] of own.length > MOST_PINS ? [] : own) {
    const ring = byId("pins").appendChild(document.createElementNS(map.namespaceURI, "circle"));
    for (const [key, value] of [["cx", x * 6], ["cy", y * 5], ["r", margin * 0.6]]) ring.setAttribute(key, value);
    ring.appendChild(document.createElementNS(map.namespaceURI, "title")).textContent = `${name} ${kind}`;
  }
}

function isChosen({ prefecture = "", warning = "" }) {
  return prefecture === byId("prefecture").value && warning === byId("warning").value;
}

function filter() {
  const [prefecture, warning, kind] = ["prefecture", "warning", "kind"].map((id) => byId(id).value);
  const name = folded(byId("area").value);
  const wanted = areas.map((area) => (!prefecture || area[PREFECTURE] === prefecture)
    && (!name || folded(area[LABEL]).includes(name) || area[CODE].startsWith(name)));
  matching = rows.filter((row) => (!warning || texts[row[WARNING]] === warning) && (!kind || texts[row[KIND]] === kind))
    .map((row) => [row, row[AREAS].filter((area) => wanted[area])]).filter(([, own]) => own.length);
  body.replaceChildren();
  showMore();
  for (const button of document.querySelectorAll("#heat button")) button.setAttribute("aria-pressed", isChosen(button.dataset));
  if (byId("map")) drawMap(prefecture, warning);
}

const menus = {
  prefecture: areas.map((area) => area[PREFECTURE]),
  warning: rows.map((row) => texts[row[WARNING]]),
  kind: rows.map((row) => texts[row[KIND]]),
};
for (const [id, names] of Object.entries(menus)) for (const name of new Set(names)) if (name) byId(id).add(new Option(name));
byId("heat")?.addEventListener("click", ({ target }) => {
  const button = target.closest("button");
  if (!button) return;
  const choice = isChosen(button.dataset) ? {} : button.dataset;
  for (const id of ["prefecture", "warning"]) byId(id).value = choice[id] ?? "";
  filter();
});
byId("filters").addEventListener("input", filter);
byId("filters").addEventListener("submit", (event) => event.preventDefault());
byId("more").addEventListener("click", showMore);
filter();
