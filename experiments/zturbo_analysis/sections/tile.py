from ..page import Page, log_ratios, log_ticks, prime
from ..record import Record
from ..spread import Spread


def write(record: Record, page: Page) -> None:
    page.heading("Tile size")
    page.paragraph("Milliseconds on one thread, against the side T of a tile.")
    tiles = sorted(set(record["tile"].tolist()))
    page.table(
        ["Operation", "Variant", "p", "n", *(f"T = {tile}" for tile in tiles)],
        [
            [operation, variant, prime(p), n]
            + [Spread.of(rows.where(tile=tile)).times(1e3).text() for tile in tiles]
            for (operation, variant, p, n), rows in record.groups(
                "operation", "variant", "modulus", "n"
            )
        ],
    )

    kinds = list(record.groups("operation", "variant"))
    with page.figure("tile", "Time against the tile size", len(kinds)) as panels:
        for axes, ((operation, variant), kind) in zip(panels, kinds, strict=True):
            for (p,), rows in kind.groups("modulus"):
                relative = Spread.of(rows).times(1 / rows["wall_seconds"].min())
                relative.plot(axes, rows["tile"], f"p = {prime(p)}")
            log_ticks(axes, kind["tile"])
            log_ratios(axes)
            axes.tick_params("x", labelrotation=45)
            axes.set(title=f"{operation}, {variant}", xlabel="T", ylabel="time / best time")
