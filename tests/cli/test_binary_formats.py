"""Files that NumPy, SciPy and h5py write, and their reading of ours."""

import gzip
import os
from pathlib import Path

import h5py
import numpy as np
import pytest
import scipy.io
import scipy.sparse
from command_support import PRIMES, random_matrix, reduced, saved

P = 2**61 - 1
TYPES = ["?", "i1", "u1", ">i2", "<u2", "<i4", ">u4", ">i8", "<u8", "<f2", ">f4", "<f8", "g"]
A = np.array([[1, 0, 3, 0], [-4, 5, 0, 0]])


def extreme_array(dtype, shape=(70, 67)):
    generator, dtype = np.random.default_rng(1), np.dtype(dtype)
    if dtype.kind in "bf":
        return generator.integers(-2 if dtype.kind == "b" else -2000, 2, shape).astype(dtype)
    limits = np.iinfo(dtype)
    a = generator.integers(limits.min, limits.max, shape, dtype.type).astype(dtype)
    a[0, :2] = limits.min, limits.max
    return a


@pytest.mark.parametrize("dtype", TYPES)
def test_every_number_type(zturbo, dtype):
    a = extreme_array(dtype)
    np.save("c.npy", a)
    np.save("f.npy", np.asfortranarray(a))
    with h5py.File("a.h5", "w") as f:
        f["a"] = a
    for name, p in (("c.npy", P), ("f.npy", 2), ("f.npy", 251), ("a.h5", P)):
        assert zturbo.matrix("convert", name, "-p", p) == reduced(a, p)


def test_large_floats_are_exact_and_mentioned(zturbo):
    a = np.array([[2.0**63, -1e300, 2.0**53 + 2]])
    np.save("a.npy", a)
    assert zturbo.matrix("convert", "a.npy", "-p", P, note="rounded") == reduced(a, P)


@pytest.mark.parametrize(
    ("array", "cause"),
    [
        (np.array([[1, 2], [3, 0.5]]), "at [1, 1], '0.5' is not an integer"),
        (np.array([[np.nan]], "f2"), "nan"),
        (np.array([[-np.inf]]), "inf"),
        (np.array([[1j]]), "complex"),
        (np.array([[b"1"]]), "not boolean, integer or float"),
        (np.zeros((1, 1), "i4,i4"), "not boolean, integer or float"),
        (np.zeros((2, 2, 2)), "3 dimensions"),
        (np.array(5), "0 dimensions"),
    ],
)
def test_arrays_that_are_no_matrices(zturbo, array, cause):
    np.save("a.npy", array)
    with h5py.File("a.h5", "w") as f:
        f["a"] = array
    for name in ("a.npy", "a.h5"):
        assert cause in zturbo.fails("rank", name, "-p", 7)


def test_broken_numpy_files(zturbo):
    np.save("a.npy", np.array([[10**30]], dtype=object))
    assert "pickled" in zturbo.fails("rank", "a.npy", "-p", 7)
    np.save("a.npy", A)
    whole = Path("a.npy").read_bytes()
    assert "truncated" in zturbo.refuses(whole[:-1])
    assert "more data" in zturbo.refuses(whole + whole)
    assert "header" in zturbo.refuses(whole.replace(b"shape", b"shope"))
    np.savez("a.npz", a=np.full((3, 3), 0x41, "u1"))
    whole = Path("a.npz").read_bytes()
    assert "CRC" in zturbo.refuses(whole.replace(b"AAAAAAAAA", b"AAAABAAAA"))
    assert "damaged" in zturbo.refuses(whole[:-30])


def test_choosing_among_arrays(zturbo):
    arrays = {"A": A, "b": np.array([1, 1]), "\u00e9": A.T}
    np.savez_compressed("all.npz", **arrays)
    np.savez("one.npz", A=A, b=arrays["b"])
    with h5py.File("all.h5", "w") as many, h5py.File("one.h5", "w") as one:
        many.update(arrays)
        one.update({"group/A": A, "b": arrays["b"]})
    for kind in ("npz", "h5"):
        name = f"all.{kind}"
        assert zturbo.matrix("convert", f"one.{kind}", "-p", 101) == reduced(A)
        assert zturbo.matrix("convert", name, "-p", 101, "--dataset", "\u00e9") == reduced(A.T)
        assert "--dataset: 'A' 'b'" in zturbo.fails("rank", name, "-p", 7)
        assert "no array 'x/y'" in zturbo.fails("rank", name, "-p", 7, "--dataset", "x/y")
        picks = ["--dataset", "A", "--dataset", "b"]
        assert zturbo.matrix("solve", name, name, "-p", 7, *picks) == [[1], [1], [0], [0]]


@pytest.mark.parametrize("form", ["csr", "csc", "coo", "dia", "bsr"])
def test_scipy_sparse(zturbo, form):
    generator = np.random.default_rng(2)
    positions = generator.integers(0, 12, 60), generator.integers(0, 15, 60)
    a = scipy.sparse.coo_array((generator.integers(-9, 9, 60), positions), shape=(12, 15))
    scipy.sparse.save_npz("a.npz", a.tobsr((2, 3)) if form == "bsr" else a.asformat(form))
    assert zturbo.matrix("convert", "a.npz", "-p", 101) == reduced(a.toarray())


def test_a_sparse_index_out_of_range(zturbo):
    np.savez("a.npz", format=b"csr", shape=[1, 2], data=[1], indices=[2], indptr=[0, 1])
    assert "out of range" in zturbo.fails("rank", "a.npz", "-p", 7)


@pytest.mark.parametrize(
    ("file_options", "options"),
    [
        ({"userblock_size": 2048}, {}),
        ({"libver": ("v108", "v110")}, {"chunks": (33, 17), "fletcher32": True}),
        ({}, {"chunks": (700, 1), "compression": "gzip", "shuffle": True}),
        ({}, {"chunks": True, "scaleoffset": 0}),
    ],
)
def test_hdf5_storage_options(zturbo, file_options, options):
    a = np.random.default_rng(3).integers(-999, 999, (700, 600))
    with h5py.File("a.h5", "w", **file_options) as f:
        f.create_dataset("H", data=a, **options)
    zturbo("convert", "a.h5", "-p", 251, "-o", "a.npy")
    assert (np.load("a.npy") == a % 251).all()


@pytest.mark.parametrize("name", ["a.h5", "a.npy", "a.npz"])
def test_binary_formats_on_standard_input(zturbo, name):
    np.save("a.npy", A)
    np.savez("a.npz", A)
    zturbo("convert", "a.npy", "-p", 101, "-o", "a.h5")
    os.mkdir("spool")
    options = {"stdin": gzip.compress(Path(name).read_bytes()), "env": {"TMPDIR": "spool"}}
    assert zturbo.matrix("convert", "-", "-p", 101, **options) == reduced(A)
    assert os.listdir("spool") == []


@pytest.mark.parametrize("p", PRIMES)
def test_what_we_write_loads_elsewhere(zturbo, p):
    a = [[p - 1] * 7, *random_matrix(4, 7, p, 4)]
    for extension in ("mtx", "sms", "txt", "csv", "npy", "h5"):
        zturbo("convert", saved("a", a), "-p", p, "-o", f"b.{extension}")
        assert zturbo.matrix("convert", f"b.{extension}", "-p", p) == a
    assert scipy.io.mmread("b.mtx").toarray().tolist() == a
    assert np.loadtxt("b.txt", "u8").tolist() == a
    assert np.loadtxt("b.csv", "u8", delimiter=",").tolist() == a
    assert np.load("b.npy").tolist() == a
    with h5py.File("b.h5") as f:
        assert f["matrix"][:].tolist() == a and f["matrix"].dtype.kind == "u"
        assert dict(f.attrs) == {"modulus": p, "format_version": 1}


@pytest.mark.parametrize("shape", [(4099, 4101), (3, 5_600_001), (3_400_000, 5)])
def test_large_binary_matrices_are_stored_as_bits(zturbo, shape):
    a = np.random.default_rng(5).integers(0, 2, shape, "u1")
    np.save("a.npy", a)
    zturbo("convert", "a.npy", "-p", 2, "-o", "a.h5")
    assert os.path.getsize("a.h5") < 1.02 * shape[0] * -(-shape[1] // 8) + 20_000
    with h5py.File("a.h5", "r+") as f:
        assert f["matrix"].dtype == "u1" and (f["matrix"][:] == a).all()
        f["matrix"][:2, :3] = a[:2, :3] = 1 - a[:2, :3]
    zturbo("convert", "a.h5", "-o", "b.npy")
    assert (np.load("b.npy") == a).all()
