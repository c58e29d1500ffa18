"""Solves tables of energies. They cross to the program as bytes; BinaryTables.cs gives the layout."""

from __future__ import annotations

import json
import operator
from array import array
from collections.abc import Iterator, Mapping
from dataclasses import dataclass, field
from itertools import chain
from typing import Any, NamedTuple

from ._process import call, flags


class Assignment(NamedTuple):
    """A 0-based rotamer for each position, and their total energy."""

    energy: float
    rotamers: list[int]


@dataclass(frozen=True)
class Solution:
    """`status` is "optimal", "feasible", "infeasible" or "unknown"; the last two have no energy and no rotamers.

    `ranked` starts with the best assignment. `complete` says that neither the time limit nor the cap of 10,000 cut it short.
    """

    status: str
    energy: float | None
    lower_bound: float | None
    rotamers: list[int] | None
    ranked: list[Assignment] = field(repr=False)
    complete: bool


def solve(
    self_energies: Any,
    pair_energies: Mapping[tuple[int, int], Any],
    *,
    top: int | None = None,
    window: float | None = None,
    time_limit: float | None = None,
    tolerance: float | None = None,
    jobs: int | None = None,
) -> Solution:
    """Finds the rotamers of lowest total energy. Tables are lists or NumPy arrays, and `math.inf` forbids a choice.

    self_energies: for each position, the energy of each of its rotamers.
    pair_energies: maps (i, j) to a table with a row for each rotamer of i and a column for each of j. Absent pairs are 0.
    top, window: also list the K best assignments, or all within this much of the optimum.
    time_limit: in seconds; 600 by default, and 0 for none.
    """
    options = {"top": top, "window": window, "time_limit": time_limit, "tolerance": tolerance, "jobs": jobs}
    result = json.loads(call(["solve-tables", *flags(options)], _blocks(self_energies, pair_energies)).output)

    ranked = [Assignment(float(each["energy"]), each["rotamers"]) for each in result["ranked"]]
    energy, rotamers = ranked[0] if ranked else (None, None)
    lower_bound = None if result["lower_bound"] is None else float(result["lower_bound"])
    return Solution(result["status"], energy, lower_bound, rotamers, ranked, result["complete"])


def _blocks(self_energies: Any, pair_energies: Mapping[tuple[int, int], Any]) -> Iterator[bytes | memoryview]:
    counts = [len(energies) for energies in self_energies]
    yield _integers(len(counts), len(pair_energies))
    for position, energies in enumerate(self_energies):
        yield _integers(counts[position])
        yield _doubles(energies, (counts[position],), f"self_energies[{position}]")

    for pair, table in pair_energies.items():
        first, second = map(operator.index, pair)
        name = f"pair_energies[({first}, {second})]"
        if first == second or not (0 <= first < len(counts) and 0 <= second < len(counts)):
            raise ValueError(f"{name}: a pair is two different positions from 0 to {len(counts) - 1}")
        yield _integers(first, second)
        yield _doubles(table, (counts[first], counts[second]), name)


def _integers(*values: int) -> bytes:
    return array("i", values).tobytes()


def _doubles(table: Any, shape: tuple[int, ...], name: str) -> bytes | memoryview:
    """The table row after row. An array of NumPy that is already so is not copied."""
    if 0 in shape:
        raise ValueError(f"{name}: a position needs at least one rotamer")
    if hasattr(table, "__array__"):
        values = table.__array__()
        if values.shape != shape:
            raise ValueError(f"{name} has the shape {values.shape}, and must have {shape}")
        return memoryview(values.astype("d", order="C", casting="same_kind", copy=False)).cast("B")

    rows = table if len(shape) == 2 else [table]
    if len(table) != shape[0] or any(not hasattr(row, "__len__") or len(row) != shape[-1] for row in rows):
        raise ValueError(f"{name} must have the shape {shape}")
    return array("d", chain.from_iterable(rows)).tobytes()
