// The view is the address's fragment, so each has its own link, and Back works.
const MOST_MATCHES = 10;
const prefectures = [...new Set(areas.map((area) => area.prefecture).filter(Boolean))];
const offered = warnings.filter((warning) => areas.some((area) => area.reading(warning)));
const withFigures = offered.filter((warning) => areas.some((area) => area.reading(warning)?.figures.length));
const firstWarning = withFigures.find((warning) => warning.is_first) ?? withFigures[0] ?? offered[0];
let shown = null, clicked = null;

function currentView() {
  const given = Object.fromEntries(new URLSearchParams(location.hash.slice(1)));
  return {
    ...given,
    warning: offered.find((warning) => warning.name === given.warning) ?? firstWarning,
    prefecture: prefectures.includes(given.prefecture) ? given.prefecture : null,
    town: areas.find((area) => area.id === given.town),
  };
}

function addressWith(changes) {
  const parameters = new URLSearchParams(location.hash.slice(1));
  parameters.set("warning", shown.warning.name);
  for (const [name, value] of Object.entries(changes)) value ? parameters.set(name, value) : parameters.delete(name);
  return `#${parameters}`;
}

const link = (changes, attributes, ...children) => make("a", { href: addressWith(changes), ...attributes }, ...children);
const go = (changes) => (location.hash = addressWith(changes));

// A town is always in the picture: a filter or a measure that would leave it out gives way.
const choosing = (area) => ({
  town: area.id,
  prefecture: shown.prefecture && area.prefecture,
  measure: measureFor(area.reading(shown.warning), shown.measure),
});

const map = byId("map") && createMap(byId("map"), {
  onChoose: (area) => go(choosing((clicked = area))),
  describe: (area) => tipOf(area, shown.warning),
});

function render() {
  const before = shown, view = (shown = currentView()), found = survey(view);
  view.measure = found.measure;
  byId("warning").value = view.warning.name;
  byId("prefecture").value = view.prefecture ?? "";
  drawOverview(view, found);
  byId("ranking").hidden = Boolean(view.town);
  byId("town").hidden = !view.town;
  if (view.town) drawTown(view);
  else drawRanking(view, found);
  const isNewTown = view.town !== before?.town;
  if (!before || view.prefecture !== before.prefecture || (isNewTown && !view.town)) map?.show(found.inScope);
  map?.choose(view.town, isNewTown && view.town !== clicked);
  clicked = null;
  if (isNewTown || view.warning !== before?.warning) byId("panel").scrollTop = 0;
  if (isNewTown && view.town) {
    byId("town").focus({ preventScroll: true });
    byId("panel").scrollIntoView();
  }
}

const folded = (text) => text.normalize("NFKC").toLowerCase().replace(/[ヶヵ]/g, "ケ");

// The words may come in any order, and a prefecture may be joined to the name.
function matchesOf(query) {
  const words = folded(query).split(/[\s,、]+/).filter(Boolean), last = words.at(-1);
  const score = (area) => Math.max(...[area.name, area.english ?? ""].map(folded).map((name) =>
    Number(name === last) + Number(name.startsWith(last)) + Number(name.includes(last))));
  const textOf = (area) => folded(`${area.prefecture ?? ""}${area.name} ${area.english ?? ""} ${area.about}`);
  return areas.filter((area) => words.every((word) => textOf(area).includes(word))).sort((a, b) => score(b) - score(a));
}

function setUpSearch() {
  const input = byId("search"), list = byId("matches");
  let active = 0;
  const options = () => [...list.querySelectorAll("a")];
  const highlight = (position) => {
    active = (position + options().length) % options().length || 0;
    options().forEach((option, i) => option.setAttribute("aria-selected", i === active));
    input.setAttribute("aria-activedescendant", options()[active]?.id ?? "");
  };
  const open = (isOpen) => {
    list.hidden = !isOpen;
    input.setAttribute("aria-expanded", isOpen);
  };
  const option = (area, i) => link(choosing(area), { role: "option", id: `match-${i}` },
    area.name, " ", make("span", { class: "quiet" }, [area.prefecture, area.english].filter(Boolean).join(" · ")));
  input.oninput = input.onfocus = () => {
    open(Boolean(input.value.trim()));
    if (list.hidden) return;
    const found = matchesOf(input.value), rest = found.length - MOST_MATCHES;
    const remark = !found.length ? say("no_match") : rest > 0 && say("more_matches", { count: rest });
    const lines = [...found.slice(0, MOST_MATCHES).map(option), remark && make("span", { class: "quiet" }, remark)];
    fill(list, lines.filter(Boolean).map((line) => make("li", { role: "presentation" }, line)));
    highlight(0);
  };
  input.onkeydown = (event) => {
    const move = { ArrowDown: 1, ArrowUp: -1 }[event.key];
    if (event.isComposing || !move) return;
    event.preventDefault();
    highlight(active + move);
  };
  input.onblur = () => open(false);
  list.onmousedown = (event) => event.preventDefault();
  list.onclick = () => {
    input.value = "";
    input.blur();
  };
  byId("controls").onsubmit = (event) => {
    event.preventDefault();
    if (!list.hidden) options()[active]?.click();
  };
}

function setUpMenus() {
  const option = (value, words) => make("option", { value }, words);
  const tiers = [...new Set(offered.map((warning) => warning.tier))];
  fill(byId("warning"), tiers.map((tier) => make("optgroup", { label: tier }, offered.filter((w) => w.tier === tier)
    .map((warning) => option(warning.name, [warning.name, warning.english].filter(Boolean).join(" · "))))));
  fill(byId("prefecture"), option("", say("everywhere")), prefectures.map((name) => option(name, name)));
  byId("warning").onchange = ({ target }) =>
    go({ warning: target.value, measure: shown.town && measureFor(shown.town.reading(warningNamed(target.value))) });
  byId("prefecture").onchange = ({ target }) => go({ prefecture: target.value, town: null, tab: null });
}

// The page does not change when an edition that it knows of takes effect, so it says that it is out of date.
if (data.stale_on && Date.now() >= Date.parse(`${data.stale_on}T00:00+09:00`)) {
  byId("stale").textContent = say("stale", { day: data.stale_on });
  byId("stale").hidden = false;
}
setUpMenus();
setUpSearch();
addEventListener("hashchange", render);
render();
