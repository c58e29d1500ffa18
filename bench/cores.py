#!/usr/bin/env python3
"""Measures what a second core gains, and prints Markdown tables.

    bench/cores.py                       # every part
    bench/cores.py large --files my.cfn

Parts: night (many files), large (one file).
A virtual machine's cores change speed within seconds, and slow each other. So each round runs on the one core, on both,
and on the other; and then two separate one-core runs at once, which is the most that this machine can gain.
"""

import itertools
import os
import statistics
import sys
from collections.abc import Callable, Sequence
from concurrent.futures import ThreadPoolExecutor
from dataclasses import dataclass
from pathlib import Path

from energy_sets import Benchmark, Solved, parser_for, run_parts, unpack_one
from measure import print_table, progress, query, spread
from packing import write_assembly

NIGHT = ["pic2011/*", "rosetta/*", "toulbar2/*", "uai2008/*"]
LARGE = ["pic2011/pdb1b25.*", "design/4kv2_*", "design/5v89_*", "design/5eha_*", "design/3hr0_*"]
ASSEMBLY_RESIDUES = 10_000


@dataclass(frozen=True)
class Round:
    """One input on each core alone, on both, and on each at once."""

    alone: Sequence[Solved]
    both: Solved
    abreast: Sequence[Solved]

    def on_one(self, seconds: Callable[[Solved], float]) -> float:
        return statistics.mean(map(seconds, self.alone))

    def gain(self, seconds: Callable[[Solved], float]) -> float:
        return self.on_one(seconds) / seconds(self.both)

    def ceiling(self, seconds: Callable[[Solved], float]) -> float:
        return sum(self.on_one(seconds) / seconds(each) for each in self.abreast)


def play(benchmark: Benchmark, path: Path, rounds: int, *flags: str) -> list[Round]:
    progress(f"measuring {path.name}")
    os.sync()  # Writing the unpacked inputs to disk would take a core that only the one-core runs can spare.

    def on_core(core: int) -> Solved:
        return benchmark.solve_once(path, *flags, skip=core)

    played = []
    with ThreadPoolExecutor(2) as pool:
        for _ in range(rounds):
            first, both, second = on_core(0), benchmark.solve_once(path, *flags, cores=2), on_core(1)
            played.append(Round([first, second], both, list(pool.map(on_core, (0, 1)))))
    return played


def whole(solved: Solved) -> float:
    return solved.process.seconds


def stages(columns: str) -> Callable[[Solved], float]:
    return lambda solved: float(query(solved.store, f"SELECT sum({columns}) FROM timings")[0][0])


def cells(rounds: Sequence[Round], seconds: Callable[[Solved], float]) -> list[str]:
    """The medians over the rounds of both times, of the speed-up with its range, and of the ceiling."""
    gains = [each.gain(seconds) for each in rounds]
    return [
        f"{statistics.median(each.on_one(seconds) for each in rounds):.3f}",
        f"{statistics.median(seconds(each.both) for each in rounds):.3f}",
        spread(gains),
        f"{statistics.median(each.ceiling(seconds) for each in rounds):.2f}",
    ]


HEADER = ["input", "one core s", "two cores s", "speed-up", "two separate runs"]


def to_the_end(benchmark: Benchmark, path: Path) -> list[Round]:
    """Ends the benchmark unless one core and two give the same assignments."""
    rounds = play(benchmark, path, benchmark.options.repeats)
    answers = "SELECT target, position, rotamer FROM assignments ORDER BY 1, 2"
    if any(query(each.both.store, answers) != query(each.alone[0].store, answers) for each in rounds):
        sys.exit(f"{path.name}: the answers differ between one core and two")
    return rounds


def night(benchmark: Benchmark) -> None:
    paths = benchmark.unpack(NIGHT)
    for copy, path in itertools.product(range(1, benchmark.options.copies), paths):
        # A true copy would not be solved again, so each gets its own number of final blank lines.
        path.with_name(f"copy{copy}_{path.name}").write_bytes(path.read_bytes() + b"\n" * copy)
    folders = {"files" if benchmark.options.files else "energy sets": paths[0].parent}
    if not benchmark.options.files:
        folders["structures"] = benchmark.options.data / "structures" / "test"
    rows = []
    for name, folder in folders.items():
        rounds = to_the_end(benchmark, folder)
        rows.append([f"{query(rounds[0].both.store, 'SELECT count(*) FROM results')[0][0]} {name}", *cells(rounds, whole)])
    print_table("A night", HEADER, rows)


def large(benchmark: Benchmark) -> None:
    paths = benchmark.unpack(LARGE)
    if not benchmark.options.files:
        paths.append(benchmark.scratch / f"assembly{ASSEMBLY_RESIDUES}.pdb")
        protein = unpack_one(benchmark.options.data / "structures" / "test" / "5dbl.pdb.gz", benchmark.scratch)
        write_assembly(protein, ASSEMBLY_RESIDUES, paths[-1])
    parts = [stages("read_seconds"), stages("prune_seconds + build_seconds + solve_seconds")]
    rows = []
    for path in paths:
        rounds = to_the_end(benchmark, path)
        rows.append([path.stem, *cells(rounds, whole), *(f"{statistics.median(each.gain(part) for each in rounds):.2f}" for part in parts)])
    print_table("One large file", [*HEADER, "reading alone", "pruning and solving alone"], rows)


PARTS: dict[str, Callable[[Benchmark], None]] = {"night": night, "large": large}


def main() -> None:
    parser = parser_for(__doc__)
    parser.add_argument("--copies", type=int, default=4, help="variants of each file in the night (default: 4)")
    run_parts(parser, PARTS, default="all")


if __name__ == "__main__":
    main()
