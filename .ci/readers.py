#!/usr/bin/python3
"""Checks that gemmi, OpenStructure and Biopython read our files as we meant them.

    readers.py EXECUTABLE [STRUCTURE...]

Each structure is packed as it is and with one mutation. What we meant is what a program finds in the input, with the
amino acids that the store lists. `pack` also writes each in the other format, in which they must find the same residues and links.
By default the structures are those of ../shared/structures/awkward and ../shared/cases; the exit code is 77 if these are absent.
"""

import importlib
import io
import itertools
import sqlite3
import subprocess
import sys
import tempfile
import warnings
from collections.abc import Callable, Iterator
from concurrent.futures import ThreadPoolExecutor
from dataclasses import dataclass, field
from pathlib import Path
from typing import Any

gemmi = importlib.import_module("gemmi")
ost = importlib.import_module("ost")
ost_io = importlib.import_module("ost.io")
bio_pdb = importlib.import_module("Bio.PDB")
bio_seq_io = importlib.import_module("Bio.SeqIO")

ABSENT = 77
LONGEST_DISULFIDE = 2.5  # Å
LONGEST_COVALENT = 2.6
LONGEST_COORDINATION = 3.6

Id = tuple[str, int, str]  # chain, number, insertion code
Link = frozenset[tuple[Id, str]]


@dataclass
class View:
    """What one program finds in the first model of a file."""

    residues: dict[Id, str] = field(default_factory=dict)
    polymer: set[Id] = field(default_factory=set)  # the residues that it takes to be part of a protein chain
    sequences: dict[str, str] = field(default_factory=dict)  # by chain, from SEQRES or the entities

    def add(self, residue: Id, name: str, is_polymer: bool) -> None:
        # Of two amino acids at one place, the first is packed.
        self.residues.setdefault(residue, name)
        if is_polymer:
            self.polymer.add(residue)


@dataclass
class Packing:
    source: Path
    output: Path
    packed: dict[Id, str]
    mutation: str | None


def is_cif(path: Path) -> bool:
    return path.suffix in (".cif", ".mmcif")


def letter(name: str) -> str:
    known = gemmi.find_tabulated_residue(name)
    return str(known.one_letter_code).upper() if known and known.is_amino_acid() else "X"


def gemmi_structure(path: Path) -> Any:
    if is_cif(path):
        return gemmi.make_structure_from_block(gemmi.cif.read(str(path))[0])
    return gemmi.read_pdb(str(path))


def gemmi_id(chain: str, seqid: Any) -> Id:
    return chain.strip(), seqid.num, seqid.icode.strip()


def by_gemmi(path: Path) -> View:
    structure = gemmi_structure(path)
    structure.setup_entities()
    view = View()
    for chain in structure[0]:
        for residue in chain:
            entity = next((each for each in structure.entities if residue.subchain in each.subchains), None)
            is_protein = entity is not None and entity.polymer_type == gemmi.PolymerType.PeptideL
            view.add(gemmi_id(chain.name, residue.seqid), residue.name, is_protein)
            if entity is not None and is_protein and entity.full_sequence:
                view.sequences[chain.name] = "".join(letter(names.split(",")[0]) for names in entity.full_sequence)
    return view


def by_openstructure(path: Path) -> View:
    if is_cif(path) and "_entity_poly.pdbx_seq_one_letter_code" not in path.read_text("latin-1").split():
        # It would refuse to give sequences, but the residues are still to be had.
        entity, listed = ost_io.LoadMMCIF(str(path)), None
    elif is_cif(path):
        entity, listed = ost_io.LoadMMCIF(str(path), seqres=True)
    else:
        entity, listed = ost_io.LoadPDB(str(path), seqres=True)
    view = View()
    sequences = {sequence.name: sequence.string for sequence in listed} if listed is not None and listed.IsValid() else {}
    # It goes by the labels of mmCIF, and the store by the author's ids.
    authors = {(residue.subchain, residue.label_seq): gemmi_id(chain.name, residue.seqid)
               for chain in gemmi_structure(path)[0] for residue in chain}
    for residue in entity.residues:
        chain, number, code = residue.chain.name, residue.number.num, residue.number.ins_code.strip("\0 ")
        if is_cif(path):
            chain, number, code = authors.get((chain, number), (chain, number, code))
        is_protein = residue.chain.is_polypeptide if is_cif(path) else residue.peptide_linking
        if is_protein or not is_cif(path):
            view.add((chain.strip(), number, code), residue.name, is_protein)
        if is_protein and residue.chain.name in sequences:
            view.sequences[chain] = sequences[residue.chain.name]
    return view


def by_biopython(path: Path) -> View:
    parser = bio_pdb.MMCIFParser(QUIET=True) if is_cif(path) else bio_pdb.PDBParser(QUIET=True)
    view = View()
    # It knows no data blocks, and would take the atoms of the last.
    first_block = "\ndata_".join(("\n" + path.read_text("latin-1")).split("\ndata_")[:2]).lstrip("\n")
    for chain in parser.get_structure("x", io.StringIO(first_block)).child_list[0]:
        for residue in chain.get_unpacked_list():
            hetero, number, code = residue.id
            view.add((chain.id.strip(), number, code.strip()), residue.resname.strip(), hetero == " ")
    if is_cif(path):
        # Its own parser of sequences names chains by their labels, and lists both of two amino acids at one place.
        items = bio_pdb.MMCIF2Dict.MMCIF2Dict(str(path))
        for chains, code in zip(items.get("_entity_poly.pdbx_strand_id", []), items.get("_entity_poly.pdbx_seq_one_letter_code_can", [])):
            view.sequences.update(dict.fromkeys(chains.split(","), "".join(code.split())))
    else:
        view.sequences = {record.annotations["chain"]: str(record.seq) for record in bio_seq_io.parse(str(path), "pdb-seqres")}
    return view


READERS: dict[str, Callable[[Path], View]] = {"gemmi": by_gemmi, "OpenStructure": by_openstructure, "Biopython": by_biopython}


def is_subsequence(letters: str, sequence: str) -> bool:
    rest = iter(sequence)
    return all(each in rest for each in letters)


def compare(packing: Packing, before: View, after: View) -> Iterator[str]:
    has_sequence = packing.source.with_suffix(".fasta").exists()
    for residue, name in before.residues.items():
        meant = packing.packed.get(residue, name)
        found = after.residues.get(residue)
        if found is None and not (has_sequence and residue not in packing.packed):
            yield f"{residue} is missing"
        elif found is not None and found != meant and not (found == name and letter(name) in ("X", letter(meant))):
            yield f"{residue} is {found}, not {meant}"
        elif found is not None and residue in before.polymer and residue not in after.polymer:
            yield f"{residue} is no longer part of a protein chain"
    if before.residues and after.residues.keys() - before.residues.keys():
        yield f"new residues: {sorted(after.residues.keys() - before.residues.keys())}"
    for chain, old in before.sequences.items():
        new = after.sequences.get(chain, "")
        modelled = "".join(letter(name) for residue, name in packing.packed.items() if residue[0] == chain)
        if not is_subsequence(modelled, new):
            yield f"chain {chain} is listed as {new!r}, but has {modelled}"
        elif not has_sequence and (len(new) != len(old) or sum(a != b for a, b in zip(old, new)) > (packing.mutation is not None)):
            yield f"chain {chain} is listed as {new}, and was {old}"


def links(path: Path) -> tuple[dict[Link, bool], set[Link]]:
    """By gemmi: whether the atoms have each bond that the file declares, and the disulfides that the atoms have."""
    structure = gemmi_structure(path)
    atoms: dict[tuple[Id, str], Any] = {}
    for chain in structure[0]:
        for residue in chain:
            for atom in residue:
                atoms.setdefault((gemmi_id(chain.name, residue.seqid), atom.name), atom)
    declared = {}
    for bond in structure.connections:
        if bond.type != gemmi.ConnectionType.Hydrog and bond.asu != gemmi.Asu.Different:
            ends = [(gemmi_id(end.chain_name, end.res_id.seqid), end.atom_name) for end in (bond.partner1, bond.partner2)]
            pair = [atoms[end] for end in ends if end in atoms]
            longest = LONGEST_COORDINATION if any(atom.element.is_metal for atom in pair) else LONGEST_COVALENT
            declared[frozenset(ends)] = len(pair) == 2 and pair[0].pos.dist(pair[1].pos) < longest
    sulfurs = itertools.combinations([end for end in atoms if end[1] == "SG"], 2)
    return declared, {frozenset((a, b)) for a, b in sulfurs if atoms[a].pos.dist(atoms[b].pos) < LONGEST_DISULFIDE}


def compare_links(packing: Packing, before: View) -> Iterator[str]:
    old_declared, old_bridges = links(packing.source)
    declared, bridges = links(packing.output)
    changed = {residue for residue, name in packing.packed.items() if letter(before.residues.get(residue, name)) not in ("X", letter(name))}
    changed |= before.residues.keys() - by_gemmi(packing.output).residues.keys()
    due = old_bridges | {link for link, holds in old_declared.items() if holds}
    yield from (f"claims a bond that it lacks: {sorted(link)}" for link, holds in declared.items() if not holds)
    yield from (f"has no record of a disulfide: {sorted(link)}" for link in bridges - declared.keys())
    yield from (f"lost a bond: {sorted(link)}" for link in due - declared.keys() if not changed & {residue for residue, _ in link})


def pack(executable: str, source: Path, folder: Path, mutation: str | None) -> list[Packing]:
    """One for each answer; none if the structure cannot be packed."""
    store = folder / "results.db"
    flags = ["--mutate", mutation] if mutation else []
    subprocess.run([executable, "run", source, "--db", store, "--out", folder / "out", "--jobs", "1", *flags], capture_output=True)
    packed: dict[int, dict[Id, str]] = {}
    connection = sqlite3.connect(store)
    for result, chain, number, code, name in connection.execute(
            "SELECT result_id, chain, number, insertion_code, amino_acid FROM residues WHERE rank = 0 ORDER BY result_id, position"):
        packed.setdefault(result, {})[chain, number, code] = name
    connection.close()
    outputs = sorted((folder / "out").glob("*"), key=lambda path: (len(path.name), path.name))
    return [Packing(source, output, residues, mutation) for output, residues in zip(outputs, packed.values(), strict=True)]


def pack_twice(executable: str, source: Path, folder: Path) -> list[Packing]:
    plain = pack(executable, source, folder / "plain", None)
    if not plain:
        return []
    (chain, number, code), name = list(plain[0].packed.items())[len(plain[0].packed) // 2]
    mutated = pack(executable, source, folder / "mutated", f"{chain}:{number}{code}:{'ALA' if name == 'TRP' else 'TRP'}")
    if not mutated:
        raise RuntimeError(f"{source} packs, but not with a mutation")
    return plain + mutated


def check(packing: Packing, inputs: dict[tuple[str, Path], View | None]) -> Iterator[str]:
    for program, read in READERS.items():
        if (program, packing.source) not in inputs:
            try:
                inputs[program, packing.source] = read(packing.source)
            except Exception as refusal:
                print(f"{program} cannot read the input {packing.source}, and is not asked about its output: {refusal}")
                inputs[program, packing.source] = None
        if (before := inputs[program, packing.source]) is None:
            continue
        try:
            yield from (f"{program}: {fault}" for fault in compare(packing, before, read(packing.output)))
            yield from (f"{program}: {fault}" for fault in (compare_links(packing, before) if read is by_gemmi else ()))
        except Exception as refusal:
            yield f"{program} refuses it: {refusal}"


def check_conversion(executable: str, packing: Packing) -> Iterator[str]:
    """Chains are left out of the comparison, since mmCIF gives a blank one a letter."""
    same = packing.output.with_name(f"same{packing.output.suffix}")
    other = same.with_suffix(".pdb" if is_cif(same) else ".cif")
    for output in (same, other):
        done = subprocess.run([executable, "pack", packing.source, "-o", output], capture_output=True, text=True)
        if done.returncode != 0:
            yield from () if "too long for the PDB format" in done.stderr else [f"pack fails: {done.stderr}"]
            return

    def amino_acids(view: View) -> list[tuple[int, str, str]]:
        return sorted((number, code, name) for (_, number, code), name in view.residues.items() if letter(name) != "X")

    def bonds(path: Path) -> list[list[tuple[int, str]]]:
        return sorted(sorted((residue[1], atom) for residue, atom in link) for link in links(path)[0])

    for program, read in READERS.items():
        try:
            if amino_acids(read(other)) != amino_acids(by_gemmi(same)):
                yield f"{program} finds other residues as {other.suffix}"
        except Exception as refusal:
            yield f"{program} refuses it as {other.suffix}: {refusal}"
    if bonds(same) != bonds(other):
        yield f"as {other.suffix} it has the links {bonds(other)}, not {bonds(same)}"


def main(executable: str, named: list[str]) -> int:
    shared = Path("../shared")
    found = [*shared.glob("structures/awkward/*"), *shared.glob("cases/*/*")]
    sources = [Path(name) for name in named] or sorted(path for path in found if path.suffix in (".pdb", ".pdb1", ".cif"))
    if not sources:
        print(f"skipped: {shared} is absent")
        return ABSENT
    ost.PushVerbosityLevel(-1)
    warnings.simplefilter("ignore")
    inputs: dict[tuple[str, Path], View | None] = {}
    with tempfile.TemporaryDirectory() as scratch, ThreadPoolExecutor(2) as pool:
        batches = pool.map(lambda each: pack_twice(executable, each[1], Path(scratch, str(each[0]))), enumerate(sources))
        packings = [packing for batch in batches for packing in batch]
        faults = [f"{each.source} {each.mutation or ''}: {fault}" for each in packings for fault in check(each, inputs)]
        plain = {each.source: each for each in packings if each.mutation is None}
        faults += [f"{source}: {fault}" for source, each in plain.items() for fault in check_conversion(executable, each)]
    print(*faults, f"{len(packings)} files from {len({each.source for each in packings})} structures, {len(faults)} faults", sep="\n")
    return 1 if faults or not packings else 0


if __name__ == "__main__":
    sys.exit(main(sys.argv[1], sys.argv[2:]) if len(sys.argv) > 1 else __doc__)
