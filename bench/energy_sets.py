#!/usr/bin/env python3
"""Measures the native executable on energy sets, beside toulbar2, and prints Markdown tables.

    bench/energy_sets.py                 # the comparison with toulbar2
    bench/energy_sets.py all             # every part
    bench/energy_sets.py peer --files my.cfn.gz --toulbar2 /opt/toulbar2

Parts: peer (one core each), dense (the same on a generated set of 60 x 200), no-proof (the two unproven sets at a
time limit), subgradient (time per iteration).
Times are of the whole process on uncompressed files in the page cache, each run with a new store.
"""

import argparse
import bz2
import gzip
import itertools
import lzma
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

from measure import REPOSITORY, Run, checked, machine, print_table, progress, publish, query, repeated, require, run

MEASURED = ["pic2011/*", "toulbar2/1cb6.*", "design/4g78_*", "design/4kv2_*", "design/5v89_*"]
UNPROVEN = ["design/3hr0_*", "design/5eha_*"]
SUBGRADIENT = ["toulbar2/1aho.*", "rosetta/A-1ABO.*", "rosetta/A-1O4C.*", "design/4g78_*"]

# Each is toulbar2's fastest on some file. The usual winner is first, so that the others can be cut short.
TOULBAR2_OPTIONS: list[list[str]] = [["-A=1000", "-vacint", "-rasps", "-vacthr"], ["-dee:", "-O=-3", "-B=1", "-A"], []]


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
        packed: list[Path] = list(self.options.files or [])
        for pattern in [] if packed else patterns:
            packed += sorted((self.options.data / "energy-sets").glob(pattern)) or sys.exit(f"no energy-sets/{pattern} in --data")
        folder = self.scratch / f"inputs{next(self.serial)}"
        folder.mkdir()
        return [unpack_one(path, folder) for path in packed]

    def solve_once(self, path: Path, *flags: str, cores: int = 1, skip: int = 0) -> Solved:
        store = self.scratch / f"store{next(self.serial)}.db"
        return Solved(checked(run([self.executable, "run", path, "--db", store, "--jobs", str(cores), *flags], cores, skip=skip)), store)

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
                cells = [f"{peer[0].seconds:.3f}", f"{peer[0].peak_megabytes:.0f}", f"`{' '.join(peer[1])}`" if peer[1] else "none", f"{ratios[-1]:.1f}"]
            totals.append([row["target"], f"{row['energy']:.6f}", f"{process.seconds:.3f}", f"{process.peak_megabytes:.0f}", *cells])
            stages = [start_up, row["read_seconds"], row["prune_seconds"], row["build_seconds"] + row["solve_seconds"], row["store_seconds"]]
            times = [*stages, process.seconds - sum(stages), seconds_to_read(path)]
            splits.append([row["target"], f"{path.stat().st_size / 1e6:.1f}", *(f"{1000 * each:.1f}" for each in times)])

        print_table(title, ["file", "optimum", "our s", "our MB", "toulbar2 s", "toulbar2 MB", "its best options", "ratio"], totals)
        if ratios:
            print(f"\nGeometric mean of {len(ratios)} ratios: {statistics.geometric_mean(ratios):.1f}; least: {min(ratios):.1f}.")
        print_table("Our time in ms", ["file", "MB", "start-up", "read", "prune", "solve", "store", "rest", "bytes alone"], splits)
        print("\nStart-up is a run of `--version`. The rest is making the store, its commits, and the exit.")

    def peer(self) -> None:
        self.compare("One core each", self.unpack(MEASURED))

    def dense(self) -> None:
        positions, rotamers = self.options.dense_size
        backbone = self.options.backbone or self.options.data / "structures" / "test" / "5dbl.pdb.gz"
        path = self.scratch / f"{backbone.name.split('.')[0]}_{positions}x{rotamers}.cfn"
        progress(f"making {path.name}")
        maker = self.options.data / "tools" / "make_design_set.py"
        checked(run([self.options.python, maker, backbone, path, str(positions), str(rotamers)]))
        self.compare("A generated dense set, one core each", [path])

    def no_proof(self) -> None:
        limit = self.options.time_limit
        rows = []
        for path in self.unpack(UNPROVEN):
            progress(f"solving {path.name} for {limit:g} s")
            ours = self.solve(path, "--time-limit", f"{limit:g}")
            row = ours.result()
            first = query(ours.store, "SELECT min(seconds) FROM traces WHERE upper_bound < 1e300")[0][0]
            rows.append([
                row["target"], row["status"], f"{row['energy']:.4f}", f"{row['lower_bound']:.4f}", f"{ours.process.peak_megabytes:.0f}",
                f"{first:.2f}", f"{max(0, ours.process.seconds - limit):.2f}",
            ])
        header = ["file", "status", "energy", "bound", "MB", "first assignment, s after reading", "s over the limit"]
        print_table(f"No proof in reach: {limit:g} s on one core", header, rows)

    def subgradient(self) -> None:
        rows = []
        for path in self.unpack(SUBGRADIENT):
            row = self.solve(path, "--method", "subgradient", "--time-limit", "10").result()
            if row["iterations"] and row["d_prime_pairs"]:
                each = row["solve_seconds"] / row["iterations"]
                rows.append([row["target"], row["d_prime_pairs"], row["iterations"], f"{1e6 * each:.1f}", f"{1e9 * each / row['d_prime_pairs']:.2f}"])
        print_table("The subgradient method", ["file", "pairs in D′", "iterations", "µs an iteration", "ns a pair"], rows)


PARTS: dict[str, Callable[[Benchmark], None]] = {
    "peer": Benchmark.peer, "dense": Benchmark.dense, "no-proof": Benchmark.no_proof, "subgradient": Benchmark.subgradient,
}


def unpack_one(path: Path, folder: Path) -> Path:
    if path.suffix == ".zip":
        with zipfile.ZipFile(path) as archive:
            content = archive.read(archive.namelist()[0])
    elif path.suffix in (".gz", ".xz", ".bz2"):
        packed = path.read_bytes()
        content = gzip.decompress(packed) if path.suffix == ".gz" else lzma.decompress(packed) if path.suffix == ".xz" else bz2.decompress(packed)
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
    parser.add_argument("--time-limit", type=float, default=60, help="seconds for no-proof (default: 60)")
    parser.add_argument("--backbone", type=absolute, help="the structure for dense (default: 5dbl)")
    parser.add_argument("--dense-size", type=int, nargs=2, default=[60, 200], metavar=("POSITIONS", "ROTAMERS"))
    parser.add_argument("--python", default="/usr/bin/python3", help="a Python with ProMod3, for dense")
    run_parts(parser, PARTS, default="peer")


if __name__ == "__main__":
    main()
