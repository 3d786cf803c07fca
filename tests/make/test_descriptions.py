"""The installed man page and bash completion agree with the command."""

import re

import pytest
from make_support import COMMAND, make, output, run, version

# As in bash-completion, a function reads the file. compopt works only under a terminal's Tab.
COMPLETE = r"""
load() { source "$1"; }
load "$1"
shift
compopt() { echo "compopt $*"; }
COMP_WORDS=(zturbo "$@")
COMP_CWORD=$#
registered=($(complete -p zturbo))
"${registered[-2]}"
for word in "${COMPREPLY[@]}"; do echo "$word"; done
"""
FILES = ["compopt -o default"]


@pytest.fixture(scope="module")
def share(tmp_path_factory):
    prefix = tmp_path_factory.mktemp("install")
    make("install", PREFIX=prefix)
    return prefix / "share"


@pytest.fixture(scope="module")
def help_pages():
    listing = output(COMMAND, "--help").split("Commands:\n")[1].split("\n\n")[0]
    names = re.findall(r"^  ([a-z]+(?: [a-z-]+)?)", listing, re.MULTILINE)
    assert {"rank", "generate projective-plane"} < set(names)
    return {name: output(COMMAND, *name.split(), "--help") for name in names}


@pytest.fixture
def complete(share):
    def call(line):
        script = share / "bash-completion/completions/zturbo"
        done = run("bash", "-c", COMPLETE, "bash", script, *line.split(" "))
        assert done.stderr == ""
        return done.stdout.splitlines()

    return call


def options_in(page):
    return sorted(re.findall(r"^  (?:-\w,|   ) (--[a-z-]+)", page, re.MULTILINE))


def test_the_man_page_has_every_command_option_and_example(share, help_pages):
    done = run("groff", "-man", "-ww", "-Tutf8", "-P-cbou", share / "man/man1/zturbo.1")
    assert (done.returncode, done.stderr) == (0, "")
    assert f"zturbo {version()}" in done.stdout
    for name, page in help_pages.items():
        for label in [name, *options_in(page)]:
            assert re.search(rf"^ +(-\w, )?{label}\s", done.stdout, re.MULTILINE), label
        for example in page.split("Examples:\n")[1].splitlines():
            assert f"{example}\n" in done.stdout


def test_completion_offers_each_command_and_its_options(complete, help_pages):
    assert set(complete("")) == {name.split()[0] for name in help_pages}
    for name, page in help_pages.items():
        assert sorted(complete(f"{name} -")) == options_in(page) != []


@pytest.mark.parametrize(
    ("line", "offered"),
    [
        ("r", ["rank", "rref"]),
        ("--v", ["--version"]),
        ("help nu", ["nullspace"]),
        ("-p 7 --json inv", ["inverse"]),
        ("generate ", ["projective-plane", "random"]),
        ("generate random ", []),
        ("rank a --schedule ", ["pluq", "turbo"]),
        ("rank a --schedule =", ["pluq", "turbo"]),
        ("rank a --isa = avx", ["avx2", "avx512"]),
        ("rank --isa = avx2 ", FILES),
        ("rank --verify ", FILES),
        ("generate random 2 2 -o ", FILES),
        ("rank a -p ", []),
        ("unknown ", []),
    ],
)
def test_completion(complete, line, offered):
    assert complete(line) == offered
