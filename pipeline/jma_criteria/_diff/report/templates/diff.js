"use strict";
const { texts, rows } = JSON.parse(document.getElementById("data").textContent);
const [PREFECTURE, AREA, CODE, WARNING, KIND, WHAT, OLD, NEW, COMES, EFFECT, OLD_PLACE, OLD_TEXT, NEW_PLACE, NEW_TEXT] = Array(14).keys();
const PAGE = 200;
const byId = (id) => document.getElementById(id);
const menus = [[byId("prefecture"), PREFECTURE], [byId("warning"), WARNING], [byId("kind"), KIND]];
const body = byId("changes").tBodies[0];
const folded = (text) => text.normalize("NFKC").replaceAll("ヶ", "ケ").trim();
let matching = rows;

function add(parent, tag, text, className = "") {
  return parent.appendChild(Object.assign(document.createElement(tag), { textContent: text, className }));
}

function showMore() {
  for (const row of matching.slice(body.rows.length, body.rows.length + PAGE)) {
    const line = body.insertRow();
    for (const column of [PREFECTURE, AREA, WARNING, KIND]) add(line, "td", texts[row[column]], "name");
    for (const column of [WHAT, OLD, NEW]) add(line, "td", texts[row[column]]);
    add(line, "td", texts[row[COMES]], `name ${texts[row[EFFECT]]}`);
    const details = add(add(line, "td", ""), "details", "");
    add(details, "summary", byId("changes").tHead.rows[0].lastChild.textContent);
    for (const [place, text] of [[OLD_PLACE, OLD_TEXT], [NEW_PLACE, NEW_TEXT]]) {
      add(details, "p", [texts[row[place]], texts[row[text]]].filter(Boolean).join(": "));
    }
  }
  byId("more").hidden = body.rows.length >= matching.length;
  byId("count").value = byId("count").dataset.form
    .replace("{shown}", body.rows.length.toLocaleString("en"))
    .replace("{total}", matching.length.toLocaleString("en"));
}

function filter() {
  const area = folded(byId("area").value);
  matching = rows.filter((row) =>
    menus.every(([menu, column]) => !menu.value || menu.value === texts[row[column]])
    && (!area || folded(texts[row[AREA]]).includes(area) || texts[row[CODE]].startsWith(area)));
  body.replaceChildren();
  showMore();
}

for (const [menu, column] of menus) {
  for (const index of new Set(rows.map((row) => row[column]))) if (texts[index]) menu.add(new Option(texts[index]));
}
byId("filters").addEventListener("input", filter);
byId("filters").addEventListener("submit", (event) => event.preventDefault());
byId("more").addEventListener("click", showMore);
filter();
