// The data, and helpers. Text from a sheet only ever becomes a text node.
const byId = (id) => document.getElementById(id);

async function unpacked(stored) {
  if (typeof stored !== "string") return stored;
  const bytes = Uint8Array.from(atob(stored), (letter) => letter.charCodeAt(0));
  return new Response(new Blob([bytes]).stream().pipeThrough(new DecompressionStream("gzip"))).json();
}

const data = await unpacked(JSON.parse(byId("data").textContent));
const records = ({ fields, rows }) =>
  rows.map((row) => Object.fromEntries(fields.map((name, i) => [name, data.values[row[i]]])));
const readings = records(data.readings);
for (const reading of readings) {
  reading.figures = reading.figures.map(([measure, value, unit, text, role]) => ({ measure, value, unit, text, role }));
}
const wordings = records(data.wordings);
const sources = records(data.sources);
const { areas, warnings } = data;
warnings.forEach((warning, index) => (warning.index = index));
const readingOf = (area, warning) => readings[area.readings[warning.index]];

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
