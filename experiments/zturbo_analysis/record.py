"""An experiment's file, as columns."""

import os
from collections.abc import Iterator
from dataclasses import dataclass
from typing import Any

import h5py
import numpy as np
from numpy.typing import NDArray

FORMAT_VERSION = 1

Column = NDArray[Any]


@dataclass(frozen=True)
class Record:
    """Columns of equal length, with a row for each measurement, and the run's provenance.

    A NAME_repetitions column holds an array for each row: the times whose median is NAME_seconds.
    """

    columns: dict[str, Column]
    provenance: dict[str, int | str]

    def __len__(self) -> int:
        return len(next(iter(self.columns.values()), ()))

    def __getitem__(self, name: str) -> Column:
        return self.columns[name]

    def select(self, rows: Column) -> "Record":
        """The rows that a mask or an array of indices picks."""
        return Record({name: cells[rows] for name, cells in self.columns.items()}, self.provenance)

    def where(self, **values: object) -> "Record":
        """The rows that hold these values, as in `where(modulus=2, variant="tuned")`."""
        mask = np.ones(len(self), dtype=bool)
        for name, value in values.items():
            mask &= self[name] == value
        return self.select(mask)

    def groups(self, *names: str) -> Iterator[tuple[tuple[Any, ...], "Record"]]:
        """Each distinct combination of values in these columns, and its rows, in file order."""
        members: dict[tuple[Any, ...], list[int]] = {}
        for row, key in enumerate(zip(*(self[name].tolist() for name in names), strict=True)):
            members.setdefault(key, []).append(row)
        for key, rows in members.items():
            yield key, self.select(np.array(rows))


def load(path: str | os.PathLike[str]) -> Record:
    """Reads a record or a shard. Raises ValueError for an HDF5 file that is neither."""
    # Records are replaced whole, never changed in place, and locks fail on some shared disks.
    with h5py.File(path, "r", locking=False) as file:
        provenance = {
            name: int(value) if isinstance(value, np.integer) else str(value)
            for name, value in file.attrs.items()
        }
        if "experiment" not in provenance:
            raise ValueError(f"{path} is not the record of an experiment")
        if (version := provenance.get("format_version")) != FORMAT_VERSION:
            raise ValueError(f"{path} has format version {version}, not {FORMAT_VERSION}")
        return Record({name: _column(dataset) for name, dataset in file.items()}, provenance)


def _column(dataset: h5py.Dataset) -> Column:
    if h5py.check_string_dtype(dataset.dtype):
        return np.array(dataset.asstr()[()], dtype=str)
    return np.asarray(dataset[()])
