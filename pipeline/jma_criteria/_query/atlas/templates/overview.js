// One warning everywhere: its colours, legend and ranking. Figures of different measures are never compared.
const RAMP = ["#cdeaa8", "#92d4ab", "#56bcbd", "#2f9fc1", "#2275b2", "#234c9e", "#142468"];
const WITHOUT_FIGURE = { other: "#d9c9a8", words: "#c3b6e0", unread: "#ffd8b8", none: "#c8cdd3" };
const BLANK = "#fff", FIRST_ROWS = 50, MORE_ROWS = 300, MOST_LABELS = 5;

function survey(view) {
  const inScope = areas.filter((area) => !view.prefecture || area.prefecture === view.prefecture);
  const items = inScope.map((area) => ({ area, reading: area.reading(view.warning) })).filter((item) => item.reading);
  const counts = new Map();
  for (const { measure } of items.flatMap((item) => item.reading.figures)) counts.set(measure, (counts.get(measure) ?? 0) + 1);
  const measures = [...counts].sort((a, b) => b[1] - a[1]);
  const measure = counts.has(view.measure) ? view.measure : measures[0]?.[0];
  for (const item of items) {
    item.figure = item.reading.figures.find((figure) => figure.measure === measure);
    item.kind = item.figure ? "figure" : kindWithoutFigure(item.reading);
  }
  const figures = items.filter((item) => item.kind === "figure");
  const classes = classesOf(figures.map((item) => item.figure.value));
  for (const item of items) {
    item.colour = WITHOUT_FIGURE[item.kind] ?? classes.find((c) => item.figure.value <= c.high).colour;
  }
  return { inScope, items, measures, measure, figures, classes };
}

function kindWithoutFigure(reading) {
  if (reading.figures.length) return "other";
  return { defined: "words", none: "none" }[reading.status] ?? "unread";
}

// Each value has a colour of its own while there are enough; after that the classes hold about as many areas each.
function classesOf(values) {
  values.sort((a, b) => a - b);
  const distinct = [...new Set(values)], classes = [];
  let start = 0;
  while (start < distinct.length) {
    const left = RAMP.length - classes.length, rest = values.slice(values.indexOf(distinct[start]));
    const even = distinct.indexOf(rest[Math.ceil(rest.length / left) - 1]);
    const end = Math.max(start, Math.min(even, distinct.length - left));
    classes.push({ low: distinct[start], high: distinct[end], count: rest.lastIndexOf(distinct[end]) + 1 });
    start = end + 1;
  }
  const shade = (i) => Math.floor(((i + 0.5) * RAMP.length) / classes.length);
  return classes.map((each, i) => ({ ...each, colour: RAMP[shade(i)] }));
}

function drawOverview(view, found) {
  const { items, measures, measure, figures, classes } = found;
  fill(byId("heading"), titleOf(view.warning));
  byId("measure").textContent = say(!items.length ? "not_here" : measure ? `role_${figures[0].figure.role}` : "no_figures");
  fill(byId("measures"), measures.map(([name, count]) =>
    link({ measure: name }, { "aria-current": name === measure }, name, measures.length > 1 && ` · ${format(count)}`)));

  const marked = Object.fromEntries(["superseded", "inherited", "doubtful"].map((mark) =>
    [mark, items.filter((item) => marksOf(item.reading).includes(mark)).map((item) => item.area)]));
  // Without a map, the scale is a histogram.
  const most = Math.max(...classes.map((each) => each.count));
  const step = ({ low, high, colour, count }) =>
    make("li", { style: `--colour:${colour};--share:${count / most}`, "data-count": format(count) }, low === high ? format(low) : say("range", { low, high }));
  const key = (name, attributes) => make("li", {}, make("i", attributes), say(name));
  const kinds = Object.entries(WITHOUT_FIGURE).filter(([kind]) => items.some((item) => item.kind === kind));
  const unit = figures[0]?.figure.unit;
  fill(byId("legend"),
    measure && make("ol", { id: "scale" }, classes.map(step), unit && make("li", {}, unit)),
    measure && !map && make("p", { class: "quiet" }, say(figures.some((item) => item.reading.standing !== "current") ? "histogram_of_all" : "histogram")),
    make("ul", { id: "keys" },
      kinds.map(([kind, colour]) => key(`kind_${kind}`, { style: `background:${colour}` })),
      Object.keys(marked).filter((mark) => marked[mark].length).map((mark) => key(mark, { class: mark })),
      (shapes.land || items.length < areas.length) && key(view.prefecture ? "kind_elsewhere" : "kind_blank", { style: `background:${BLANK}` })));

  const listed = new Set(items.map((item) => item.area));
  const layers = [...areas.filter((area) => !listed.has(area)).map((area) => ({ area, colour: BLANK })), ...items.filter((item) => !item.figure), ...figures];
  const undrawn = items.filter((item) => !item.area.path).length;
  map?.paint(layers.map(({ area, colour }) => [area, colour]), marked);
  map?.label(leaders(view, figures).map(({ area, figure }) => [area, `${area.name} ${figure.text}`]));
  byId("undrawn").textContent = map && undrawn ? say("undrawn", { count: undrawn }) : "";
}

function inOrder(view, figures) {
  const sign = view.order === "highest" ? -1 : 1;
  return [...figures].sort((a, b) => sign * (a.figure.value - b.figure.value));
}

// The head of the ranking is named on the map, where a town may be a speck. A tie is named whole or not at all.
function leaders(view, figures) {
  const current = figures.filter((item) => item.reading.standing === "current");
  const sorted = inOrder(view, current.length ? current : figures), next = sorted[MOST_LABELS]?.figure.value;
  return sorted.slice(0, MOST_LABELS).filter((item) => item.figure.value !== next);
}

function drawRanking(view, { items, figures, measure }) {
  const sorted = inOrder(view, figures), isLowestFirst = view.order !== "highest";
  const rankings = ["current", "coming", "superseded"].map((standing) => {
    const own = sorted.filter((item) => item.reading.standing === standing);
    own.forEach((item, i) => (item.rank = own[i - 1]?.figure.value === item.figure.value ? own[i - 1].rank : i + 1));
    const heading = make("h3", {}, say("counted", { name: say(`ranked_${standing}`), count: own.length }));
    return own.length && make("section", { "data-standing": standing }, heading, rowsOf(own));
  });
  const others = Object.keys(WITHOUT_FIGURE).map((kind) => {
    const own = items.filter((item) => item.kind === kind);
    const heading = make("summary", {}, say("counted", { name: say(`kind_${kind}`), count: own.length }));
    return own.length && make("details", { "data-kind": kind, open: measure ? null : "" }, heading, rowsOf(own));
  });
  const reverse = link({ order: isLowestFirst ? "highest" : null }, { id: "reverse" }, say(isLowestFirst ? "show_highest" : "show_lowest"));
  const title = say(!measure ? "municipalities" : isLowestFirst ? "lowest_first" : "highest_first");
  fill(byId("ranking"), make("div", { class: "bar" }, make("h2", {}, title), measure && reverse), rankings, others);
}

function rowsOf(items) {
  const list = make("ol", {}), more = make("button", { type: "button", class: "more" });
  const extend = (count) => {
    list.append(...items.slice(list.children.length, list.children.length + count).map(rowOf));
    more.hidden = list.children.length === items.length;
    more.textContent = say("show_more", { count: items.length - list.children.length });
  };
  more.onclick = () => extend(MORE_ROWS);
  extend(FIRST_ROWS);
  return make("div", {}, list, more);
}

function rowOf({ area, reading, figure, kind, rank, colour }) {
  const needsWords = kind !== "none" && (kind !== "figure" || reading.has_more);
  const row = link({ town: area.id }, { class: `row ${markClasses(reading)}` },
    make("span", { class: "rank" }, rank && format(rank)),
    make("span", {}, make("span", { class: "name" }, area.name), " ", make("span", { class: "quiet" }, area.prefecture), badges(reading)),
    make("span", { class: "figure" }, figure && [figure.text, make("i", { style: `background:${colour}` })]),
    needsWords && make("span", { class: "words", title: inOneLine(reading) }, inOneLine(reading)));
  row.onmouseenter = () => map?.point(area);
  row.onmouseleave = () => map?.point(null);
  return make("li", {}, row);
}

function inOneLine(reading) {
  const { lines } = reading.wording;
  const enclosed = (clause) => (lines.length > 1 && clause.includes(say("and")) ? say("bracketed", { clause }) : clause);
  return reading.figures[0]?.role === "lowest_cell" ? reading.cells : lines.map(enclosed).join(say("or"));
}

function tipOf(area, warning) {
  const reading = area.reading(warning);
  const figures = reading?.figures.map(({ text, measure }) => make("p", {}, make("b", {}, text), ` ${measure}`)) ?? [];
  const words = figures.length ? figures : [make("p", {}, say(`kind_${reading ? kindWithoutFigure(reading) : "blank"}`))];
  return [make("b", {}, area.name), " ", make("span", { class: "quiet" }, area.prefecture), ...words, ...(reading ? badges(reading) : [])];
}
