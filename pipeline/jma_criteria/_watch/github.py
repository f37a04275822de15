"""The releases kept as a repository's releases, and the notices as its issues, through GitHub's `gh` command."""

import json
import os
import subprocess
from datetime import datetime
from typing import Any

from jma_criteria._model.errors import CriteriaError
from jma_criteria._model.messages import phrase, say
from jma_criteria._model.text import excerpt
from jma_criteria._store.selection import today

from .check import Outcome
from .releases import NOTICE, RECORD, SOURCES, TAG, Release, Releases

_LONGEST_BODY = 65_000
"""GitHub refuses an issue of over 65,536 characters."""
_REMIND_AFTER_IDLE_DAYS = 50
"""After 60 without activity, GitHub switches off the schedules of a public repository."""


class Repository:
    """The one that `gh` chooses: GH_REPO, or that of the current folder."""

    def __init__(self, language: str) -> None:
        self._language = language
        self._about = _ask("repo", "view", *filter(None, [os.environ.get("GH_REPO")]), fields="url,isPrivate,pushedAt")
        listed = _ask("release", "list", "--exclude-drafts", "--limit", "10000", fields="tagName")
        self._tags = {entry["tagName"] for entry in listed if TAG.fullmatch(entry["tagName"])}
        self._issues: list[dict[str, Any]] = []

    def download(self, releases: Releases) -> None:
        """What a comparison needs of the releases that this machine lacks."""
        patterns = [word for name in (SOURCES, RECORD, NOTICE) for word in ("--pattern", name)]
        for tag in sorted(self._tags - set(releases.tags())):
            with releases.adding(tag) as folder:
                _gh("release", "download", tag, "--dir", str(folder), *patterns)

    def publish(self, releases: Releases, outcome: Outcome) -> None:
        """It also finishes what an earlier run could not: a release that is not uploaded, or has no issue."""
        tags = releases.tags()
        pending = [tag for tag in tags if tag not in self._tags]
        self._issues = _ask("issue", "list", "--state", "all", "--limit", "1000", fields="number,title,state")
        for tag in [tag for tag in tags if tag in self._tags][-1:]:
            if not any(tag in issue["title"] for issue in self._issues):
                self._announce(releases.read(tag), releases)
        for tag in pending:
            files = sorted(str(path.absolute()) for path in (releases.folder / tag).iterdir())
            notes = self._shortened((releases.folder / tag / NOTICE).read_text(encoding="utf-8"))
            _gh("release", "create", tag, *files, "--title", tag, "--latest=false", "--notes-file", "-", text=notes)
            self._announce(releases.read(tag), releases)
        if not (outcome.trouble and outcome.release and outcome.release.issue_title):  # or that issue tells of it
            self._keep_open(say(self._language, "watch_title_failed"), outcome.trouble)
        if os.environ.get("GITHUB_EVENT_NAME") == "schedule":
            self._keep_open(say(self._language, "watch_title_idle"), self._reminder())

    def _announce(self, release: Release, releases: Releases) -> None:
        if release.issue_title:
            link = say(self._language, "watch_attached", url=f"{self._about['url']}/releases/tag/{release.tag}")
            notice = (releases.folder / release.tag / NOTICE).read_text(encoding="utf-8")
            self._open(release.issue_title, f"{link}\n\n{notice}")

    def _open(self, title: str, body: str) -> None:
        _gh("issue", "create", "--title", title, "--body-file", "-", text=self._shortened(body))

    def _keep_open(self, title: str, body: str) -> None:
        """One issue for as long as there is something to say, rather than one a day."""
        number = next((str(i["number"]) for i in self._issues if (i["title"], i["state"]) == (title, "OPEN")), None)
        if number and body:
            _gh("issue", "edit", number, "--body-file", "-", text=self._shortened(body))
        elif number:
            _gh("issue", "close", number)
        elif body:
            self._open(title, body)

    def _reminder(self) -> str:
        days = (today() - datetime.fromisoformat(self._about["pushedAt"]).date()).days
        is_due = days >= _REMIND_AFTER_IDLE_DAYS and not self._about["isPrivate"]
        return say(self._language, "watch_idle", days=days) if is_due else ""

    def _shortened(self, body: str) -> str:
        if len(body) <= _LONGEST_BODY:
            return body
        start = body[:_LONGEST_BODY].rpartition("\n")[0]
        return f"{start}\n\n{say(self._language, 'watch_shortened')}\n"


def _ask(*arguments: str, fields: str) -> Any:
    answer = _gh(*arguments, "--json", fields)
    try:
        return json.loads(answer)
    except ValueError:
        raise CriteriaError(phrase("watch_gh_failed", command=" ".join(arguments[:2]), cause=excerpt(answer))) from None


def _gh(*arguments: str, text: str = "") -> str:
    try:
        done = subprocess.run(["gh", *arguments], input=text, capture_output=True, encoding="utf-8", errors="replace")
    except OSError:
        raise CriteriaError(phrase("watch_no_gh")) from None
    if done.returncode:
        cause = excerpt(done.stderr, 500)
        raise CriteriaError(phrase("watch_gh_failed", command=" ".join(arguments[:2]), cause=cause))
    return done.stdout
