"""Files of earlier versions still open, and damaged ones do not."""

import shutil
import zlib
from pathlib import Path

import h5py
import numpy as np
import pytest
from command_support import gauss_jordan

FIXTURES = Path(__file__).resolve().parents[1] / "fixtures"
A = [[0, 250, 3, 7], [0, 1, 248, 244], [5, 0, 9, 1]]


@pytest.mark.parametrize("extension", ["mtx", "sms", "txt", "csv", "npy", "h5"])
def test_stored_matrix(zturbo, extension):
    assert zturbo.matrix("convert", FIXTURES / f"matrix-v1.{extension}", "-p", 251) == A


def test_stored_bits(zturbo):
    bits = [[(i * j + i) % 3 % 2 for j in range(13)] for i in range(5)]
    assert zturbo.matrix("convert", FIXTURES / "bits-v1.h5") == bits


def test_stored_factors(zturbo):
    assert zturbo.matrix("rref", FIXTURES / "factors-v1.h5") == gauss_jordan(A, 251)[0]
    assert "not a matrix" in zturbo.fails("convert", FIXTURES / "factors-v1.h5")
    other_modulus = ["-p", 7, "--override-modulus"]
    assert "own modulus" in zturbo.fails("rank", FIXTURES / "factors-v1.h5", *other_modulus)


@pytest.mark.parametrize("p", [2, 65521])
def test_the_checksum_is_as_documented(zturbo, p):
    zturbo("generate", "random", 70, 75, "-p", p, "-o", "a.h5")
    zturbo("factor", "a.h5", "-o", "f.h5")
    with h5py.File("f.h5") as f:
        factors = [f["T"][:], f["U"][:]]
        if p == 2:
            factors = [np.packbits(x, axis=1, bitorder="little") for x in factors]
        parts = [np.uint64(p), *factors, f["row_permutation"][:], f["col_permutation"][:]]
        assert f.attrs["checksum"] == zlib.crc32(b"".join(x.tobytes() for x in parts))


def set_entry(name, index, value):
    return lambda f: f[name].__setitem__(index, value)


def without_checksum(damage):
    return lambda f: (f.attrs.pop("checksum"), damage(f))


@pytest.mark.parametrize(
    ("damage", "cause"),
    [
        (set_entry("U", (0, 3), 77), "checksum"),
        (set_entry("col_permutation", slice(None), [3, 2, 1, 0]), "checksum"),
        (lambda f: f.attrs.modify("modulus", 257), "checksum"),
        (lambda f: f.attrs.modify("modulus", 255), "not prime"),
        (lambda f: f.attrs.modify("rank", 1), "rank"),
        (lambda f: f.attrs.modify("format_version", 2), "version is 2"),
        (lambda f: f.attrs.create("modulus", "251"), "modulus"),
        (lambda f: f.attrs.pop("modulus"), "'modulus' is missing"),
        (lambda f: f.pop("T"), "'T' is missing"),
        (set_entry("row_permutation", slice(None), 0), "no permutation"),
        (set_entry("row_permutation", 0, -1), "no permutation"),
        (without_checksum(set_entry("U", (0, 0), 0)), "damaged"),
        (without_checksum(set_entry("U", (1, 0), 1)), "damaged"),
    ],
)
def test_damaged_factors_are_refused(zturbo, damage, cause):
    shutil.copyfile(FIXTURES / "factors-v1.h5", "f.h5")
    with h5py.File("f.h5", "r+") as f:
        damage(f)
    assert cause in zturbo.fails("rank", "f.h5")


def test_truncated_hdf5_is_refused(zturbo):
    whole = (FIXTURES / "factors-v1.h5").read_bytes()
    for length in (9, len(whole) // 2, len(whole) - 1):
        message = zturbo.refuses(whole[:length], p=251)
        assert "damaged" in message and message.count("\n") == 1
