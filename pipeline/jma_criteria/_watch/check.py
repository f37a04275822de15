"""One look at JMA's site."""

from collections.abc import Sequence
from dataclasses import dataclass, field
from pathlib import Path

from jma_criteria._diff import compare
from jma_criteria._diff.changes import Diff
from jma_criteria._diff.report import render, write_reports
from jma_criteria._extract.run import run_extract
from jma_criteria._extract.run.options import Options
from jma_criteria._fetch import Fetched, fetch
from jma_criteria._fetch.archive import Archive
from jma_criteria._model.errors import CriteriaError
from jma_criteria._model.messages import message_of, say, translated
from jma_criteria._model.text import excerpt, printable
from jma_criteria._store.selection import Selection
from jma_criteria._store.succession import load_sheets

from .releases import Release, Releases

_MOST_LINES = 30
_LONGEST_LINE = 300


@dataclass(frozen=True, kw_only=True)
class Settings:
    folder: Path
    also: Sequence[Path]
    """Further inputs of both sides, such as corrections."""
    base_url: str | None
    only: Sequence[str]
    delay: float | None
    jobs: int | None
    language: str


@dataclass
class Outcome:
    status: int = 0
    """As the command's: 1 if a part failed, and 2 if nothing could be compared."""
    trouble: str = ""
    """What failed, in Markdown."""
    news: str = ""
    """What changed, in Markdown."""
    release: Release | None = None
    """The one that this run kept."""

    @property
    def notice(self) -> str:
        return self.trouble + self.news


@dataclass
class _Comparison:
    text: str
    is_news: bool
    failures: Sequence[str]
    attachments: list[Path] = field(default_factory=list)


def check(settings: Settings, releases: Releases) -> Outcome:
    language = settings.language
    options = Options(jobs=settings.jobs, language=language)
    try:
        fetched = _fetch(settings, releases)
    except CriteriaError as error:
        return Outcome(2, _section(language, "watch_fetch_failed", [message_of(error)]))
    lacking = [*fetched.failures, *fetched.gaps]
    if not fetched.offered:
        return Outcome(2, _section(language, "watch_fetch_failed", lacking))
    outcome = Outcome(int(bool(lacking)), _section(language, "watch_fetch_partial", lacking))
    last = next(releases.newest_first(), None)
    base = next((release for release in releases.newest_first() if release.is_compared), None)
    release = _as_fetched(fetched, last, releases.next_tag(), settings.only)
    is_new = not last or (release.files, release.offered) != (last.files, last.offered) or bool(releases.unkept())
    if not is_new and last == base:
        return outcome
    try:
        comparison = _compare(settings, options, releases, base)
    except CriteriaError as error:
        outcome.status = 2
        outcome.trouble += _section(language, "watch_compare_failed", [message_of(error)])
        if is_new:  # JMA may have replaced these files by the next run
            releases.keep(release, outcome.notice, [])
        return outcome
    outcome.release = _add_comparison(outcome, comparison, release, base, language)
    releases.keep(outcome.release, outcome.notice or say(language, "watch_same_criteria"), comparison.attachments)
    return outcome


def _add_comparison(
    outcome: Outcome, comparison: _Comparison, release: Release, base: Release | None, language: str
) -> Release:
    """The release gets a title if it deserves an issue."""
    withdrawn = sorted(set(base.offered) - set(release.offered)) if base else []
    is_news = comparison.is_news or bool(withdrawn)
    key = "watch_title_unread" if not is_news else "watch_title_partial" if outcome.trouble else "watch_title"
    title = say(language, key, tag=release.tag) if is_news or comparison.failures else None
    if comparison.failures:
        outcome.status = 1
        outcome.trouble += _section(language, "watch_unread", comparison.failures)
    if is_news or not base:
        outcome.news = _section(language, "watch_withdrawn", withdrawn) + comparison.text
    return release._replace(is_compared=True, issue_title=title)


def _fetch(settings: Settings, releases: Releases) -> Fetched:
    """It does not resume: a file that yesterday's run dealt with may have changed since."""
    out = releases.downloads.parent
    return fetch(out, base_url=settings.base_url, only=settings.only, delay=settings.delay, resume=False)


def _as_fetched(fetched: Fetched, last: Release | None, tag: str, only: Sequence[str]) -> Release:
    """A file counts as withdrawn only after a fetch that saw as much of the site as the last one did."""
    files = sorted({record.path for record in Archive(fetched.folder).records.values()})
    offered, gaps = set(fetched.offered), list(map(str, fetched.gaps))
    if last and (fetched.failures or set(gaps) - set(last.gaps) or sorted(only) != last.only):
        offered.update(last.offered)
    return Release(tag, files, sorted(offered), sorted(only), gaps)


def _compare(settings: Settings, options: Options, releases: Releases, base: Release | None) -> _Comparison:
    """The old side is read again, so that a new version of this package is not taken for a change at JMA."""
    new, previous = settings.folder / "normalized", settings.folder / "previous"
    summary = run_extract([releases.downloads, *settings.also], new, options)
    tables = [*sorted(new.glob("*.parquet")), *new.glob("datapackage.json"), *new.glob("atlas.html")]
    if not base:
        return _Comparison(say(settings.language, "watch_first", count=summary.sheets), False, summary.failures, tables)
    releases.unpack(base.tag, previous / "jma")
    run_extract([previous / "jma", *settings.also], previous / "normalized", options)
    diff = compare(Selection(previous / "normalized"), Selection(new))
    reports = render(diff, settings.language)
    paths = write_reports(reports, settings.folder / "diff")
    backdated = _section(settings.language, "watch_backdated", _backdated(previous / "jma", releases.downloads, new))
    is_news = _is_news(diff) or bool(backdated)
    return _Comparison(backdated + reports["diff.md"], is_news, summary.failures, [*paths, *tables])


def _backdated(before: Path, after: Path, tables: Path) -> list[str]:
    """Files replaced by one of an earlier date. The later stays in force, so the comparison shows no change."""
    oldest_first = sorted((sheet.as_of, sheet.sha256) for sheet in load_sheets(tables).values() if sheet.as_of)
    dates = {sha256: day for day, sha256 in oldest_first}
    earlier, lines = Archive(before).records, []
    for url, record in Archive(after).records.items():
        was, now = dates.get(earlier[url].sha256) if url in earlier else None, dates.get(record.sha256)
        if was and now and now < was:
            lines.append(f"{record.path}: {was} → {now}")
    return lines


def _is_news(diff: Diff) -> bool:
    """A new date is news, though it passes the gates. A file that was only saved again is none."""
    areas = diff.coverage
    dated_anew = areas.reissued or areas.backdated or areas.files_not_in_force
    return bool(diff.tripped(["any", "coverage"]) or areas.gained or dated_anew)


def _section(language: str, key: str, lines: Sequence[str]) -> str:
    """The lines hold words from the site, so they go in a code block, where nothing is markup."""
    if not lines:
        return ""
    shown = [excerpt(printable(translated(line, language)), _LONGEST_LINE) for line in lines[:_MOST_LINES]]
    shown += [say(language, "watch_more", count=len(lines) - _MOST_LINES)] * (len(lines) > _MOST_LINES)
    block = "\n".join(shown).replace("`", "'").replace("##[", "## [")
    return f"{say(language, key)}\n\n```text\n{block}\n```\n\n"
