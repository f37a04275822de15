// The data, and helpers. Text from a sheet only ever becomes a text node.
const byId = (id) => document.getElementById(id);

async function unpacked(stored) {
  if (typeof stored !== "string") return stored;
  const bytes = Uint8Array.from(atob(stored), (letter) => letter.charCodeAt(0));
  return new Response(new Blob([bytes]).stream().pipeThrough(new DecompressionStream("gzip"))).json();
}

const figureOf = ([measure, value, unit, text, role]) => ({ measure, value, unit, text, role });

// The towns come in pieces, each with tables whose cells are numbers of its values.
function townsOf({ values, ...piece }) {
  const records = ({ fields, rows }) => rows.map((row) => Object.fromEntries(fields.map((name, i) => [name, values[row[i]]])));
  const wordingOf = (stored) => stored && { lines: stored[0], notes: stored[1], isDoubtful: stored[2] };
  const readings = records(piece.readings).map((reading) =>
    ({ ...reading, figures: reading.figures.map(figureOf), wording: wordingOf(reading.wording), set_aside: wordingOf(reading.set_aside) }));
  const changes = records(piece.changes).map(({ warning, before, after }) => ({ warning, before: wordingOf(before), after: wordingOf(after) }));
  const editions = records(piece.editions).map((edition) => ({ ...edition, changes: edition.changes.map((i) => changes[i]) }));
  const sources = records(piece.sources);
  return piece.areas.map((area) => ({
    ...area,
    notices: area.notices.map((i) => values[i]),
    notes: area.notes.map((i) => values[i]),
    history: area.history.map((i) => editions[i]),
    criteria: new Map(piece.warnings.map((name, i) =>
      [name, { reading: readings[area.readings[i]], source: sources[area.sources[i]], path: values[area.files[i]] }])),
  }));
}

// Where a sheet only points to the 1 km cells, the lowest of them stands for the town, and is named so.
function addCells(area, warning, [file, span]) {
  const [scheme, standing, valid_from, superseded_on, provisional, isDisputed, path] = grids.files[file];
  const [words, lowest] = grids.spans[span], own = area.criteria.get(warning);
  if (area.scheme && area.scheme !== scheme) return;
  const wording = { lines: [say("cells_only")], notes: [] };
  const reading = { status: "defined", has_more: true, figures: [], remarks: [], wording, standing, valid_from, superseded_on, ...own?.reading };
  reading.cells = standing === reading.standing ? words : say("counted", { name: words, count: say(`ranked_${standing}`) });
  if (isDisputed) reading.doubt = [...(reading.doubt ?? []), say("cells_disputed")];
  if (reading.status === "defined" && !reading.figures.length) {
    reading.figures = [figureOf(lowest)];
    reading.provisional ||= provisional;
    if (standing !== "current") reading.standing = standing;
  }
  area.criteria.set(warning, own?.reading ? { ...own, reading } : { reading, path });
}

function allAreas() {
  const found = new Map(pieces.flatMap(townsOf).map((area) => [area.id, area]));
  for (const [id, [given, prefecture, ranges]] of Object.entries(grids.areas)) {
    const name = given === id ? shapes.names[id]?.[0] ?? id : given, about = [prefecture, id].filter(Boolean).join(" · ");
    if (!found.has(id)) found.set(id, { id, name, prefecture, about, notices: [], notes: [], history: [], criteria: new Map() });
    for (const [warning, cells] of Object.entries(ranges)) addCells(found.get(id), warning, cells);
  }
  for (const [id, warning] of grids.provisional) {
    const own = found.get(id)?.criteria.get(warning);
    if (own?.reading) own.reading = { ...own.reading, provisional: true, remarks: [...own.reading.remarks, say("cells_provisional")] };
  }
  return [...found.values()].sort((a, b) => (a.id < b.id ? -1 : 1)).map((area) => ({
    ...area,
    ...shapes.areas[area.id],
    english: shapes.names[area.id]?.[1],
    reading: (warning) => area.criteria.get(warning.name)?.reading,
  }));
}

const [data, shapes, grids, ...pieces] = await unpacked(JSON.parse(byId("data").textContent));
const { warnings } = data;
const warningNamed = (name) => warnings.find((warning) => warning.name === name);
// The measure to show for a town: the one that is shown now, if it has that.
const measureFor = (reading, shown) => (reading?.figures.find((f) => f.measure === shown) ?? reading?.figures[0])?.measure;

const format = (number) => number.toLocaleString("en", { maximumFractionDigits: 6 });
const say = (key, fields = {}) =>
  data.words[key].replace(/\{(\w+)\}/g, (_, name) => (typeof fields[name] === "number" ? format(fields[name]) : fields[name]));

const areas = allAreas();

function make(tag, attributes, ...children) {
  const node = document.createElement(tag);
  for (const [name, value] of Object.entries(attributes)) if (value != null) node.setAttribute(name, value);
  fill(node, ...children);
  return node;
}

function fill(node, ...children) {
  node.replaceChildren(...children.flat().filter(Boolean));
}

function marksOf(reading) {
  const marks = {
    doubtful: reading.doubt,
    superseded: reading.standing === "superseded",
    coming: reading.standing === "coming",
    provisional: reading.provisional,
    inherited: reading.region,
  };
  return Object.keys(marks).filter((name) => marks[name]);
}

const badge = (name) => make("span", { class: `badge ${name}`, title: say(`${name}_means`) }, say(name));
const badges = (reading) => marksOf(reading).map(badge);
const markClasses = (reading) => marksOf(reading).map((name) => `is-${name}`).join(" ");
const titleOf = (named) => [named.name, document.documentElement.lang === "en" && named.english && make("small", {}, ` ${named.english}`)];
