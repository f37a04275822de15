"use strict";
const { first, tracks } = JSON.parse(document.getElementById("data").textContent);
const DAY = 86400000, SIZE = 10, MET = "3";
const byId = (id) => document.getElementById(id);
const lines = [...byId("summary").tBodies[0].rows];
const monthName = new Intl.DateTimeFormat(document.documentElement.lang, { month: "short", timeZone: "UTC" });

function add(parent, tag, attributes, text = "") {
  const element = parent.appendChild(document.createElementNS("http://www.w3.org/2000/svg", tag));
  for (const [name, value] of Object.entries(attributes)) element.setAttribute(name, value);
  element.textContent = text;
  return element;
}

function addYear(year) {
  const svg = add(byId("calendar"), "svg", { viewBox: `-26 -26 ${31 * SIZE + 28} ${12 * SIZE + 28}` });
  add(svg, "text", { x: -26, y: -14, class: "year" }, year);
  for (const day of [1, 10, 20, 30]) add(svg, "text", { x: (day - 0.55) * SIZE, y: -3, "text-anchor": "middle" }, day);
  for (let month = 0; month < 12; month++) {
    add(svg, "text", { x: -4, y: month * SIZE + 7.5, "text-anchor": "end" }, monthName.format(Date.UTC(2000, month)));
  }
  return svg;
}

function draw(index) {
  const { criterion, states, reasons, ids } = tracks[index], years = new Map();
  byId("track").selectedIndex = index;
  byId("criterion").textContent = criterion;
  lines.forEach((line, own) => line.classList.toggle("chosen", own === index));
  byId("calendar").replaceChildren();
  [...states].forEach((state, offset) => {
    if (state === "0") return;
    const day = new Date((first + offset) * DAY), year = day.getUTCFullYear();
    if (!years.has(year)) years.set(year, addYear(year));
    const box = { x: (day.getUTCDate() - 1) * SIZE, y: day.getUTCMonth() * SIZE, width: SIZE - 1, height: SIZE - 1, rx: 1.5 };
    const words = [day.toISOString().slice(0, 10), byId(`name${state}`).textContent, reasons[ids[offset]]];
    add(add(years.get(year), "rect", { ...box, class: `state${state}` }), "title", {}, words.filter(Boolean).join(" · "));
  });
}

for (const track of tracks) byId("track").add(new Option(track.name));
byId("track").addEventListener("input", () => draw(byId("track").selectedIndex));
lines.forEach((line, index) => line.querySelector("button").addEventListener("click", () => {
  draw(index);
  byId("track").scrollIntoView({ block: "nearest" });
}));
byId("calendar").addEventListener("pointerover", ({ target }) => {
  if (target.tagName === "rect") byId("day").value = target.textContent;
});
draw(Math.max(0, tracks.findIndex((track) => track.states.includes(MET))));
