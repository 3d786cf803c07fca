import numpy as np

from ..page import Page, log_ratios, log_ticks, prime
from ..record import Column, Record
from ..spread import Spread


def predicted_speedup(metered: Record, one_thread_seconds: float) -> tuple[Column, Column]:
    """Bounds for a greedy scheduler: the time lies between max(W / P, S) and W / P + S."""
    share = metered["wall_seconds"] / metered["threads"]
    span = metered["span_seconds"]
    return one_thread_seconds / (share + span), one_thread_seconds / np.maximum(share, span)


def write(record: Record, page: Page) -> None:
    page.heading("Scaling")
    cases = [
        (f"{operation}, p = {prime(p)}, n = {n}", rows)
        for (operation, p, n), rows in record.where(variant="tuned").groups(
            "operation", "modulus", "n"
        )
        if len(rows.where(threads=1))
    ]
    if cases:
        _measured(cases, page)
        _predicted(cases, page)
        _draw(cases, page)
    if len(papers := record.select(record["variant"] != "tuned")):
        _proposition(papers, page)


def _speedup(case: Record) -> Spread:
    return Spread.of(case.where(method="timed")).inverse().times(_one_thread_seconds(case))


def _one_thread_seconds(case: Record) -> float:
    return float(case.where(threads=1)["wall_seconds"][0])


def _measured(cases: list[tuple[str, Record]], page: Page) -> None:
    lines = []
    for name, case in cases:
        timed = case.where(method="timed")
        time = Spread.of(timed).times(1e3)
        for i, threads in enumerate(timed["threads"]):
            lines.append([name, threads, time.text(i), _speedup(case).text(i)])
    page.table(["Case", "Threads", "ms", "Measured speed-up"], lines)


def _predicted(cases: list[tuple[str, Record]], page: Page) -> None:
    page.heading("Work, span and predicted speed-up", level=3)
    page.paragraph(
        "The tasks were cut for P cores, and then run and clocked one by one. Work W is their "
        "total, and span S their longest chain. **The speed-up is a prediction, not a "
        "measurement**: it puts the time between W / P + S and max(W / P, S), and so ignores "
        "memory bandwidth and the cost of scheduling."
    )
    lines = []
    for name, case in cases:
        metered = case.where(method="metered")
        work, span = (Spread.of(metered, timing).times(1e3) for timing in ("wall", "span"))
        serial = 100 * metered["serial_seconds"] / metered["wall_seconds"]
        least, most = predicted_speedup(metered, _one_thread_seconds(case))
        for i, cores in enumerate(metered["threads"]):
            prediction = f"{least[i]:.1f} to {most[i]:.1f}"
            lines.append([name, cores, work.text(i), span.text(i), serial[i], prediction])
    page.table(["Case", "P", "Work, ms", "Span, ms", "% serial", "Predicted speed-up"], lines)


def _draw(cases: list[tuple[str, Record]], page: Page) -> None:
    with page.figure("scaling", "Measured and predicted speed-up", len(cases), 3.2) as panels:
        for axes, (name, case) in zip(panels, cases, strict=True):
            threads = sorted(case["threads"])
            axes.plot(threads, threads, ":", color="0.5", label="ideal")
            _speedup(case).plot(axes, case.where(method="timed")["threads"], "measured")
            metered = case.where(method="metered")
            bounds = predicted_speedup(metered, _one_thread_seconds(case))
            axes.fill_between(metered["threads"], *bounds, color="C1", alpha=0.6, label="predicted")
            log_ticks(axes, threads)
            axes.set(xlabel="cores", ylabel="speed-up")
            log_ratios(axes)
            axes.set_title(name, size=10)


def _proposition(record: Record, page: Page) -> None:
    page.heading("The paper's last proposition", level=3)
    page.paragraph(
        "It gives the default and the aligned product the same order of work and of span. These "
        f"are cut for {record['threads'][0]:,} cores, with auxiliary space for the sums. The "
        "measured span includes listing the tasks, which one thread does."
    )
    work, span = (Spread.of(record, timing).times(1e3) for timing in ("wall", "span"))
    page.table(
        ["Variant", "p", "n", "Work, ms", "Span, ms", "Work / span"],
        [
            [record["variant"][i], prime(record["modulus"][i]), record["n"][i]]
            + [work.text(i), span.text(i), work.middle[i] / span.middle[i]]
            for i in range(len(record))
        ],
    )
