"""Runs make on what is built already, and the programs that use its results."""

import os
import subprocess
from pathlib import Path

PROJECT = Path(__file__).parents[2]
BUILD = os.environ.get("ZTURBO_BUILD", "build")
COMMAND = PROJECT / BUILD / "zturbo"

# None of the caller's settings may lead a test to a real installation.
SETTINGS = {"MAKEFLAGS", "MAKELEVEL", "MFLAGS", "DESTDIR", "PREFIX"}
SETTINGS |= {"BINDIR", "LIBDIR", "INCLUDEDIR", "DATADIR", "MANDIR"}
ENVIRONMENT = {name: value for name, value in os.environ.items() if name not in SETTINGS}


def run(*words, env=None, **options):
    env = ENVIRONMENT | {name: str(value) for name, value in (env or {}).items()}
    return subprocess.run(words, env=env, text=True, capture_output=True, **options)


def output(*words, **options):
    done = run(*words, **options)
    assert done.returncode == 0, done.stdout + done.stderr
    return done.stdout


def make_line(target, **variables):
    variables = {"BUILD": BUILD, "SITE": os.devnull, **variables}
    return ["make", "--old-file=all", target, *(f"{name}={x}" for name, x in variables.items())]


def make(target, cwd=PROJECT, **variables):
    return output(*make_line(target, **variables), cwd=cwd)


def version():
    return output(COMMAND, "--version").split()[1]


def files_under(folder):
    paths = [path for path in folder.rglob("*") if path.is_symlink() or not path.is_dir()]
    return {str(path.relative_to(folder)) for path in paths}
