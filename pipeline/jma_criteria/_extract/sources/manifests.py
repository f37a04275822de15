"""JMA replaces a file in place, and may keep its date. `fetch`'s manifests say which content came later."""

import json
from collections import defaultdict
from collections.abc import Iterable, Iterator
from contextlib import suppress
from datetime import UTC, datetime
from pathlib import Path


class Downloads:
    def __init__(self, manifests: Iterable[Path]) -> None:
        self._positions: defaultdict[str, dict[str, int]] = defaultdict(dict)
        """For each hash and address, the last time that the address gave that content."""
        records = sorted((record for path in manifests for record in _records(path)), key=lambda record: record[0])
        for position, (_, url, sha256) in enumerate(records):
            self._positions[sha256][url] = position

    def history(self, sha256: str) -> dict[str, int]:
        """All that `replaces` knows of one content."""
        return self._positions.get(sha256, {})

    def replaces(self, later: str, earlier: str) -> bool:
        """By their hashes. Files from different addresses have no order."""
        new, old = self.history(later), self.history(earlier)
        shared = new.keys() & old.keys()
        return bool(shared) and all(new[url] > old[url] for url in shared)


def _records(manifest: Path) -> Iterator[tuple[datetime, str, str]]:
    """A line that cannot be read gives no order, and its file is then in conflict like any other."""
    with suppress(OSError):
        for line in manifest.read_bytes().splitlines():
            with suppress(ValueError, TypeError, KeyError):
                record = json.loads(line)
                time = datetime.fromisoformat(record["fetched_at"])
                yield time if time.tzinfo else time.replace(tzinfo=UTC), str(record["url"]), str(record["sha256"])
