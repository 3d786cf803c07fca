from ..page import Page, log_ticks, prime
from ..record import Record
from ..spread import Spread

VARIANTS = ("default", "aligned", "tuned")


def write(record: Record, page: Page) -> None:
    page.heading("Factorisation")
    page.paragraph(
        "One thread, and random rank profiles. Default and aligned recurse down to the paper's "
        "tile; tuned has the library's own tile and cut-offs. The default encodes indices with the "
        "fastest kernel, and looks tiles up in a table where the matrix is not square. A product "
        "is unaligned if one of its three windows is."
    )
    squares = record.select((record["m"] == record["n"]) & (record["rank"] == record["n"]))
    if len(squares):
        primes = list(squares.groups("modulus"))
        with page.figure("factor", "Time to factor at full rank", len(primes), 3.8) as panels:
            for axes, ((p,), rows) in zip(panels, primes, strict=True):
                for (variant, schedule), line in rows.groups("variant", "schedule"):
                    style = f"C{VARIANTS.index(variant)}" + ("o-" if schedule == "turbo" else "s--")
                    time = Spread.of(line).times(1e3)
                    time.plot(axes, line["n"], f"{variant}, {schedule}", style)
                log_ticks(axes, rows["n"])
                axes.set(title=f"p = {prime(p)}", xlabel="n", ylabel="ms", yscale="log")

    for (schedule,), rows in record.groups("schedule"):
        page.heading(f"Schedule `{schedule}`", level=3)
        page.table(
            ["p", "Shape", "Rank", *(f"{variant}, ms" for variant in VARIANTS)]
            + [f"Base-case calls: {' / '.join(VARIANTS)}", "Products (aligned)", "% unaligned"],
            [
                [prime(p), f"{m} × {n}", rank, *_cells(case)]
                for (p, m, n, rank), case in rows.groups("modulus", "m", "n", "rank")
            ],
        )


def _cells(case: Record) -> list[object]:
    runs = [case.where(variant=variant) for variant in VARIANTS]
    calls = " / ".join(str(run["base_case_calls"][0]) if len(run) else "–" for run in runs)
    aligned = case.where(variant="aligned")
    products = int(aligned["products"].sum())
    share = f"{100 * aligned['unaligned_products'][0] / products:.0f}" if products else "–"
    times = [Spread.of(run).times(1e3).text() for run in runs]
    return [*times, calls, products if len(aligned) else "–", share]
