"""Reads the HDF5 records of zturbo's experiments. It needs no part of the C++ build."""

from .record import Record, load

__all__ = ["Record", "load"]
