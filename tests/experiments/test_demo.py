"""The programs behind `make run` and `make bench`."""

import json
import os
import subprocess
from pathlib import Path

BUILD = Path(os.environ.get("ZTURBO_BUILD", "build")).resolve()


def test_the_main_job_finds_the_rank_of_the_plane():
    done = subprocess.run([BUILD / "zturbo-demo"], capture_output=True, text=True, check=True)
    assert "16513 x 16513" in done.stdout
    assert "rank     2188 " in done.stdout
    assert "The three products are equal." in done.stdout


def test_the_kernel_benchmarks_run():
    options = ["filter=^(index|pack|micro/portable)", "min_time=0.0001", "format=json"]
    words = [BUILD / "zturbo-bench", *(f"--benchmark_{option}" for option in options)]
    report = json.loads(subprocess.run(words, capture_output=True, check=True).stdout)
    names = {row["name"] for row in report["benchmarks"]}
    assert {"index/encode/shifts", "pack/right/portable-doubles/65521"} <= names
    assert "micro/portable-trit-tables/3" in names
