import ast
import re
import shutil
from string import Formatter

import pytest
from builders.pages import as_text
from builders.sheets import municipal, regional, three_regions
from helpers import ROOT, SAMPLES, write_files

from jma_criteria._model.data import FOLDER, toml
from jma_criteria._model.messages import all_messages

MESSAGES = all_messages()
# Names of commands, flags, files and units stay as they are.
NOT_ENGLISH = re.compile(r"jma-criteria \w+|--[\w-]+( ja)?|\S*[./]\S*|hPa|normalized|[a-z]+(?:_[a-z]+)+")
HALF_WIDTH_IN_A_SENTENCE = re.compile(r"[ぁ-ヶ一-鿿](?:, |: | ?\()")


def english_in(text):
    return re.findall("[A-Za-z]{4,}", NOT_ENGLISH.sub("", text))


def test_both_languages_take_the_same_fields():
    def fields(template):
        return {name for _, name, _, _ in Formatter().parse(template) if name}

    assert [key for key, entry in MESSAGES.items() if fields(entry["en"]) != fields(entry["ja"])] == ["credit"]


def test_japanese_messages_have_japanese_punctuation():
    faulty = [key for key, entry in MESSAGES.items() if HALF_WIDTH_IN_A_SENTENCE.search(entry["ja"])]
    assert faulty == ["column_message"]  # a heading of the export, on which programs may rely


def test_no_two_files_of_messages_share_a_key():
    keys = [key for file in (FOLDER / "messages").iterdir() for key in toml(f"messages/{file.stem}")]
    assert sorted(keys) == sorted(MESSAGES)


def test_every_message_that_the_code_names_exists():
    calls = (
        node
        for path in (ROOT / "pipeline").rglob("*.py")
        for node in ast.walk(ast.parse(path.read_bytes()))
        if isinstance(node, ast.Call) and getattr(node.func, "id", "") in ("phrase", "say")
    )
    keys = {
        key.value for call in calls for key in call.args[call.func.id == "say" :][:1] if isinstance(key, ast.Constant)
    }
    assert keys - MESSAGES.keys() == set() != keys


@pytest.mark.parametrize(
    "line", ["show 釜石市", "show 岩手県", "show 旭河市", "diff", "review", "export --out a.xlsx", "extract"]
)
def test_a_commands_output_is_japanese(command, samples, tmp_path, line):
    write_files(tmp_path / "raw", {path.name: path.read_bytes() for path in SAMPLES})
    shutil.copytree(samples.folder, tmp_path / "normalized")
    _, out, errors = command(*line.split(), "--lang", "ja")
    assert english_in(out + errors) == [] != re.findall("[ぁ-ん]", out + errors)
    assert re.findall(r"[件行], |件 \(|[ぁ-ヶ一-鿿]: | \[[ぁ-ヶ一-鿿]", out + errors) == []


def test_findings_are_japanese_too(extracted):
    damaged = as_text(municipal()).replace("6.0m", "6.Om").replace("\t雷\t", "\t竜巻\t").replace("2.5m", "25m")
    findings = extracted({"a": damaged, "b": as_text(regional(three_regions()))[:-40], "c": ""}).rows("findings")
    assert len({finding["rule"] for finding in findings}) > 5
    assert [word for finding in findings for word in english_in(finding["message_ja"])] == []


def test_the_report_names_no_ids(command, tmp_path):
    command("extract", *SAMPLES, "--lang", "ja")
    text = (tmp_path / "normalized/diff.md").read_text(encoding="utf-8")
    assert "危険警報" in text
    assert "urgent_warning" not in text


def test_help_follows_the_language(command, capsys):
    with pytest.raises(SystemExit):
        command("evaluate", "--help", "--lang", "ja")
    out = capsys.readouterr().out
    assert out.startswith("使い方：jma-criteria evaluate")
    assert "観測値が基準に達した日を調べる" in out
    assert re.findall("arguments|options|message", out) == []
