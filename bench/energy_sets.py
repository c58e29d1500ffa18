#!/usr/bin/env python3
"""Measures the native executable on energy sets, beside toulbar2, and prints Markdown tables.

    bench/energy_sets.py                 # the comparison with toulbar2
    bench/energy_sets.py all             # every part
    bench/energy_sets.py peer --files my.cfn.gz --toulbar2 /opt/toulbar2

Parts: peer (one core each), earlier (beside the build that --earlier names, in alternating runs), subgradient (time per iteration).
Times are of the whole process on uncompressed files in the page cache, each run with a new store.
"""

import argparse
import bz2
import gzip
import itertools
import lzma
import os
import re
import shutil
import statistics
import sys
import tempfile
import time
import zipfile
from collections.abc import Callable, Sequence
from dataclasses import dataclass
from pathlib import Path
from typing import Any

from measure import REPOSITORY, Command, Run, checked, machine, print_table, progress, publish, query, repeated, require, run, spread

MEASURED = ["pic2011/*", "toulbar2/1cb6.*", "design/4g78_*", "design/4kv2_*", "design/5v89_*"]
TOO_HARD_FOR_PEER = "design/5eha_*"
SUBGRADIENT = ["toulbar2/1aho.*", "rosetta/A-1ABO.*", "rosetta/A-1O4C.*", "design/4g78_*"]

DECOMPRESSORS: dict[str, Callable[[bytes], bytes]] = {".gz": gzip.decompress, ".xz": lzma.decompress, ".bz2": bz2.decompress}

TREE_OPTIONS = ["-dee:", "-O=-3", "-B=1", "-A"]

# Each is toulbar2's fastest on some file. The usual winner is first, so that the others can be cut short.
TOULBAR2_OPTIONS: list[list[str]] = [["-A=1000", "-vacint", "-rasps", "-vacthr"], TREE_OPTIONS, []]


@dataclass(frozen=True)
class Solved:
    """A run of ours, and the store that it wrote."""

    process: Run
    store: Path

    def result(self) -> Any:
        return query(self.store, "SELECT * FROM results JOIN timings USING (result_id, target)")[0]


class Benchmark:
    def __init__(self, options: argparse.Namespace, scratch: Path) -> None:
        self.options = options
        self.scratch = scratch
        self.executable = require(options.executable) if options.executable else publish(scratch / "native")
        self.serial = itertools.count()

    def unpack(self, patterns: Sequence[str]) -> list[Path]:
        """Uncompressed copies, in a new folder, of the files given by --files or else of those that match."""
        return self.unpack_all(self.options.files) if self.options.files else self.unpack_shared(patterns)

    def unpack_shared(self, patterns: Sequence[str]) -> list[Path]:
        packed: list[Path] = []
        for pattern in patterns:
            packed += sorted((self.options.data / "energy-sets").glob(pattern)) or sys.exit(f"no energy-sets/{pattern} in --data")
        return self.unpack_all(packed)

    def unpack_all(self, packed: Sequence[Path]) -> list[Path]:
        folder = self.scratch / f"inputs{next(self.serial)}"
        folder.mkdir()
        paths = [unpack_one(path, folder) for path in packed]
        os.sync()  # Else writing them to disk would compete with the runs.
        return paths

    def solve_once(self, path: Path, *flags: str, cores: int = 1, skip: int = 0, executable: Path | None = None) -> Solved:
        store = self.scratch / f"store{next(self.serial)}.db"
        command: Command = [executable or self.executable, "run", path, "--db", store, "--jobs", str(cores), *flags]
        return Solved(checked(run(command, cores, skip=skip)), store)

    def solve(self, path: Path, *flags: str) -> Solved:
        stores: dict[float, Path] = {}

        def once() -> Run:
            solved = self.solve_once(path, *flags)
            stores[solved.process.seconds] = solved.store
            return solved.process

        median = repeated(once, self.options.repeats)
        return Solved(median, stores[median.seconds])

    def best_toulbar2(self, path: Path) -> tuple[Run, list[str]] | None:
        """Its fastest proof, with the options; None if no option set ends in time."""
        program = require(self.options.toulbar2)
        best: tuple[Run, list[str]] | None = None
        for flags in TOULBAR2_OPTIONS:
            timeout = 1.3 * best[0].seconds if best else self.options.peer_timeout
            result = repeated(lambda: run([program, path, *flags], timeout=timeout), self.options.repeats)
            proved = not result.timed_out and "Optimum:" in result.output
            if proved and (best is None or result.seconds < best[0].seconds):
                best = (result, flags)
        return best

    def compare(self, title: str, paths: Sequence[Path]) -> None:
        start_up = repeated(lambda: checked(run([self.executable, "--version"])), self.options.repeats).seconds
        totals: list[list[object]] = []
        splits: list[list[object]] = []
        ratios: list[float] = []
        for path in paths:
            progress(f"measuring {path.name}")
            ours = self.solve(path)
            row, process = ours.result(), ours.process
            if row["status"] != "optimal":
                sys.exit(f"{path.name}: our status is {row['status']}")
            peer = self.best_toulbar2(path)
            cells: list[object] = [f"over {self.options.peer_timeout:g}", "", "", ""]
            if peer:
                check_optimum(path, row["energy"], peer[0].output)
                ratios.append(peer[0].seconds / process.seconds)
                flags = f"`{' '.join(peer[1])}`" if peer[1] else "none"
                cells = [f"{peer[0].seconds:.3f}", f"{peer[0].peak_megabytes:.0f}", flags, f"{ratios[-1]:.1f}"]
            totals.append([row["target"], f"{row['energy']:.6f}", f"{process.seconds:.3f}", f"{process.peak_megabytes:.0f}", *cells])
            solving = row["build_seconds"] + row["solve_seconds"]
            stages = [start_up, row["read_seconds"], row["prune_seconds"], solving, row["store_seconds"]]
            times = [*stages, process.seconds - sum(stages), seconds_to_read(path)]
            splits.append([row["target"], f"{path.stat().st_size / 1e6:.1f}", *(f"{1000 * each:.1f}" for each in times)])

        print_table(title, ["file", "optimum", "our s", "our MB", "toulbar2 s", "toulbar2 MB", "its best options", "ratio"], totals)
        if ratios:
            print(f"\nGeometric mean of {len(ratios)} ratios: {statistics.geometric_mean(ratios):.1f}; least: {min(ratios):.1f}.")
        print_table("Our time in ms", ["file", "MB", "start-up", "read", "prune", "solve", "store", "rest", "bytes alone"], splits)
        print("\nStart-up is a run of `--version`. The rest is making the store, its commits, and the exit.")

    def peer(self) -> None:
        self.compare("One core each", self.unpack(MEASURED))

    def earlier(self) -> None:
        if self.options.earlier is None:
            progress("no --earlier build to compare with")
            return
        builds = [self.executable, require(self.options.earlier)]
        rows = []
        ratios = []
        for path in self.unpack([*MEASURED, TOO_HARD_FOR_PEER]):
            progress(f"measuring {path.name}")
            rounds = [[self.solve_once(path, executable=build) for build in builds] for _ in range(self.options.repeats)]
            if any(abs(ours.result()["energy"] - theirs.result()["energy"]) > 1e-6 for ours, theirs in rounds):
                sys.exit(f"{path.name}: the two builds disagree")
            shares = [ours.process.seconds / theirs.process.seconds for ours, theirs in rounds]
            ratios.append(statistics.median(shares))
            rows.append([path.stem, spread(shares), *(f"{each.process.peak_megabytes:.0f}" for each in rounds[0])])
        print_table("Beside an earlier build", ["file", "our time over its time", "our MB", "its MB"], rows)
        print(f"\nGeometric mean: {statistics.geometric_mean(ratios):.2f}.")

    def subgradient(self) -> None:
        rows = []
        for path in self.unpack(SUBGRADIENT):
            row = self.solve(path, "--method", "subgradient", "--time-limit", "10").result()
            if row["iterations"] and row["d_prime_pairs"]:
                each = row["solve_seconds"] / row["iterations"]
                pairs = row["d_prime_pairs"]
                rows.append([row["target"], pairs, row["iterations"], f"{1e6 * each:.1f}", f"{1e9 * each / pairs:.2f}"])
        print_table("The subgradient method", ["file", "pairs in D′", "iterations", "µs an iteration", "ns a pair"], rows)


PARTS: dict[str, Callable[[Benchmark], None]] = {"peer": Benchmark.peer, "earlier": Benchmark.earlier, "subgradient": Benchmark.subgradient}


def unpack_one(path: Path, folder: Path) -> Path:
    if path.suffix == ".zip":
        with zipfile.ZipFile(path) as archive:
            content = archive.read(archive.namelist()[0])
    elif path.suffix in DECOMPRESSORS:
        content = DECOMPRESSORS[path.suffix](path.read_bytes())
    else:
        return Path(shutil.copyfile(path, folder / path.name))
    (folder / path.stem).write_bytes(content)
    return folder / path.stem


def seconds_to_read(path: Path) -> float:
    """Merely reading the bytes through a 128 KB buffer."""
    buffer = bytearray(1 << 17)
    times = []
    for _ in range(5):
        start = time.perf_counter()
        with path.open("rb", buffering=0) as file:
            while file.readinto(buffer):
                pass
        times.append(time.perf_counter() - start)
    return statistics.median(times)


def check_optimum(path: Path, energy: float, log: str) -> None:
    """For UAI and LG toulbar2's optimum is a scaled integer, and the energy follows it with three decimals."""
    cost, rounded = re.findall(r"Optimum: (\S+)(?: energy: (\S+))?", log)[-1]
    if abs(float(rounded or cost) - energy) > (1e-3 if rounded else 1e-6):
        sys.exit(f"{path.name}: our optimum is {energy}, but toulbar2's is {rounded or cost}")


def absolute(text: str) -> Path:
    return Path(text).resolve()


def parser_for(description: str | None) -> argparse.ArgumentParser:
    """The options that every Benchmark needs."""
    parser = argparse.ArgumentParser(description=description, formatter_class=argparse.RawDescriptionHelpFormatter)
    parser.add_argument("--executable", help="a native sidechainlr (default: publish this checkout)")
    parser.add_argument("--toulbar2", default="toulbar2", help="the peer (default: the one on the PATH)")
    parser.add_argument("--data", type=absolute, default=REPOSITORY.parent / "shared", help="the folder of reference data")
    parser.add_argument("--files", type=absolute, nargs="+", help="measure these files instead")
    parser.add_argument("--repeats", type=int, default=9, help="the most repeats of a short run; the median counts (default: 9)")
    parser.add_argument("--peer-timeout", type=float, default=120, help="seconds for one run of toulbar2 (default: 120)")
    return parser


def run_parts(parser: argparse.ArgumentParser, parts: dict[str, Callable[[Benchmark], None]], default: str) -> None:
    """Runs the parts that the command line names."""
    choices = f"{', '.join(parts)} or all"
    parser.add_argument("parts", nargs="*", default=[default], metavar="PART", help=f"{choices} (default: {default})")
    options = parser.parse_args()
    names = list(parts) if options.parts == ["all"] else options.parts
    if unknown := [name for name in names if name not in parts]:
        parser.error(f"unknown part {unknown[0]}; choose from {choices}")
    with tempfile.TemporaryDirectory(prefix="sidechainlr-bench-") as scratch:
        benchmark = Benchmark(options, Path(scratch))
        print(f"Measured on {machine()}.")
        for name in names:
            parts[name](benchmark)


def main() -> None:
    parser = parser_for(__doc__)
    parser.add_argument("--earlier", help="another native sidechainlr, for the part of that name")
    run_parts(parser, PARTS, default="peer")


if __name__ == "__main__":
    main()
