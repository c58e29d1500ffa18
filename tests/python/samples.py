import itertools
import random
import tempfile
import unittest
from pathlib import Path

EXAMPLES = Path(__file__).resolve().parents[2] / "examples"

# Residues 1 to 12 of 1HPV's chain A, which read PQITLWQRPLVT.
PEPTIDE = "".join(
    line for line in (EXAMPLES / "hiv2_protease.pdb").read_text().splitlines(keepends=True)
    if line.startswith("ATOM") and line[21] == "A" and int(line[22:26]) <= 12
)


class InFolder(unittest.TestCase):
    def setUp(self):
        folder = tempfile.TemporaryDirectory()
        self.addCleanup(folder.cleanup)
        self.folder = Path(folder.name)

    def write(self, name, text):
        (self.folder / name).write_text(text)
        return self.folder / name


def random_tables(counts, seed=1):
    """Every second pair is given with its larger position first."""
    generator = random.Random(seed)
    selves = [[generator.uniform(-1, 1) for _ in range(count)] for count in counts]
    pairs = [(i, j) if (i + j) % 2 else (j, i) for i, j in itertools.combinations(range(len(counts)), 2)]
    return selves, {(i, j): [[generator.uniform(-1, 1) for _ in range(counts[j])] for _ in range(counts[i])] for i, j in pairs}


def enumerate_all(selves, pairs):
    def energy(rotamers):
        own = sum(energies[rotamer] for energies, rotamer in zip(selves, rotamers))
        return own + sum(table[rotamers[i]][rotamers[j]] for (i, j), table in pairs.items())

    return sorted((energy(each), list(each)) for each in itertools.product(*(range(len(energies)) for energies in selves)))
