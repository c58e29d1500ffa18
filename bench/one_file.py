#!/usr/bin/python3
"""What one call costs, on one core: `pack` beside a folder run, Python beside `pack`, and `solve` beside `run`.

Needs Debian's python3-numpy, and of the reference data energy-sets/design and tools/energy_sets.py.
"""

import argparse
import importlib
import itertools
import lzma
import os
import statistics
import subprocess
import sys
import tempfile
import time
from collections.abc import Callable
from pathlib import Path

import measure

PROTEIN = measure.REPOSITORY / "examples" / "hiv2_protease.pdb"
ENERGY_SET = "4kv2_50x150.cfn"
COPIES = 20
Call = Callable[[], object]


def milliseconds(calls: list[Call], rounds: int) -> list[list[float]]:
    """The times of each call. The calls take turns, so that a busy spell meets them all."""
    times: list[list[float]] = [[] for _ in calls]
    for _, (call, taken) in itertools.product(range(rounds), list(zip(calls, times))):
        start = time.perf_counter()
        call()
        taken.append(1000 * (time.perf_counter() - start))
    return times


def spread(values: list[float], digits: int = 1) -> str:
    low, median, high = statistics.quantiles(values, n=4)
    return f"{median:.{digits}f} ({low:.{digits}f} to {high:.{digits}f})"


def main() -> int:
    parser = argparse.ArgumentParser(description=__doc__, formatter_class=argparse.RawDescriptionHelpFormatter)
    parser.add_argument("--executable", help="the native executable (default: publish one)")
    parser.add_argument("--data", type=Path, default=measure.REPOSITORY.parent / "shared", help="the reference data")
    parser.add_argument("--rounds", type=int, default=15, help="default: 15")
    arguments = parser.parse_args()
    sys.path[:0] = [str(measure.REPOSITORY / "python"), str(arguments.data / "tools")]
    sidechainlr = importlib.import_module("sidechainlr")
    with tempfile.TemporaryDirectory() as name:
        scratch = Path(name)
        executable = measure.require(arguments.executable) if arguments.executable else measure.publish(scratch / "native")
        os.environ["SIDECHAINLR_EXE"] = str(executable)
        title = f"Median (quartiles) of {arguments.rounds} rounds, on one core of: {measure.machine()}"
        os.sched_setaffinity(0, [max(os.sched_getaffinity(0))])

        def program(*words: str | Path) -> None:
            subprocess.run([executable, *words, "--quiet"], check=True, cwd=tempfile.mkdtemp(dir=scratch))

        # Equal files would be solved once.
        folder = scratch / "folder"
        folder.mkdir()
        for copy in range(COPIES):
            (folder / f"{copy}.pdb").write_text(f"REMARK 999 copy {copy}\n{PROTEIN.read_text()}")
        packing: list[Call] = [
            lambda: program("run", folder, "--out", "packed"),
            lambda: program("pack", PROTEIN, "-o", "packed.pdb"),
            lambda: sidechainlr.pack(PROTEIN),
        ]
        whole_folder, pack, python = milliseconds(packing, arguments.rounds)
        share = [each / COPIES for each in whole_folder]

        cfn = scratch / ENERGY_SET
        cfn.write_bytes(lzma.decompress((arguments.data / "energy-sets" / "design" / f"{ENERGY_SET}.xz").read_bytes()))
        tables = importlib.import_module("energy_sets").read(cfn)
        solving: list[Call] = [lambda: program("run", cfn), lambda: sidechainlr.solve(tables.singles, tables.pairs)]
        run, solve = milliseconds(solving, arguments.rounds)

    comparisons = [
        ("`pack` less its share of a folder, ms", pack, share, [ours - other for ours, other in zip(pack, share)], 20),
        ("Python's `pack` less `pack`, ms", python, pack, [ours - other for ours, other in zip(python, pack)], 10),
        ("Python's `solve` over `run`", solve, run, [ours / other for ours, other in zip(solve, run)], 2),
    ]
    measure.print_table(
        title,
        ["", "First, ms", "Second, ms", "Result", "Limit"],
        [[what, spread(first), spread(second), spread(result, 2), limit] for what, first, second, result, limit in comparisons],
    )
    return 0 if all(statistics.median(result) <= limit for *_, result, limit in comparisons) else 1


if __name__ == "__main__":
    sys.exit(main())
