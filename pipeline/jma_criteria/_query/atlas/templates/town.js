// One municipality: all its criteria, with their sources, and its history.
const MOST_OPEN_CHANGES = 8;

function drawTown(view) {
  const area = view.town, isHistory = view.tab === "history";
  const tab = (name, isCurrent, value) => link({ tab: value }, { id: `tab-${name}`, "aria-current": isCurrent }, say(name));
  fill(byId("town"),
    make("div", { class: "bar" }, make("h2", {}, titleOf(area)), link({ town: null, tab: null }, { id: "back" }, say("back"))),
    make("p", { class: "quiet" }, area.about),
    area.notices.map((notice) => make("p", { class: "notice" }, notice)),
    make("nav", { class: "tabs" }, tab("criteria", !isHistory, null), tab("history", isHistory, "history")),
    isHistory ? historyOf(area) : criteriaOf(area, view.warning));
}

function criteriaOf(area, chosen) {
  const others = warnings.filter((warning) => warning !== chosen && area.reading(warning));
  const tiers = [...new Set(others.map((warning) => warning.tier))];
  const hasFigure = (warning) => Number(area.reading(warning).figures.length > 0);
  others.sort((a, b) => hasFigure(b) - hasFigure(a));
  return [
    area.reading(chosen) && criterionOf(area, chosen, true),
    make("p", { class: "quiet" }, say("any_line")),
    ...tiers.flatMap((tier) => [
      make("h3", {}, tier),
      ...others.filter((warning) => warning.tier === tier).map((warning) => criterionOf(area, warning, false)),
    ]),
    area.notes.length && make("h3", {}, say("loose_notes")),
    ...area.notes.map((note) => make("p", { class: "quiet" }, note)),
  ];
}

// With `other`, what that wording lacks stands out.
function linesOf({ lines, notes }, other) {
  const marked = (text, others) => (others && !others.includes(text) ? make("mark", {}, text) : text);
  return make("div", {},
    make("ul", { class: "lines" }, lines.map((line) => make("li", {}, marked(line, other?.lines)))),
    notes.map((note) => make("p", { class: "quiet" }, marked(note, other?.notes))));
}

function criterionOf(area, warning, isChosen) {
  const { reading, source, path } = area.criteria.get(warning.name);
  const standing = [
    reading.valid_from && say("valid_from", { day: reading.valid_from }),
    reading.superseded_on && say("until", { day: reading.superseded_on }),
    reading.region && say("from_region", { region: reading.region }),
  ];
  const attributes = { class: `criterion ${isChosen ? "chosen" : ""} ${markClasses(reading)}`, "data-warning": warning.name };
  return make("section", attributes,
    make("h4", {}, link({ warning: warning.name, measure: measureFor(reading) }, {}, titleOf(warning)), badges(reading)),
    linesOf(reading.wording),
    reading.cells && make("p", {}, reading.cells),
    reading.remarks.map((remark) => make("p", { class: "quiet" }, remark)),
    reading.doubt?.map((cause) => make("p", { class: "cause" }, cause)),
    reading.set_aside != null && make("div", { class: "notice" }, say("set_aside"), linesOf(reading.set_aside)),
    make("details", { open: isChosen ? "" : null },
      make("summary", {}, say("source")),
      source?.texts.map((text) => make("blockquote", { lang: "ja" }, text || say("blank_cell"))),
      make("p", {}, [path, source?.place].filter(Boolean).join(" · ")),
      make("p", {}, standing.filter(Boolean).join(" · "))));
}

// An edition lists what it changed: the warning, and its wording before and after.
function historyOf(area) {
  const editions = area.history.map(({ day, scheme, is_coming, changes }, position) => {
    const summary = say(!position ? "first_edition" : changes.length ? "changes" : "no_changes", { count: changes.length });
    const isOpen = changes.length <= MOST_OPEN_CHANGES;
    return make("section", { class: "edition" },
      make("h3", {}, day ?? say("undated"), " ", make("span", { class: "quiet" }, scheme), is_coming && badge("coming")),
      changes.length
        ? make("details", { open: isOpen ? "" : null }, make("summary", {}, summary), changes.map(changeOf))
        : make("p", { class: "quiet" }, summary));
  });
  return [...editions.reverse(), make("p", { class: "quiet edition" }, say("history_scope"))];
}

function changeOf({ warning, before, after }) {
  const step = (name, wording, other) => {
    const isDoubtful = wording?.isDoubtful;
    return make("div", { class: `step ${name} ${isDoubtful ? "is-doubtful" : ""}` },
      make("span", { class: "quiet" }, say(name)),
      make("div", {}, wording == null ? say("not_listed") : linesOf(wording, other), isDoubtful && badge("doubtful")));
  };
  return make("div", { class: "criterion" }, make("h4", {}, titleOf(warningNamed(warning))), step("before", before, after), step("after", after, before));
}
