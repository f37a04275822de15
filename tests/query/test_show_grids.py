from builders.grids import attachment

TAKAMATSU, A, B = 3720100, 51332789, 51332799


SURFACE = [(TAKAMATSU, A, 40, 30, 20, 10), (TAKAMATSU, B, 41, 31, "－", -1)]


def test_show_gives_the_range(extracted, command):
    out = extracted({"a": attachment("1-1", SURFACE)})
    assert "surface rain index: 40 to 41 in 2 cells" in command("show", "高松市", "--data", out.folder)[1]
