"""In place of GitHub's `gh`: a repository that is the folder in FAKE_GITHUB. It takes only flags that `gh` has."""

import argparse
import json
import os
import shutil
import sys
from pathlib import Path

home = Path(os.environ["FAKE_GITHUB"])
state = json.loads((home / "state.json").read_bytes())
FLAGS = {
    "repo view": "--json",
    "release list": "--json --limit",
    "release download": "--dir --pattern",
    "release create": "--title --notes-file --latest",
    "issue list": "--json --limit --state",
    "issue create": "--title --body-file",
    "issue edit": "--body-file",
    "issue close": "",
}
command = " ".join(sys.argv[1:3])
parser = argparse.ArgumentParser(allow_abbrev=False)
parser.add_argument("words", nargs="*")
parser.add_argument("--exclude-drafts", action="store_true")
for flag in FLAGS[command].split():
    parser.add_argument(flag, action="append" if flag == "--pattern" else "store", required=True)
given = parser.parse_args(sys.argv[3:])
body = sys.stdin.buffer.read().decode()
if command in state["failing"]:
    sys.exit("HTTP 502: Bad Gateway")
if len(body) > 65_536:
    sys.exit("Body is too long")


def fields(entry):
    return {name: entry[name] for name in given.json.split(",")}


if command == "repo view":
    print(json.dumps(fields(state["about"])))
elif command == "release list":
    print(json.dumps([fields({"tagName": path.name}) for path in home.iterdir() if path.is_dir()]))
elif command == "release download":
    for name in given.pattern:
        shutil.copy(home / given.words[0] / name, given.dir)
elif command == "release create":
    (home / given.words[0]).mkdir()
    for path in given.words[1:]:
        shutil.copy(path, home / given.words[0])
elif command == "issue list":
    print(json.dumps(list(map(fields, state["issues"]))))
elif command == "issue create":
    state["issues"].append({"number": len(state["issues"]) + 1, "title": given.title, "body": body, "state": "OPEN"})
else:
    state["issues"][int(given.words[0]) - 1] |= {"body": body} if command == "issue edit" else {"state": "CLOSED"}
(home / "state.json").write_text(json.dumps(state))
