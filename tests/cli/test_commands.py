"""Each command's answer, against plain Python."""

import json
from pathlib import Path

import h5py
import numpy as np
import pytest
from command_support import (
    PRIMES,
    gauss_jordan,
    product,
    random_matrix,
    saved,
    transposed,
)

each_prime = pytest.mark.parametrize("p", PRIMES)


def nullspace(a, p):
    echelon, pivots, _ = gauss_jordan(a, p)
    columns = range(len(a[0]))
    return [
        [-echelon[pivots.index(j)][free] % p if j in pivots else int(j == free) for j in columns]
        for free in columns
        if free not in pivots
    ]


@each_prime
def test_answers_about_a_rank_deficient_matrix(zturbo, p):
    a = [[0] * 15] + [[0, *row] for row in random_matrix(10, 14, p, 1, rank=6)]
    echelon, cols, _ = gauss_jordan(a, p)
    rows = gauss_jordan(transposed(a), p)[1]
    common = [saved("a", a), "-p", p, "--verify"]
    assert zturbo("rank", *common) == f"{len(cols)}\n"
    assert zturbo("profile", *common).splitlines() == [
        " ".join(map(str, ["rows:", *rows])),
        " ".join(map(str, ["cols:", *cols])),
    ]
    assert zturbo.matrix("rref", *common) == echelon
    assert zturbo.matrix("nullspace", *common) == nullspace(a, p)
    assert zturbo.matrix("nullspace", *common, "--left") == nullspace(transposed(a), p)


@each_prime
def test_determinant_and_inverse(zturbo, p):
    candidates = (random_matrix(9, 9, p, seed) for seed in range(100))
    a = next(a for a in candidates if gauss_jordan(a, p)[2])
    common = [saved("a", a), "-p", p, "--verify"]
    for schedule in ("turbo", "pluq"):
        assert zturbo("det", *common, "--schedule", schedule) == f"{gauss_jordan(a, p)[2]}\n"
    assert product(a, zturbo.matrix("inverse", *common), p) == np.eye(9).tolist()


@each_prime
def test_stored_factors_have_the_documented_form_and_solve(zturbo, p):
    a = random_matrix(12, 9, p, 2, rank=5)
    b = product(a, random_matrix(9, 3, p, 3), p)
    zturbo("factor", saved("a", a), "-p", p, "-o", "f.h5", "--verify")
    with h5py.File("f.h5") as f:
        t, u, rank = f["T"][:], f["U"][:], f.attrs["rank"]
        assert (f.attrs["modulus"], f.attrs["format_version"]) == (p, 1)
        permuted = np.array(a, dtype=object)[:, f["col_permutation"][:]]
        assert permuted.tolist() == product(t.tolist(), u.tolist(), p)
        assert (np.triu(t[f["row_permutation"][:]]) == np.eye(12, rank)).all()
        assert np.diag(u).all() and not np.tril(u, -1).any()

    echelon, pivots, _ = gauss_jordan([x + y for x, y in zip(a, b, strict=True)], p)
    x = [echelon[pivots.index(j)][9:] if j in pivots else [0] * 3 for j in range(9)]
    assert zturbo.matrix("solve", "a", saved("b", b), "-p", p, "--verify") == x
    assert zturbo.matrix("solve", "f.h5", "b", "--verify") == x
    assert zturbo("rank", "f.h5") == f"{len(pivots)}\n"


@pytest.mark.parametrize("variant", ["default", "aligned", "tuned"])
def test_product_of_windows(zturbo, variant):
    a, b = random_matrix(20, 30, 251, 4), random_matrix(25, 18, 251, 5)
    windows = ["--left-window", "1:14,3:22", "--right-window", "6:,:7"]
    options = ["-p", 251, "--variant", variant, "--tile", 4, "--verify"]
    assert zturbo.matrix("mul", saved("a", a), saved("b", b), *windows, *options) == product(
        [row[3:22] for row in a[1:14]], [row[:7] for row in b[6:]], 251
    )


def test_no_such_result_is_status_1_and_writes_nothing(zturbo):
    common = ["-p", 7, "-o", "x.txt"]
    assert "singular" in zturbo.fails("inverse", saved("zero", [[0]]), *common, status=1)
    assert "inconsistent" in zturbo.fails("solve", "zero", saved("one", [[1]]), *common, status=1)
    assert not Path("x.txt").exists()
    assert zturbo("solve", "zero", "zero", "-p", 7) == "0\n"


@pytest.mark.parametrize(("rows", "cols"), [(0, 0), (0, 5), (5, 0)])
def test_empty_shapes(zturbo, rows, cols):
    Path("a").write_text(f"{rows} {cols} M\n0 0 0\n")
    zturbo("factor", "a", "-p", 7, "-o", "f.h5")
    assert zturbo("profile", "f.h5") == "rows:\ncols:\n"
    assert zturbo.matrix("nullspace", "a", "-p", 7) == np.eye(cols).tolist()
    if rows == cols:
        assert zturbo("det", "a", "-p", 7) == "1\n"


@pytest.mark.parametrize(("q", "rank"), [(2, 4), (8, 28), (9, 37), (7, 29), (25, 226)])
def test_projective_plane_has_the_known_rank(zturbo, q, rank):
    zturbo("generate", "projective-plane", q, "-o", "plane.h5")
    assert zturbo("rank", "plane.h5") == f"{rank}\n"


def test_random_matrix_depends_on_the_seed_alone(zturbo):
    words = ["generate", "random", 14, 17, "-p", 3, "--rank", 8]
    first = zturbo.matrix(*words, "--seed", 5)
    assert len(gauss_jordan(first, 3)[1]) == 8
    assert first == zturbo.matrix(*words, "--seed", 5, "--threads", 3, "--isa", "portable")
    assert first != zturbo.matrix(*words, "--seed", 6)


def test_either_operand_may_state_the_modulus(zturbo):
    zturbo("convert", saved("a", [[2, 3, 4], [1, 1, 6], [0, 0, 1]]), "-p", 7, "-o", "a.mtx")
    square = "0 2 2\n3 4 2\n0 0 1\n"
    assert zturbo("mul", "a", "a.mtx") == zturbo("mul", "a.mtx", "a") == square
    zturbo("convert", "a", "-p", 5, "-o", "b.mtx")
    assert "modulus 5, not 7" in zturbo.fails("mul", "a.mtx", "b.mtx")


def test_transpose(zturbo):
    assert zturbo.read("1 2 3\n4 5 6\n", "--transpose") == [[1, 4], [2, 5], [3, 6]]


def test_json_is_the_only_output(zturbo):
    common = [saved("a", [[1, 2, 3], [0, 1, 4], [0, 0, 5]]), "-p", "2^64-59", "--json"]
    facts = json.loads(zturbo("det", *common, "--threads", 3))
    wanted = {"rows": 3, "cols": 3, "modulus": 2**64 - 59, "threads": 3, "rank": 3, "det": 5}
    assert wanted.items() <= facts.items()
    assert facts["seconds"].keys() == {"read", "compute", "write"}
    info = json.loads(zturbo("info", "--json"))
    assert facts["kernel"] == info["kernels"][str(2**64 - 59)]
    assert info["version"] in zturbo("info") and info["version"] in zturbo("--version")
    assert json.loads(zturbo("profile", *common))["col_profile"] == [0, 1, 2]
    assert json.loads(zturbo("rref", *common))["result_rows"] == 3
    json.loads(zturbo("rref", *common, "-o", "r.txt"))
    assert Path("r.txt").read_text() == "1 0 0\n0 1 0\n0 0 1\n"
