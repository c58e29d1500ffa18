#!/usr/bin/env python3
"""Measures what --top, --margins and --window cost, and prints Markdown tables.

    bench/alternatives.py                # every part
    bench/alternatives.py window --files my.cfn --window 0.3

Parts: top (the 100 best of pdb1i24 against its plain solve), margins (against plain solves of pic2011),
window (beside toulbar2's -a on CFN files; the counts must agree).
Runs have one core, uncompressed files in the page cache and a new store each.
"""

import re
import sys
from collections.abc import Callable, Sequence
from decimal import Decimal
from pathlib import Path

from energy_sets import Benchmark, Solved, parser_for, run_parts
from measure import Run, print_table, progress, query, repeated, require, run

# Each window holds one or two thousand assignments, and so stays under the cap of a list.
# The Rosetta sets are left out, because toulbar2 1.1.1 refuses their costs with exponents.
WINDOWS = {"toulbar2/1aho.*": "0.02", "design/4g78_*": "0.3"}

# The option sets of energy_sets.py, less -rasps, which counts too many, and -B=1, which refuses to count.
COUNTING_OPTIONS: list[list[str]] = [["-A=1000", "-vacint", "-vacthr"], ["-dee:", "-O=-3", "-A"], []]


def solve_whole(benchmark: Benchmark, path: Path, *flags: str) -> Solved:
    """Ends the benchmark unless the run gave all that was asked for."""
    solved = benchmark.solve(path, *flags)
    row = solved.result()
    states = [row["status"], row["list_status"] or "complete", row["margins_status"] or "complete"]
    if states != ["optimal", "complete", "complete"]:
        sys.exit(f"{path.name} {' '.join(flags)}: status, list and margins are {', '.join(states)}")
    return solved


def solving_seconds(solved: Solved) -> float:
    row = solved.result()
    return float(row["prune_seconds"] + row["build_seconds"] + row["solve_seconds"])


def against_plain(benchmark: Benchmark, pattern: str, *flags: str) -> None:
    rows = []
    for path in benchmark.unpack([pattern]):
        progress(f"measuring {path.name}")
        plain, more = solve_whole(benchmark, path), solve_whole(benchmark, path, *flags)
        if abs(plain.result()["energy"] - more.result()["energy"]) > 1e-6:
            sys.exit(f"{path.name}: {flags[0]} changes the optimum")
        cells = [plain.result()["target"], plain.result()["positions"]]
        for alone, asked in ((plain.process.seconds, more.process.seconds), (solving_seconds(plain), solving_seconds(more))):
            cells += [f"{1000 * alone:.1f}", f"{1000 * asked:.1f}", f"{asked / alone:.1f}"]
        rows.append(cells)
    header = ["file", "positions", "process, plain ms", "with the flag ms", "ratio", "solving alone, plain ms", "with the flag ms", "ratio"]
    print_table(f"`{' '.join(flags)}` against a plain solve", header, rows)


def top(benchmark: Benchmark) -> None:
    against_plain(benchmark, "pic2011/pdb1i24.*", "--top", "100")


def margins(benchmark: Benchmark) -> None:
    against_plain(benchmark, "pic2011/*", "--margins")


def last_digit(path: Path) -> Decimal:
    """The unit of a CFN file's fixed-point costs, which its bound sets."""
    with path.open(errors="replace") as file:
        bound = re.search(r"<-?\d+(?:\.(\d+))?", file.read(4096))
    if path.suffix.lower() != ".cfn" or bound is None:
        sys.exit(f"{path.name}: the window part takes CFN files that minimise")
    return Decimal(1).scaleb(-len(bound[1] or ""))


def enumerate_with_toulbar2(benchmark: Benchmark, path: Path, bound: Decimal, expected: int) -> tuple[Run, Sequence[str]] | None:
    """Its fastest count, with the options; None if no option set ends in time. Ends the benchmark on another count."""
    program = require(benchmark.options.toulbar2)
    best: tuple[Run, Sequence[str]] | None = None
    for flags in COUNTING_OPTIONS:
        timeout = 1.3 * best[0].seconds if best else benchmark.options.peer_timeout
        result = repeated(lambda: run([program, path, *flags, "-a", f"-ub={bound}"], timeout=timeout), benchmark.options.repeats)
        if result.timed_out:
            continue
        count = re.search(r"Number of solutions\s*:\s*=\s*(\d+)", result.output)
        if count is None or int(count[1]) != expected:
            sys.exit(f"{path.name}: we list {expected} assignments, but toulbar2 with options {flags} says:\n{result.output[-400:]}")
        if best is None or result.seconds < best[0].seconds:
            best = (result, flags)
    return best


def window(benchmark: Benchmark) -> None:
    # With --files, any one pattern stands for them all.
    widths = {"*": "0.1"} if benchmark.options.files else WINDOWS
    cases = [(path, width) for pattern, width in widths.items() for path in benchmark.unpack([pattern])]
    rows = []
    for path, usual in cases:
        progress(f"measuring {path.name}")
        digit = last_digit(path)
        width = Decimal(benchmark.options.window or usual).quantize(digit)
        ours = solve_whole(benchmark, path, "--window", str(width))
        count = query(ours.store, "SELECT count(*) FROM solutions")[0][0]
        # toulbar2's bound is strict, and ours is not.
        peer = enumerate_with_toulbar2(benchmark, path, Decimal(ours.result()["energy"]).quantize(digit) + width + digit, count)
        cells = [f"over {benchmark.options.peer_timeout:g}", "", ""]
        if peer:
            flags = f"`{' '.join(peer[1])}`" if peer[1] else "none"
            cells = [f"{peer[0].seconds:.3f}", flags, f"{peer[0].seconds / ours.process.seconds:.1f}"]
        rows.append([ours.result()["target"], width.normalize(), count, f"{ours.process.seconds:.3f}", *cells])
    header = ["file", "window", "assignments", "our s", "toulbar2 s", "its best options", "ratio"]
    print_table("`--window` beside toulbar2's `-a`", header, rows)
    print("\nWe find the optimum, and sort and store the list. toulbar2 is told the optimum, and only counts.")


PARTS: dict[str, Callable[[Benchmark], None]] = {"top": top, "margins": margins, "window": window}


def main() -> None:
    parser = parser_for(__doc__)
    parser.add_argument("--window", type=Decimal, help="one width for every file (default: each file's own, or 0.1)")
    run_parts(parser, PARTS, default="all")


if __name__ == "__main__":
    main()
