"""Each C++ example in the manual compiles against the library, and prints what the page shows."""

import os
import re
import subprocess
from pathlib import Path

import pytest

ROOT = Path(__file__).parent.parent
BUILD = Path(os.environ.get("ZTURBO_BUILD", "build")).resolve()
EXAMPLE = re.compile(r"```cpp\n(.*?)```\s*```text\n(.*?)```", re.DOTALL)
PAGES = [ROOT / "README.md", *sorted((ROOT / "docs").glob("*.md"))]
EXAMPLES = [example for page in PAGES for example in EXAMPLE.findall(page.read_text())]


def test_every_example_shows_its_output():
    assert len(EXAMPLES) == sum(page.read_text().count("```cpp") for page in PAGES) > 0


@pytest.mark.parametrize(("source", "printed"), EXAMPLES, ids=range(len(EXAMPLES)))
def test_example(tmp_path, source, printed):
    (tmp_path / "example.cpp").write_text(source)
    compiler = os.environ.get("CXX", "g++").split()
    flags = ["-std=c++20", "-fopenmp", f"-I{ROOT / 'include'}"]
    subprocess.run(
        [*compiler, *flags, "example.cpp", BUILD / "libzturbo.a"], cwd=tmp_path, check=True
    )
    assert subprocess.check_output([tmp_path / "a.out"], text=True) == printed
