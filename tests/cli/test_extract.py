from builders.pages import as_text
from builders.sheets import municipal
from helpers import write_files

GOOD = as_text(municipal())


def test_strict_trips_on_a_warning(command, tmp_path):
    write_files(tmp_path, {"good.txt": GOOD, "odd.txt": GOOD.replace("6.0m", "60m")})
    assert [command("extract", name, "--strict")[0] for name in ("good.txt", "odd.txt")] == [0, 1]
