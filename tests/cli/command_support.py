"""Runs the command, and does in plain Python what the tests compare it with."""

import os
import random
import subprocess
from pathlib import Path

import pytest

COMMAND = Path(os.environ.get("ZTURBO_BUILD", "build"), "zturbo").resolve()
PRIMES = [2, 3, 251, 65521, 2**31 - 1, 2**61 - 1, 2**64 - 59]

limits_memory = pytest.mark.skipif(
    "ZTURBO_SANITIZED" in os.environ, reason="a sanitizer maps terabytes and keeps freed memory"
)


class Zturbo:
    def argv(self, *words):
        return [str(COMMAND), *map(str, words)]

    def run(self, *words, stdin=b"", **options):
        stdin = stdin.encode() if isinstance(stdin, str) else stdin
        options.setdefault("stdout", subprocess.PIPE)
        done = subprocess.run(self.argv(*words), input=stdin, stderr=subprocess.PIPE, **options)
        return done.returncode, (done.stdout or b"").decode(), done.stderr.decode()

    def __call__(self, *words, note=None, **options):
        """The output of a run that succeeds, and prints no message but `note`."""
        status, output, messages = self.run(*words, **options)
        assert status == 0, messages
        assert note in messages if note else messages == ""
        return output

    def matrix(self, *words, **options):
        return [[int(x) for x in line.split()] for line in self(*words, **options).splitlines()]

    def read(self, content, *words, p=101, **options):
        """The matrix in a file with this content, whose name tells nothing."""
        Path("input").write_bytes(content.encode() if isinstance(content, str) else content)
        return self.matrix("convert", "input", *(["-p", p] if p else []), *words, **options)

    def fails(self, *words, status=2, **options):
        """The message of a run that fails cleanly."""
        found, output, messages = self.run(*words, **options)
        assert (found, output) == (status, ""), messages
        assert messages.startswith("zturbo: ")
        return messages

    def refuses(self, content, *words, p=101):
        Path("input").write_bytes(content.encode() if isinstance(content, str) else content)
        return self.fails("convert", "input", *(["-p", p] if p else []), *words)


def reduced(matrix, p=101):
    return [[int(x) % p for x in row] for row in matrix]


def as_text(matrix, separator=" ", end="\n"):
    return "".join(separator.join(map(str, row)) + end for row in matrix)


def saved(name, matrix):
    Path(name).write_text(as_text(matrix))
    return name


def transposed(matrix):
    return [list(column) for column in zip(*matrix, strict=True)]


def product(a, b, p):
    columns = transposed(b)
    return [[sum(x * y for x, y in zip(r, c, strict=True)) % p for c in columns] for r in a]


def random_matrix(rows, cols, p, seed, rank=None):
    if rank is not None:
        return product(random_matrix(rows, rank, p, seed), random_matrix(rank, cols, p, ~seed), p)
    generator = random.Random(str(seed))
    return [[generator.randrange(p) for _ in range(cols)] for _ in range(rows)]


def gauss_jordan(matrix, p):
    """The reduced row echelon form, its pivot columns, and the determinant."""
    rows, pivots, determinant = reduced(matrix, p), [], 1
    for j in range(len(rows[0])):
        top = len(pivots)
        i = next((i for i in range(top, len(rows)) if rows[i][j]), None)
        if i is None:
            determinant = 0
            continue
        determinant *= rows[i][j] if i == top else -rows[i][j]
        scale = pow(rows[i][j], -1, p)
        rows[i], rows[top] = rows[top], [x * scale % p for x in rows[i]]
        for k, row in enumerate(rows):
            if k != top:
                rows[k] = [(x - row[j] * y) % p for x, y in zip(row, rows[top], strict=True)]
        pivots.append(j)
    return rows, pivots, determinant % p
