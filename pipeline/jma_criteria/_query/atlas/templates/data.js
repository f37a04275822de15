// The data, and helpers. Text from a sheet only ever becomes a text node.
const byId = (id) => document.getElementById(id);

async function unpacked(stored) {
  if (typeof stored !== "string") return stored;
  const bytes = Uint8Array.from(atob(stored), (letter) => letter.charCodeAt(0));
  return new Response(new Blob([bytes]).stream().pipeThrough(new DecompressionStream("gzip"))).json();
}

// The towns come in pieces, each with tables whose cells are numbers of its values.
function townsOf({ values, ...piece }) {
  const records = ({ fields, rows }) => rows.map((row) => Object.fromEntries(fields.map((name, i) => [name, values[row[i]]])));
  const wordingOf = (stored) => stored && { lines: stored[0], notes: stored[1], isDoubtful: stored[2] };
  const figureOf = ([measure, value, unit, text, role]) => ({ measure, value, unit, text, role });
  const readings = records(piece.readings).map((reading) =>
    ({ ...reading, figures: reading.figures.map(figureOf), wording: wordingOf(reading.wording), set_aside: wordingOf(reading.set_aside) }));
  const changes = records(piece.changes).map(({ warning, before, after }) => ({ warning, before: wordingOf(before), after: wordingOf(after) }));
  const editions = records(piece.editions).map((edition) => ({ ...edition, changes: edition.changes.map((i) => changes[i]) }));
  const sources = records(piece.sources), positions = new Map(piece.warnings.map((name, i) => [name, i]));
  return piece.areas.map((area) => {
    const [name, english] = shapes.names[area.id] ?? [], at = (list, warning) => list[positions.get(warning.name)];
    return {
      ...area,
      ...shapes.areas[area.id],
      english,
      name: area.name === area.id ? name ?? area.name : area.name, // a grid file may give only a code
      notices: area.notices.map((i) => values[i]),
      notes: area.notes.map((i) => values[i]),
      history: area.history.map((i) => editions[i]),
      reading: (warning) => readings[at(area.readings, warning)],
      source: (warning) => ({ ...sources[at(area.sources, warning)], path: values[at(area.files, warning)] }),
    };
  });
}

const [data, shapes, ...pieces] = await unpacked(JSON.parse(byId("data").textContent));
const areas = pieces.flatMap(townsOf).sort((a, b) => (a.id < b.id ? -1 : 1));
const { warnings } = data;
const warningNamed = (name) => warnings.find((warning) => warning.name === name);
// The measure to show for a town: the one that is shown now, if it has that.
const measureFor = (reading, shown) => (reading?.figures.find((f) => f.measure === shown) ?? reading?.figures[0])?.measure;

const format = (number) => number.toLocaleString("en", { maximumFractionDigits: 6 });
const say = (key, fields = {}) =>
  data.words[key].replace(/\{(\w+)\}/g, (_, name) => (typeof fields[name] === "number" ? format(fields[name]) : fields[name]));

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
