"""Drawings of the Morton-hybrid order and of the two recursions."""

from itertools import pairwise, product

from matplotlib.axes import Axes
from matplotlib.figure import Figure
from matplotlib.patches import Patch, Rectangle

CONTAINED = "#a6d4ef"
SCATTERED = "#f6b26b"


def position(index: int, tile: int) -> tuple[int, int]:
    """The row and the column of a Morton-hybrid index."""
    number, inside = divmod(index, tile * tile)
    row, col = divmod(inside, tile)
    for bit in range(number.bit_length()):
        row += tile * ((number >> (2 * bit + 1) & 1) << bit)
        col += tile * ((number >> (2 * bit) & 1) << bit)
    return row, col


def default_cuts(start: int, end: int, tile: int) -> list[int]:
    """The default recursion halves the window until no side exceeds a tile's."""
    if end - start <= tile:
        return [start, end]
    middle = (start + end) // 2
    return default_cuts(start, middle, tile) + default_cuts(middle, end, tile)[1:]


def aligned_cuts(start: int, end: int, tile: int) -> list[int]:
    """The aligned recursion halves the parent, and so cuts where tiles meet."""
    return [start, *range(start // tile * tile + tile, end, tile), end]


def z_curve(side: int = 16, tile: int = 4) -> Figure:
    figure = Figure(figsize=(10, 5.2), layout="constrained")
    order, entries = (figure.add_subplot(1, 2, panel) for panel in (1, 2))
    _draw_tiles(order, side, tile, "Tiles follow each other in Z order")
    _draw_tiles(entries, side, tile, f"Each {tile} × {tile} tile is row-major")
    corners = [position(index, tile) for index in range(0, side * side, tile * tile)]
    order.plot([j + tile / 2 for _, j in corners], [i + tile / 2 for i, _ in corners], color="C0")
    disc = {"boxstyle": "circle", "facecolor": CONTAINED, "edgecolor": "C0"}
    for number, (i, j) in enumerate(corners):
        order.text(j + tile / 2, i + tile / 2, str(number), ha="center", va="center", bbox=disc)
        if (i + j) // tile % 2:
            entries.add_patch(Rectangle((j, i), tile, tile, color=CONTAINED, alpha=0.5, lw=0))
    for index in range(side * side):
        i, j = position(index, tile)
        entries.text(j + 0.5, i + 0.55, str(index), ha="center", va="center", size=7.5)
    return figure


def window_cuts(side: int = 32, tile: int = 8) -> Figure:
    rows, cols = (5, 21), (3, 29)
    figure = Figure(figsize=(10, 5.5), layout="constrained")
    recursions = {
        "Default: halve the window": default_cuts,
        "Aligned: halve the parent": aligned_cuts,
    }
    for panel, (title, cuts) in enumerate(recursions.items(), start=1):
        axes = figure.add_subplot(1, 2, panel)
        _draw_tiles(axes, side, tile, title)
        for (top, bottom), (left, right) in product(
            pairwise(cuts(*rows, tile)), pairwise(cuts(*cols, tile))
        ):
            contained = top // tile == (bottom - 1) // tile and left // tile == (right - 1) // tile
            axes.add_patch(
                Rectangle(
                    (left + 0.2, top + 0.2),
                    right - left - 0.4,
                    bottom - top - 0.4,
                    facecolor=CONTAINED if contained else SCATTERED,
                    edgecolor="0.4",
                )
            )
    key = [
        Patch(color=CONTAINED, label="contained base case: within one tile"),
        Patch(color=SCATTERED, label="scattered base case: across several tiles"),
    ]
    figure.legend(handles=key, loc="outside lower center", ncols=2)
    return figure


def _draw_tiles(axes: Axes, side: int, tile: int, title: str) -> None:
    edges = range(0, side + 1, tile)
    axes.set(xlim=(0, side), ylim=(side, 0), xticks=edges, yticks=edges, aspect=1, title=title)
    axes.set_axisbelow(False)
    axes.grid(color="black", linewidth=1)


FIGURES = (
    ("z_curve", "The Morton-hybrid order of a 16 × 16 matrix", z_curve),
    ("window_cuts", "One window, cut by the default and by the aligned recursion", window_cuts),
)
