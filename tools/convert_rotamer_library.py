#!/usr/bin/python3
"""Convert ProMod3's backbone-dependent rotamer library to the embedded rotamers.bin.

    tools/convert_rotamer_library.py src/Packing/Data/rotamers.bin

Needs Debian's python3-promod3. RotamerLibrary.cs describes the layout.
"""

import importlib
import math
import struct
import sys
from pathlib import Path
from typing import Any

sidechain: Any = importlib.import_module("promod3.sidechain")  # It has no type stubs.

# Name and number of chi angles, in the order of AminoAcid.All; then cis proline and bridged cysteine.
TABLES = [
    ("ARG", 4), ("ASN", 2), ("ASP", 2), ("CYH", 1), ("GLN", 3), ("GLU", 3), ("HIS", 2), ("ILE", 2), ("LEU", 2),
    ("LYS", 4), ("MET", 3), ("PHE", 2), ("TPR", 2), ("SER", 1), ("THR", 1), ("TRP", 2), ("TYR", 2), ("VAL", 1),
    ("CPR", 2), ("CYD", 1),
]
GRID = 36
COVERAGE = 0.995
ALWAYS_KEPT = 6
STEPS_PER_NAT = 24


def cell(library: Any, name: str, chi_count: int, phi: float, psi: float) -> bytes:
    rotamers = sorted(library.QueryLib(getattr(sidechain, name), phi, psi), key=lambda r: -float(r.probability))
    packed = bytearray()
    covered = 0.0
    for rank, rotamer in enumerate(rotamers):
        if covered >= COVERAGE and rank >= ALWAYS_KEPT:
            break
        covered += rotamer.probability
        chis = [rotamer.chi1, rotamer.chi2, rotamer.chi3, rotamer.chi4][:chi_count]
        if name in ("TPR", "CPR"):  # The library has no chi2 for proline; the ring's pucker sets it.
            chis[1] = math.radians(-34 if chis[0] > 0 else 36)
        packed.append(min(255, round(-math.log(max(rotamer.probability, 1e-9)) * STEPS_PER_NAT)))
        packed.extend(round(chi / math.tau * 256) % 256 for chi in chis)
    return bytes(packed)


def convert() -> bytes:
    library = sidechain.LoadBBDepLib()
    library.SetInterpolate(False)
    angles = [math.radians(-180 + 360 / GRID * step) for step in range(GRID)]
    cells = [cell(library, name, chi_count, phi, psi) for name, chi_count in TABLES for phi in angles for psi in angles]
    offsets = [4 * (len(cells) + 1)]
    for packed in cells:
        offsets.append(offsets[-1] + len(packed))
    return struct.pack(f"<{len(offsets)}i", *offsets) + b"".join(cells)


if __name__ == "__main__":
    if len(sys.argv) != 2:
        sys.exit(__doc__)
    Path(sys.argv[1]).write_bytes(convert())
