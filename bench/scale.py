#!/usr/bin/env python3
"""Measures how a night grows with the number of targets, and prints Markdown tables.

    bench/scale.py
    bench/scale.py --executable DIR/sidechainlr --jobs 2

The targets are seeded CFN files of 100 positions, so that 10,000 of them store a million assignments.
Exits with 1 if a ratio misses its limit.
"""

import argparse
import itertools
import random
import sys
import tempfile
import time
from dataclasses import dataclass
from pathlib import Path

from measure import Run, checked, machine, print_table, progress, publish, query, repeated, require, run

FEW, MANY = 1_000, 10_000
POSITIONS, ROTAMERS = 100, 3
REPEATS, BUDGET_SECONDS = 5, 60.0
QUERIES = [f"SELECT * FROM {view} WHERE target = 't{MANY // 2}'" for view in ("results", "assignments", "traces")]


@dataclass(frozen=True)
class Nights:
    """A first night into a new store, and a night with nothing new."""

    first: Run
    second: Run
    store: Path


def energy_set(seed: int) -> str:
    """A chain in which each position meets the next two."""
    generator = random.Random(seed)

    def table(*scope: int) -> str:
        costs = ",".join(f"{generator.uniform(-1, 1):.3f}" for _ in range(ROTAMERS ** len(scope)))
        return f'"f{"_".join(map(str, scope))}":{{"scope":{list(scope)},"costs":[{costs}]}}'

    variables = ",".join(f'"P{i}":{ROTAMERS}' for i in range(POSITIONS))
    tables = [table(i) for i in range(POSITIONS)] + [table(i, i + step) for step in (1, 2) for i in range(POSITIONS - step)]
    functions = ",\n".join(tables)
    return f'{{"problem":{{"name":"t{seed}","mustbe":"<1000.000"}},\n"variables":{{{variables}}},\n"functions":{{{functions}}}}}\n'


def measure_nights(executable: Path, scratch: Path, targets: int, jobs: int) -> Nights:
    progress(f"{targets} targets")
    folder = scratch / str(targets)
    folder.mkdir()
    for seed in range(targets):
        (folder / f"t{seed}.cfn").write_text(energy_set(seed))

    def night(store: Path) -> Run:
        return checked(run([executable, "run", folder, "--db", store], cores=jobs))

    stores = (scratch / f"{targets}-{repeat}.db" for repeat in itertools.count())
    first = repeated(lambda: night(next(stores)), REPEATS, BUDGET_SECONDS)
    store = scratch / f"{targets}-0.db"
    second = repeated(lambda: night(store), REPEATS, BUDGET_SECONDS)
    if query(store, "SELECT count(*) FROM results WHERE status = 'optimal' AND run_id = 1")[0][0] != targets:
        sys.exit("the first night did not prove every target, or a later one solved some again")
    return Nights(first, second, store)


def time_query(executable: Path, store: Path, sql: str) -> list[object]:
    process = repeated(lambda: checked(run([executable, "query", sql, "--db", store])), REPEATS)
    start = time.perf_counter()
    rows = query(store, sql)
    return [f"`{sql}`", len(rows), f"{1000 * (time.perf_counter() - start):.1f}", f"{1000 * process.seconds:.0f}"]


def main() -> int:
    parser = argparse.ArgumentParser(description=__doc__, formatter_class=argparse.RawDescriptionHelpFormatter)
    parser.add_argument("--executable", help="the native executable (default: publish one)")
    parser.add_argument("--jobs", type=int, default=1, help="cores to run on (default: 1)")
    arguments = parser.parse_args()
    with tempfile.TemporaryDirectory() as name:
        scratch = Path(name)
        executable = require(arguments.executable) if arguments.executable else publish(scratch / "native")
        few, many = (measure_nights(executable, scratch, targets, arguments.jobs) for targets in (FEW, MANY))
        print_table(
            f"Nights on {arguments.jobs} of: {machine()}",
            ["Targets", "First night, s", "Peak, MB", "Nothing new, s", "Peak, MB", "Store, MB"],
            [
                [f"{targets:,}", f"{nights.first.seconds:.2f}", f"{nights.first.peak_megabytes:.0f}",
                 f"{nights.second.seconds:.2f}", f"{nights.second.peak_megabytes:.0f}", f"{nights.store.stat().st_size / 1e6:.1f}"]
                for targets, nights in ((FEW, few), (MANY, many))
            ],
        )
        ratios = [
            ("Time, 10,000 targets to 1,000", many.first.seconds / few.first.seconds, 12.0),
            ("Memory, 10,000 targets to 1,000", many.first.peak_megabytes / few.first.peak_megabytes, 2.0),
            ("Time, nothing new to the first night", many.second.seconds / many.first.seconds, 0.5),
        ]
        print_table("Ratios", ["Ratio", "Measured", "Limit"], [[what, f"{ratio:.2f}", f"{limit:g}"] for what, ratio, limit in ratios])
        assignments = query(many.store, "SELECT count(*) FROM assignments")[0][0]
        print_table(
            f"Queries at {assignments:,} assignments",
            ["Query", "Rows", "Open and query, ms", "Whole process, ms"],
            [time_query(executable, many.store, sql) for sql in QUERIES],
        )
        return 0 if all(ratio <= limit for _, ratio, limit in ratios) else 1


if __name__ == "__main__":
    sys.exit(main())
