import numpy as np

from ..page import Page, number
from ..record import Column, Record

BASELINES = {"default": "shifts", "default_table": "table", "default_pdep": "PDEP"}


def improvement(record: Record, baseline: str = "default", variant: str = "aligned") -> Column:
    """The paper's measure: the percentage of the baseline's time that the variant saves."""
    return np.asarray(100 * (1 - record[f"{variant}_seconds"] / record[f"{baseline}_seconds"]))


def classes(record: Record) -> list[tuple[float, Record]]:
    """The products by their percentage increase in base-case calls, least first."""
    increase = 100 * (record["aligned_calls"] / record["default_calls"] - 1)
    rounded = np.floor(100 * increase + 0.5) / 100  # Halves go up, as in the paper's 3.13.
    return [(float(value), record.select(rounded == value)) for value in np.unique(rounded)]


def write(record: Record, page: Page) -> None:
    page.heading("The paper's table")
    volumes = record["m"] * record["n"] * record["k"]
    page.paragraph(
        f"{len(record)} products of windows over GF(2), on one thread, in tiles of side "
        f"{record['tile'][0]}. **The geometries are ours**, since the paper does not publish its "
        f"own. They have {volumes.min():,} to {volumes.max():,} multiply-adds each. Improvement is "
        "the percentage of the default's time that the aligned recursion saves, with the default "
        "encoding by shifts. The paper's figures are from a Pentium 4."
    )
    by_class = classes(record)
    page.table(
        ["% inc. in calls", "% of exp.", "Avg. imp.", "Min. imp.", "Max. imp."]
        + [f"Paper: {name}" for name in ("% of exp.", "avg.", "min.", "max.")],
        [_table_row(increase, rows, len(record)) for increase, rows in by_class],
    )

    page.heading("By index kernel, and the tuned variant", level=3)
    page.paragraph(
        "Mean improvement in percent, with the least and the greatest. The tuned variant has other "
        "arithmetic, so its column is no test of the paper's claim."
    )
    page.table(
        ["% inc. in calls"]
        + [f"Aligned over default ({kernel})" for kernel in BASELINES.values()]
        + ["Tuned over default (shifts)"],
        [
            [label]
            + [_summary(improvement(rows, baseline)) for baseline in BASELINES]
            + [_summary(improvement(rows, variant="tuned"))]
            for label, rows in [*((f"{inc:g}", rows) for inc, rows in by_class), ("all", record)]
        ],
    )
    variants = {name: f"default ({kernel})" for name, kernel in BASELINES.items()}
    page.table(
        ["Variant", "ns for a multiply-add: median", "least", "greatest"],
        [
            [
                label,
                *map(number, np.quantile(1e9 * record[f"{name}_seconds"] / volumes, [0.5, 0, 1])),
            ]
            for name, label in (variants | {"aligned": "aligned", "tuned": "tuned"}).items()
        ],
    )
    _draw(by_class, page)


def _table_row(increase: float, rows: Record, total: int) -> list[str]:
    saved = improvement(rows)
    ours = [100 * len(rows) / total, saved.mean(), saved.min(), saved.max()]
    published = [rows[f"published_{name}"][0] for name in ("share", "mean", "min", "max")]
    cells = zip(ours + published, [1, 2, 2, 2] * 2, strict=True)
    return [f"{increase:g}"] + ["–" if np.isnan(x) else f"{x:.{places}f}" for x, places in cells]


def _summary(percentages: Column) -> str:
    if np.isnan(percentages).any():
        return "–"
    return f"{percentages.mean():.2f} ({percentages.min():.2f} to {percentages.max():.2f})"


def _draw(by_class: list[tuple[float, Record]], page: Page) -> None:
    with page.figure("paper", "Improvement against the increase in calls", height=4.6) as (axes,):
        place = np.concatenate([np.full(len(rows), x) for x, (_, rows) in enumerate(by_class)])
        for shift, (baseline, kernel) in zip((-0.25, 0, 0.25), BASELINES.items(), strict=True):
            saved = np.concatenate([improvement(rows, baseline) for _, rows in by_class])
            axes.plot(place + shift, saved, ".", alpha=0.5, label=f"default by {kernel}")
        mean, low, high = (
            np.array([rows[f"published_{name}"][0] for _, rows in by_class])
            for name in ("mean", "min", "max")
        )
        ticks = range(len(by_class))
        axes.errorbar(ticks, mean, [mean - low, high - mean], fmt="k_", label="the paper")
        axes.set_xticks(ticks, [f"{increase:g}" for increase, _ in by_class], rotation=45)
        axes.set(xlabel="increase in base-case calls (%)", ylabel="time saved by aligned (%)")
