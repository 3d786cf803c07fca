"""A stand-in for a peer's worker: NumPy's product, made wrong by $PEER_ERROR."""

import os
import struct
import sys

import numpy as np


def read_matrix(stream):
    """One-byte entries, in rows of whole words."""
    rows, cols, _, words = struct.unpack("4Q", stream.read(32))
    return np.frombuffer(stream.read(8 * words), np.uint8).reshape(rows, cols).astype(float)


if len(sys.argv) == 3:
    print(f"matmul\tNumPy with kernel {os.environ.get('OPENBLAS_CORETYPE', 'unset')}")
else:
    p, _, _ = struct.unpack("2Qd", sys.stdin.buffer.read(24))
    left, right = read_matrix(sys.stdin.buffer), read_matrix(sys.stdin.buffer)
    product = np.einsum("ik,kj", left, right)
    product[-1, -1] += int(os.environ["PEER_ERROR"])
    header = struct.pack("Qd5Q", 1, 0.25, 0, *product.shape, 8, product.size // 8)
    sys.stdout.buffer.write(header + (product % p).astype(np.uint8).tobytes())
