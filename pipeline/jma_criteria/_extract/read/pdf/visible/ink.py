"""A page rendered with and without its text: did each glyph leave ink, and is all ink accounted for?"""

from collections import defaultdict
from collections.abc import Iterator

import numpy as np
import pypdfium2.raw as raw
from numpy.typing import NDArray

from jma_criteria._extract.read.page.geometry import EMS, Box, Boxes, Mask, centres, overlapping
from jma_criteria._extract.read.pdf.pdfium_engine import Drawn
from jma_criteria._extract.read.pdf.render import Camera, Pixels

_PIXELS_PER_EM = 14
# Differences of brightness, of 255.
_FAINTEST, _FAINTEST_RULE = 16, 6
_STAIN = 90  # paler ink on the paper is a watermark or a tint, and hides nothing
_GROUND_SHARE, _RULE_SHARE = 0.8, 0.2  # of a glyph's box that has its colour, and of a rule that must show
_MOST_RENDERINGS = 6


class Ink:
    def __init__(self, drawn: Drawn, pieces: Boxes) -> None:
        self.drawn, self.strings, self.pieces = drawn, drawn.strings, pieces
        self.boxes, self.paint, self.em = drawn.content.boxes, drawn.content.paint, drawn.content.em
        self.camera = Camera(drawn.page, drawn.frame, _PIXELS_PER_EM / self.em)
        self.ground = self._shoot(set())

    def _shoot(self, shown: set[int]) -> Pixels:
        for index, (handle, mode) in enumerate(zip(self.strings.handles, self.strings.modes.tolist(), strict=True)):
            raw.FPDFTextObj_SetTextRenderMode(handle, mode if index in shown else raw.FPDF_TEXTRENDERMODE_INVISIBLE)
        return self.camera.shoot_in_colour()

    def _window(self, box: NDArray[np.float64], margin: int = 0) -> tuple[slice, slice]:
        return self.camera.window(Box(*box.tolist()), margin)

    def hidden_glyphs(self, tested: Mask, spaces: Mask) -> tuple[Mask, Mask]:
        """Those that do not show, and those of which it cannot be told."""
        owners, hidden = self.drawn.owners, np.zeros(len(tested), bool)
        has_ink = tested & ~spaces
        has_ink[has_ink] = [self.drawn.has_outline(index) for index in np.flatnonzero(has_ink).tolist()]
        for group in self._groups_apart(has_ink):
            change = abs(self._shoot(group) - self.ground)
            for index in np.flatnonzero(has_ink & np.isin(owners, list(group))).tolist():
                window = self._window(self.boxes[index])
                hidden[index] = change[window].max(initial=0) < _FAINTEST or self._has_ground_colour(index)
        return self._with_unrendered(hidden, has_ink, tested & ~has_ink, spaces)

    def _has_ground_colour(self, index: int) -> bool:
        """Its box may hold a sliver of its neighbour's ink, which must not pass for its own."""
        colour = self.strings.colours[owner := self.drawn.owners[index], :3]
        if self.strings.modes[owner] != raw.FPDF_TEXTRENDERMODE_FILL or colour.max() < _STAIN:
            return False
        ground = self.ground[self._window(self.boxes[index])].reshape(-1, 3)
        is_alike = abs(ground[:, ::-1] - colour).max(axis=1) < _FAINTEST
        return bool(len(ground) and is_alike.mean() > _GROUND_SHARE)

    def _groups_apart(self, glyphs: Mask) -> list[set[int]]:
        """Strings that lie on each other are rendered in turns, so that neither passes for the other's ink."""
        owners, tile = self.drawn.owners, self.em / 4
        tiles: defaultdict[int, set[tuple[int, int]]] = defaultdict(set)
        inner = (self.boxes + (np.tile(centres(self.boxes), 2) - self.boxes) / 2)[glyphs] // tile
        for owner, (left, top, right, bottom) in zip(owners[glyphs].tolist(), inner.astype(int).tolist(), strict=True):
            tiles[owner].update((x, y) for x in range(left, right + 1) for y in range(top, bottom + 1))
        groups: list[tuple[set[int], set[tuple[int, int]]]] = []
        for owner, own in tiles.items():
            group = next((group for group in groups if group[1].isdisjoint(own)), None)
            if group is None and len(groups) < _MOST_RENDERINGS:
                groups.append((set(), set()))
            members, taken = group or groups[-1]
            members.add(owner)
            taken.update(own)
        return [members for members, _ in groups]

    def _with_unrendered(self, hidden: Mask, has_ink: Mask, others: Mask, spaces: Mask) -> tuple[Mask, Mask]:
        """Spaces, and glyphs whose font this machine lacks, go by their colour, their covers and their fellows."""
        owners, untold = self.drawn.owners, np.zeros(len(hidden), bool)
        order = np.arange(len(self.paint))
        kinds = np.array([piece.kind for piece in self.paint])
        thick = order[(self.pieces[:, 2:] - self.pieces[:, :2]).min(axis=1) > EMS.thickness * self.em]
        is_later = thick >= self.strings.paint_below[owners, None]
        covers = overlapping(np.tile(centres(self.boxes), 2), self.pieces[thick]) & is_later
        is_filled, is_pictured = (covers[:, kinds[thick] == kind].any(axis=1) for kind in ("fill", "picture"))
        situations = list(zip((self.strings.layers[owner] for owner in owners), is_filled, is_pictured, strict=True))
        rendered = {situations[index] for index in np.flatnonzero(has_ink)}
        shown = {situations[index] for index in np.flatnonzero(has_ink & ~hidden)}
        for index in np.flatnonzero(others).tolist():
            owner, situation = owners[index], situations[index]
            colour, layer = self.strings.colours[owner], self.strings.layers[owner]
            ground = self.ground[self._window(self.boxes[index])].reshape(-1, 3)
            paper = np.median(ground, axis=0)[::-1] if len(ground) else 255
            is_faint = abs(colour[:3] - paper).max() * colour[3] / 255 < _FAINTEST
            hidden[index] = is_faint or (situation not in shown if situation in rendered else is_filled[index])
            untold[index] = situation not in rendered and ("?" in layer or is_pictured[index])
        return hidden, untold & ~spaces

    def shown_paint(self) -> Mask:
        """All but the lines that leave no ink, as in a layer that is switched off."""
        sizes = self.pieces[:, 2:] - self.pieces[:, :2]
        shown = np.ones(len(sizes), bool)
        for index in np.flatnonzero((sizes.min(axis=1) < EMS.thickness * self.em) & (sizes.max(axis=1) > self.em)):
            if not self.paint[index].white:
                strip = self.ground[self._window(self.pieces[index], 2)]
                across = int(sizes[index, 0] < sizes[index, 1])
                contrast = np.ptp(strip, axis=across).max(axis=1) if strip.size else np.zeros(1)
                shown[index] = (contrast > _FAINTEST_RULE).mean() > _RULE_SHARE
        return shown

    def stains(self, glyphs: Mask, stamps: list[Box]) -> Iterator[Box]:
        """Ink that is neither text nor rule: over a glyph, or wherever a picture or a drawing lies."""
        grey = self.ground.min(axis=2)
        watched = np.zeros(grey.shape, bool)
        foreign = [box for box, p in zip(self.pieces, self.paint, strict=True) if p.kind in ("picture", "drawing")]
        for box in [*foreign, *np.array(stamps)]:
            watched[self._window(box)] = True
        for box in self.boxes[glyphs] + np.array([1, 2, -1, -2]) * EMS.touch * self.em:
            watched[self._window(box)] = True
        is_dark = grey < 255 - _STAIN
        if not (is_dark & watched).any():
            return
        for box, piece in zip(self.pieces, self.paint, strict=True):
            if piece.kind == "fill" or (piece.kind == "stroke" and min(box[2:] - box[:2]) < EMS.snap * self.em):
                is_rule = min(box[2:] - box[:2]) < EMS.thickness * self.em
                watched[self._window(box, 2)] &= not is_rule
        side = max(round(self.em * self.camera.scale), 2)
        stained = is_dark & watched & ~_in_long_run(is_dark, 3 * side // 2) & ~_in_long_run(is_dark.T, 3 * side // 2).T
        ys, xs = stained.nonzero()
        tiles = ys // side * grey.shape[1] + xs // side
        for tile, count in zip(*np.unique(tiles, return_counts=True), strict=True):
            if count >= side / 2:
                own = tiles == tile
                edges = xs[own].min(), ys[own].min(), xs[own].max() + 1, ys[own].max() + 1
                yield Box(*(float(edge) / self.camera.scale for edge in edges))


def _in_long_run(pixels: Mask, length: int) -> Mask:
    """Down the columns: the rules and fills of a picture."""
    sums = np.cumsum(np.pad(pixels, ((1, 0), (0, 0))), axis=0, dtype=np.int32)
    starts = np.pad(sums[length:] - sums[:-length] == length, ((length, length - 1), (0, 0)))
    sums = np.cumsum(starts, axis=0, dtype=np.int32)
    within: Mask = (sums[length:] > sums[:-length])[: len(pixels)]
    return within
