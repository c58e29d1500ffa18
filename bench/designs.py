#!/usr/bin/env python3
"""Measures many designs on one backbone beside a folder of the same structures, and prints Markdown tables.

    bench/designs.py
    bench/designs.py --executable DIR/sidechainlr --few 200

The backbone is that of examples/hiv2_protease.pdb: two chains of 99 residues. Each design replaces half of its residues by similar
ones, from a seed. The folder has a copy of the backbone and an x.fasta for each design, so both sides solve the same problems.
Exits with 1 if a ratio misses its limit.
"""

import argparse
import random
import shutil
import statistics
import sys
import tempfile
from pathlib import Path

from measure import REPOSITORY, Command, Run, checked, machine, print_table, progress, publish, query, require, run

CHAIN = "PQITLWQRPLVTIKIGGQLKEALLDTGADDTVLEEMSLPGRWKPKMIGGIGGFIKVRQYDQILIEICGHKAIGTVLVGPTPVNIIGRNLLTQIGCTLNF"
NATIVE = f">backbone, fixed_chains=[], designed_chains=['A', 'B']\n{CHAIN}/{CHAIN}\n"
SIMILAR = {letter: group for group in ("G", "P", "ASTC", "VILM", "FYWH", "DN", "EQKR") for letter in group}
GROWTH = 10


def design(seed: int) -> str:
    generator = random.Random(seed)
    return "/".join("".join(generator.choice(SIMILAR[own]) if generator.random() < 0.5 else own for own in CHAIN) for _ in "AB")


def write_inputs(scratch: Path, few: int) -> None:
    lines = (REPOSITORY / "examples" / "hiv2_protease.pdb").read_text().splitlines(keepends=True)
    backbone = "".join(line for line in lines if line.startswith("ATOM") and line[12:16].strip() in ("N", "CA", "C", "O"))
    (scratch / "backbone.pdb").write_text(backbone)
    for count in (few, GROWTH * few):
        (scratch / f"{count}.fa").write_text(NATIVE + "".join(f">T=0.1, sample={seed + 1}\n{design(seed)}\n" for seed in range(count)))
    (scratch / "folder").mkdir()
    for seed in range(few):
        (scratch / "folder" / f"{seed}.pdb").write_text(backbone)
        (scratch / "folder" / f"{seed}.fasta").write_text(f">design\n{design(seed)}\n")


def pack(executable: Path, scratch: Path, inputs: Command, cores: int) -> tuple[Run, list[float]]:
    """A run into a new store and a new --out, with the energies that it proved."""
    progress(f"{Path(inputs[-1]).name} on {cores} of the cores")
    work = Path(tempfile.mkdtemp(dir=scratch))
    result = checked(run([executable, "run", *inputs, "--db", work / "results.db", "--out", work / "out", "--quiet"], cores=cores))
    energies = [row[0] for row in query(work / "results.db", "SELECT energy FROM results WHERE status = 'optimal' ORDER BY energy")]
    shutil.rmtree(work)
    return result, energies


def main() -> int:
    parser = argparse.ArgumentParser(description=__doc__, formatter_class=argparse.RawDescriptionHelpFormatter)
    parser.add_argument("--executable", help="the native executable (default: publish one)")
    parser.add_argument("--few", type=int, default=1_000, help=f"designs of the small runs; the large has {GROWTH} times as many")
    parser.add_argument("--rounds", type=int, default=1, help="of the small runs, of which the median counts (default: 1)")
    arguments = parser.parse_args()
    few, many = arguments.few, GROWTH * arguments.few
    with tempfile.TemporaryDirectory() as name:
        scratch = Path(name)
        executable = require(arguments.executable) if arguments.executable else publish(scratch / "native")
        write_inputs(scratch, few)

        def designs(count: int) -> Command:
            return [scratch / "backbone.pdb", "--sequences", scratch / f"{count}.fa"]

        small: list[tuple[Command, int]] = [([scratch / "folder"], 1), (designs(few), 1), (designs(few), 2)]
        rounds = [[pack(executable, scratch, inputs, cores) for inputs, cores in small] for _ in range(arguments.rounds)]
        large, large_energies = pack(executable, scratch, designs(many), cores=2)

    expected = rounds[0][0][1]
    if len(expected) != few or len(large_energies) != many or any(energies != expected for each in rounds for _, energies in each):
        sys.exit("not every design was proven, or the designs and the folder have different energies")

    def median(column: int) -> Run:
        runs = [each[column][0] for each in rounds]
        return next(result for result in runs if result.seconds == statistics.median_low(other.seconds for other in runs))

    folder, one_core, two_cores = median(0), median(1), median(2)
    rows = [
        ("files in a folder", few, 1, folder),
        ("designs", few, 1, one_core),
        ("designs", few, 2, two_cores),
        ("designs", many, 2, large),
    ]
    print_table(
        f"Designs on one backbone of {2 * len(CHAIN)} residues, on: {machine()}",
        ["Input", "Cores", "Seconds", "ms each", "Peak, MB"],
        [
            [f"{count:,} {what}", cores, f"{result.seconds:.1f}", f"{1000 * result.seconds / count:.1f}", f"{result.peak_megabytes:.0f}"]
            for what, count, cores, result in rows
        ],
    )
    ratios = [
        ("Time, designs to files", one_core.seconds / folder.seconds, 1.0),
        ("Time, two cores to one", two_cores.seconds / one_core.seconds, 1 / 1.7),
        (f"Time, {many:,} designs to {few:,}", large.seconds / two_cores.seconds, 1.1 * GROWTH),
        (f"Memory, {many:,} designs to {few:,}", large.peak_megabytes / two_cores.peak_megabytes, 1.5),
    ]
    print_table("Ratios", ["Ratio", "Measured", "Limit"], [[what, f"{ratio:.2f}", f"{limit:.2f}"] for what, ratio, limit in ratios])
    return 0 if all(ratio <= limit for _, ratio, limit in ratios) else 1


if __name__ == "__main__":
    sys.exit(main())
