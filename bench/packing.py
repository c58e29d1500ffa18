#!/usr/bin/python3
"""Packing: accuracy on predicted models, templates, crystals and complexes, speed beside ProMod3, accuracy by margin, and scaling.

Needs Debian's python3-gemmi, python3-numpy and python3-promod3, and the reference data:
the measuring sets in structures/, and the scripts strip_sidechains.py, run_promod3.py and score_packing.py in tools/.
"""

import argparse
import importlib
import itertools
import json
import math
import random
import resource
import sys
import tempfile
from dataclasses import dataclass, replace
from pathlib import Path
from typing import Any

import measure

PARTS = ("models", "accuracy", "noise", "casp", "complexes", "margins", "scaling")
MODELS = {"AlphaFold 2": "predicted/test/af2", "RoseTTAFold": "predicted/test/rosettafold", "Templates": "homologs/test"}
SCORES = ("chi1", "chi12", "all_chi_20", "rmsd", "clashes", "missing")
MARGIN_EDGES = (0, 0.25, 0.5, 1, 2, 3, math.inf)
SIZES = (2_500, 5_000, 10_000, 20_000)
NOISE = 0.05  # Å along each axis


def cpu_timed(command: measure.Command) -> measure.Run:
    """A run on one core, with CPU time (user and system) as its seconds: other load on the machine hardly changes that."""
    before = resource.getrusage(resource.RUSAGE_CHILDREN)
    run = measure.checked(measure.run(command))
    after = resource.getrusage(resource.RUSAGE_CHILDREN)
    return replace(run, seconds=after.ru_utime + after.ru_stime - before.ru_utime - before.ru_stime)


@dataclass(frozen=True)
class Bench:
    executable: Path
    structures: Path
    tools: Path
    scratch: Path

    def tool(self, name: str, *arguments: Path | str) -> measure.Run:
        return cpu_timed([sys.executable, "-B", self.tools / name, *arguments])

    def backbones(self, name: str = "test", *options: str) -> Path:
        """A set of structures without its side chains."""
        folder = self.scratch / f"bare-{name}"
        if not folder.exists():
            self.tool("strip_sidechains.py", self.structures / name, folder, *options)
        return folder

    def score(self, natives: str, outputs: Path, *near: str) -> dict[str, Any]:
        scores: dict[str, Any] = json.loads(self.tool("score_packing.py", self.structures / natives, outputs, *near).output)
        return scores

    def pack(self, inputs: Path, *options: str) -> tuple[measure.Run, Path, Path]:
        """Packs on one core into a new store. Returns the run, the store and the folder of outputs."""
        folder = Path(tempfile.mkdtemp(dir=self.scratch))
        store, outputs = folder / "results.db", folder / "packed"
        run = cpu_timed([self.executable, "run", inputs, "--db", store, "--out", outputs, "--jobs", "1", *options])
        if unproven := measure.query(store, "SELECT target FROM results WHERE status <> 'optimal'"):
            sys.exit(f"{unproven[0]['target']} was not proven optimal")
        return run, store, outputs


def compare(bench: Bench, title: str, inputs: Path) -> None:
    measure.progress(title)
    peer_outputs = Path(tempfile.mkdtemp(dir=bench.scratch))
    peer = bench.tool("run_promod3.py", inputs, peer_outputs)
    ours, _, outputs = sorted((bench.pack(inputs) for _ in range(3)), key=lambda packed: packed[0].seconds)[1]
    rows = []
    for name, run, folder in (("ProMod3", peer, peer_outputs), ("SidechainLR", ours, outputs)):
        scores = bench.score("test", folder)
        speed = f"{peer.seconds / run.seconds:.1f}"
        rows.append([name, *(scores[score] for score in SCORES), f"{run.seconds:.2f}", speed, f"{run.peak_megabytes:.0f}"])
    measure.print_table(f"{title}: {scores['residues']} side chains", ["", *SCORES, "CPU s", "speed", "peak MB"], rows)


def print_scores(title: str, columns: tuple[str, ...], rows: dict[str, dict[str, Any]]) -> None:
    measure.print_table(title, ["", *columns], [[name, *(scores[column] for column in columns)] for name, scores in rows.items()])


def models(bench: Bench) -> None:
    for title, name in MODELS.items():
        measure.progress(title)
        inputs = bench.structures / name / "input"
        folders = {"SidechainLR": bench.pack(inputs)[2], "with --use-input": bench.pack(inputs, "--use-input")[2]}
        if name.startswith("predicted"):  # A template has another sequence, so it cannot be scored as it is.
            folders = {"the input": inputs, **folders}
        print_scores(title, ("residues", *SCORES), {row: bench.score(f"{name}/native", folder) for row, folder in folders.items()})


def casp(bench: Bench) -> None:
    measure.progress("CASP")
    rows = {name: bench.score(name, bench.pack(bench.backbones(name))[2]) for name in ("casp14", "casp15")}
    print_scores("CASP natives, bare", ("structures", "recovery", *SCORES), rows)


def complexes(bench: Bench) -> None:
    measure.progress("complexes")
    outputs = bench.pack(bench.backbones("complexes", "--ligands"))[2]
    rows = {f"near: {near}": bench.score("complexes", outputs, near) for near in ("ligand", "metal", "nucleic")}
    print_scores("Complexes, bare but for their ligands", ("residues", *SCORES), rows)


def atom_records(path: Path) -> list[tuple[str, list[float]]]:
    lines = [line for line in path.read_text().splitlines() if line.startswith("ATOM")]
    return [(line, [float(line[column:column + 8]) for column in (30, 38, 46)]) for line in lines]


def moved(line: str, position: list[float]) -> str:
    return line[:30] + "".join(f"{value:8.3f}" for value in position) + line[54:] + "\n"


def noisy_backbones(bench: Bench) -> Path:
    folder = bench.scratch / "noisy"
    folder.mkdir()
    noise = random.Random(1)
    for path in sorted(bench.backbones().iterdir()):
        lines = (moved(line, [value + noise.gauss(0, NOISE) for value in position]) for line, position in atom_records(path))
        (folder / path.name).write_text("".join(lines))
    return folder


def margins(bench: Bench, title: str, inputs: Path, native_set: str, *options: str) -> None:
    measure.progress(f"margins: {title}")
    sys.path.append(str(bench.tools))
    scorer: Any = importlib.import_module("score_packing")
    _, store, outputs = bench.pack(inputs, "--margins", *options)
    natives = {target: scorer.read(path) for target, path in scorer.structure_files(bench.structures / native_set).items()}
    packed = {target: scorer.read(path) for target, path in scorer.structure_files(outputs).items()}
    scored: list[tuple[float, bool, bool]] = []
    for target, chain, number, code, kind, margin in measure.query(store, """
            SELECT r.target, chain, number, insertion_code, amino_acid, margin
            FROM residues r JOIN margins m USING (result_id, position) WHERE rank = 0 AND chi1 IS NOT NULL"""):
        key = (chain, number, code or " ", kind)
        turning, rest = (part.split() for part in scorer.SIDE_CHAINS[kind].split("|"))
        path = ["N", "CA", "CB", *turning]
        if natives[target].get(key, {}).keys() >= {*path, *rest}:
            errors = scorer.chi_errors(kind, path, natives[target][key], packed[target][key])
            scored.append((sys.float_info.max if margin is None else margin, errors[0] <= 40, errors.max() <= 20))
    rows = []
    for low, high in itertools.pairwise(MARGIN_EDGES):
        if band := [residue for residue in scored if low <= residue[0] < high]:
            shares = (len(band) / len(scored), *(sum(residue[column] for residue in band) / len(band) for column in (1, 2)))
            rows.append([f"{low} to {high}" if high < math.inf else f"{low} or more", *(f"{100 * share:.1f}" for share in shares)])
    heading = f"Accuracy by margin, {title}: {len(scored)} side chains"
    measure.print_table(heading, ["margin", "share of residues", "chi1", "all_chi_20"], rows)


def write_assembly(source: Path, residues: int, destination: Path) -> None:
    """Copies of one backbone on a cubic lattice, their bounding boxes touching."""
    atoms = atom_records(source)
    copies = math.ceil(residues / sum(line[12:16] == " CA " for line, _ in atoms))
    pitch = [max(values) - min(values) for values in zip(*(position for _, position in atoms))]
    cells = itertools.product(range(math.ceil(copies ** (1 / 3))), repeat=3)
    with destination.open("w") as out:
        for copy, cell in enumerate(itertools.islice(cells, copies)):
            for line, position in atoms:
                place = [value + step * size for value, step, size in zip(position, cell, pitch)]
                out.write(moved(f"{line[:72]:72}{copy:<4}{line[76:]}", place))  # The segment id tells the copies apart.
            out.write("TER\n")


def scaling(bench: Bench) -> None:
    measure.progress("scaling")
    largest = max(sorted(bench.backbones().iterdir()), key=lambda path: path.stat().st_size)
    rows = []
    for size in SIZES:
        assembly = bench.scratch / f"assembly{size}.pdb"
        write_assembly(largest, size, assembly)
        run, store, _ = sorted((bench.pack(assembly) for _ in range(3)), key=lambda packed: packed[0].seconds)[1]
        residues = measure.query(store, "SELECT positions FROM results")[0][0]
        rows.append([residues, f"{run.seconds:.2f}", f"{1e6 * run.seconds / residues:.0f}", f"{run.peak_megabytes:.0f}"])
    measure.print_table(f"Scaling: copies of {largest.stem}", ["residues", "CPU s", "µs a residue", "peak MB"], rows)


def main() -> None:
    parser = argparse.ArgumentParser(description=__doc__, formatter_class=argparse.RawDescriptionHelpFormatter)
    parser.add_argument("--executable", type=Path, help="a native sidechainlr; by default it is built")
    parser.add_argument("--data", type=Path, default=measure.REPOSITORY.parent / "shared", help="the reference data")
    parser.add_argument("parts", nargs="*", metavar="PART", help=f"{', '.join(PARTS)} (default: all of them)")
    options = parser.parse_args()
    data = options.data.resolve()
    if not (data / "structures" / "test").is_dir():
        sys.exit(f"{data} has no structures/test; name the reference data with --data")
    parts = options.parts or PARTS
    if unknown := set(parts) - set(PARTS):
        parser.error(f"{min(unknown)} is not a part; the parts are {', '.join(PARTS)}")
    with tempfile.TemporaryDirectory() as scratch:
        executable = options.executable.resolve() if options.executable else measure.publish(Path(scratch, "native"))
        bench = Bench(executable, data / "structures", data / "tools", Path(scratch))
        print(f"## Packing on one core ({measure.machine()})")
        if "models" in parts:
            models(bench)
        if "accuracy" in parts:
            compare(bench, "Crystal backbones", bench.backbones())
        if "noise" in parts:
            compare(bench, f"Backbones with {NOISE} Å of noise", noisy_backbones(bench))
        if "casp" in parts:
            casp(bench)
        if "complexes" in parts:
            complexes(bench)
        if "margins" in parts:
            margins(bench, "crystal backbones", bench.backbones(), "test")
            for title, name in MODELS.items():
                margins(bench, f"{title} with --use-input", bench.structures / name / "input", f"{name}/native", "--use-input")
        if "scaling" in parts:
            scaling(bench)


if __name__ == "__main__":
    main()
