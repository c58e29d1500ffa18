"""One structure in, one out."""

from __future__ import annotations

import contextlib
import json
import os
import tempfile
from collections.abc import Iterable
from dataclasses import dataclass, field
from typing import NamedTuple

from ._process import FilePath, Option, call, flags


class Residue(NamedTuple):
    """A packed residue, with its χ angles in degrees; None for those that it lacks. `model` counts from 1."""

    chain: str
    number: int
    insertion_code: str
    amino_acid: str
    chi1: float | None
    chi2: float | None
    chi3: float | None
    chi4: float | None
    model: int


@dataclass(frozen=True)
class Packed:
    """A packed structure. `status` is "optimal", or "feasible" if the time limit cut the proof short."""

    text: str = field(repr=False)
    energy: float
    status: str
    residues: list[Residue] = field(repr=False)
    warnings: list[str]


def pack(
    structure: FilePath | bytes,
    sequence: FilePath | None = None,
    mutations: str | Iterable[str] | None = None,
    **options: Option,
) -> Packed:
    """Places the side chains of a structure.

    structure: a path; or the text or the bytes of a file. A string is text if it has a line break.
    sequence: letters, or the text of a FASTA file or an alignment; or a `pathlib.Path` to such a file.
    mutations: such as "A:45:TRP", or a list of them.
    options: those of `sidechainlr pack`, as in `hold_conserved=True`, `movable="A:10-20"` or `format="cif"`.
    """
    if isinstance(structure, str) and ("\n" in structure or "\r" in structure):
        structure = structure.encode(errors="surrogateescape")
    source, blocks = ("-", [structure]) if isinstance(structure, bytes) else (os.path.abspath(structure), [])

    listed = [mutations] if isinstance(mutations, str) else list(mutations or [])
    with contextlib.ExitStack() as cleanup:
        if isinstance(sequence, str):
            file = cleanup.enter_context(tempfile.NamedTemporaryFile(prefix="sequence-", buffering=0))
            file.write(sequence.encode())
            sequence = file.name
        named = flags({"sequences": sequence, "mutate": listed or None})
        result = json.loads(call(["pack", source, "-o", "-", "--json", "--quiet", *named, *flags(options)], blocks).output)

    residues = [Residue(**residue) for residue in result["residues"]]
    return Packed(result["text"], float(result["energy"]), result["status"], residues, result["warnings"])
