#!/usr/bin/env python3
"""Measures proofs of large dense design sets, which need triangles, and prints Markdown tables.

    bench/dense_sets.py all --cache ~/sets

Parts: proofs (four sets, in units of toulbar2's time on a small one), growth (100 to 500 positions on one backbone),
lists (--top and --margins against a plain solve).
Making a set takes one to three minutes and needs ProMod3, so the sets are kept in --cache.
"""

import statistics
import sys
import tempfile
from collections.abc import Callable, Sequence
from pathlib import Path

from alternatives import solve_whole, solving_seconds
from energy_sets import TREE_OPTIONS, Benchmark, Solved, absolute, parser_for, run_parts
from measure import Command, checked, print_table, progress, require, run, spread

PAPER_SCALE = "design/3hr0_*"
UNIT = "design/5v89_*"

# The folder of the backbone, its name, the most positions, and the rotamers.
PROOFS = [("test", "5j9i", 800, 80), ("test", "3u49", 300, 160), ("test", "5eha", 100, 300)]
GROWTH = [("train", "2o70", positions, 80) for positions in range(100, 600, 100)]


def made(benchmark: Benchmark, folder: str, backbone: str, positions: int, rotamers: int) -> Path:
    options = benchmark.options
    path: Path = options.cache / f"{backbone}_{positions}x{rotamers}.cfn"
    if not path.exists():
        progress(f"making {path}")
        options.cache.mkdir(parents=True, exist_ok=True)
        partial = path.with_suffix(".partial")
        structure = options.data / "structures" / folder / f"{backbone}.pdb.gz"
        checked(run([options.python, options.data / "tools" / "make_design_set.py", structure, partial, str(positions), str(rotamers)]))
        partial.rename(path)
    return path


def proven(benchmark: Benchmark, path: Path) -> list[Solved]:
    """Repeated solves. Ends the benchmark unless each is a proof."""
    progress(f"measuring {path.name}")
    path.read_bytes()  # Into the page cache.
    runs = [benchmark.solve_once(path) for _ in range(benchmark.options.repeats)]
    if any(each.result()["status"] != "optimal" for each in runs):
        sys.exit(f"{path.name}: no proof")
    return runs


def cells(runs: Sequence[Solved]) -> list[object]:
    row = runs[0].result()
    return [
        row["target"],
        row["positions"],
        f"{row['energy']:.4f}",
        spread([each.process.seconds for each in runs]),
        f"{statistics.median(map(solving_seconds, runs)):.2f}",
        f"{max(each.process.peak_megabytes for each in runs):.0f}",
    ]


HEADER = ["file", "positions", "optimum", "s", "without reading", "MB"]


def proofs(benchmark: Benchmark) -> None:
    small = benchmark.unpack_shared([UNIT])[0]
    peer: Command = [require(benchmark.options.toulbar2), small, *TREE_OPTIONS]
    paths = benchmark.unpack([PAPER_SCALE])
    if not benchmark.options.files:
        paths += [made(benchmark, *size) for size in PROOFS]
    units = [checked(run(peer)).seconds]
    solved = [proven(benchmark, path) for path in paths]
    units.append(checked(run(peer)).seconds)
    unit = statistics.mean(units)
    rows = [[*cells(runs), f"{statistics.median(each.process.seconds for each in runs) / unit:.2f}"] for runs in solved]
    print_table("Dense sets, one core", [*HEADER, "units"], rows)
    print(f"\nA unit is toulbar2 on {small.stem} with `{' '.join(TREE_OPTIONS)}`: {units[0]:.1f} s before these, {units[1]:.1f} s after.")


def growth(benchmark: Benchmark) -> None:
    print_table("Growth with the positions", HEADER, [cells(proven(benchmark, made(benchmark, *size))) for size in GROWTH])


def lists(benchmark: Benchmark) -> None:
    rows = []
    for path in benchmark.unpack([PAPER_SCALE]):
        plain = solve_whole(benchmark, path).process
        for flags in (["--top", "10"], ["--top", "10000"], ["--margins"]):
            asked = solve_whole(benchmark, path, *flags).process
            ratio = asked.seconds / plain.seconds
            rows.append([path.stem, f"`{' '.join(flags)}`", f"{asked.seconds:.2f}", f"{ratio:.1f}", f"{asked.peak_megabytes:.0f}"])
    print_table("Lists and margins of a dense set", ["file", "asked for", "s", "against a plain solve", "MB"], rows)


PARTS: dict[str, Callable[[Benchmark], None]] = {"proofs": proofs, "growth": growth, "lists": lists}


def main() -> None:
    parser = parser_for(__doc__)
    cache = Path(tempfile.gettempdir(), "sidechainlr-dense-sets")
    parser.add_argument("--cache", type=absolute, default=cache, help=f"where made sets are kept; they take 2 GB (default: {cache})")
    parser.add_argument("--python", default="/usr/bin/python3", help="a Python with ProMod3, to make the sets")
    run_parts(parser, PARTS, default="proofs")


if __name__ == "__main__":
    main()
