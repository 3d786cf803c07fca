"""make dist, and the tree that its tarball unpacks to."""

import re
import tarfile

import pytest
from make_support import PROJECT, files_under, make, output, version


def unpacked_dist(tree, folder):
    make("dist", cwd=tree, BUILD=folder / "build")
    name = f"zturbo-{version()}"
    with tarfile.open(folder / f"build/{name}.tar.gz") as tarball:
        owners = {(member.name.split("/")[0], member.uid, member.uname) for member in tarball}
    assert owners == {(name, 0, "")}
    output("tar", "-xf", f"build/{name}.tar.gz", cwd=folder)
    return folder / name


def recorded_commit(tree, build):
    facts = build / "generated/build_facts.cpp"
    make(facts, cwd=tree, BUILD=build)
    return re.search(r'build_commit = "(.+)"', facts.read_text())[1]


@pytest.fixture
def tree(tmp_path):
    return unpacked_dist(PROJECT, tmp_path)


def test_the_tarball_holds_what_the_targets_need_and_nothing_built(tree):
    names = files_under(tree)
    assert {"README.md", "docs/install.md", "results/report.md", "tests/make/test_dist.py"} < names
    assert [name for name in names if re.match(r"build/|\.git/|site\.mk|.*\.pyc$", name)] == []
    assert all((tree / name).stat().st_mode & 0o111 for name in ("make/install.sh", ".ci/run"))
    plan = output("make", "--dry-run", "install", "test-programs", cwd=tree)
    assert all(f"-c {source} " in plan for source in ("cli/main.cpp", "experiments/demo.cpp"))


def test_an_unpacked_tarball_makes_the_same_tarball(tree, tmp_path):
    names = files_under(tree)
    (tree / "site.mk").touch()
    (tree / "tests/__pycache__").mkdir()
    (tree / "tests/__pycache__/stale.pyc").touch()
    (tmp_path / "again").mkdir()
    assert files_under(unpacked_dist(tree, tmp_path / "again")) == names


def test_experiments_record_the_tarballs_commit_even_inside_another_clone(tree, tmp_path):
    output("git", "init", "--quiet", cwd=tmp_path)
    author = ["-c", "user.name=test", "-c", "user.email=", "-c", "commit.gpgsign=false"]
    output("git", *author, "commit", "--allow-empty", "--message", "Other", cwd=tmp_path)
    assert recorded_commit(tree, tmp_path / "a") == recorded_commit(PROJECT, tmp_path / "b")
