import unittest

import sidechainlr
from samples import EXAMPLES, InFolder, enumerate_all, random_tables

try:
    import numpy
    import pandas
except ImportError:
    numpy = pandas = None


@unittest.skipIf(pandas is None, "needs NumPy and pandas")
class ArrayTests(InFolder):
    def test_arrays_of_any_layout_and_type_mean_what_lists_mean(self):
        selves, pairs = random_tables([3, 3, 3, 3])
        pairs = {pair: numpy.round(100 * numpy.array(table)) for pair, table in pairs.items()}
        energy, rotamers = enumerate_all(selves, pairs)[0]
        forms = [numpy.asfortranarray, numpy.float32, numpy.int64, lambda table: table.astype(">f8"), pandas.DataFrame, list]
        arrays = {tuple(numpy.int64(pair)): form(table) for form, (pair, table) in zip(forms, pairs.items())}

        solution = sidechainlr.solve(numpy.array(selves), arrays)

        self.assertEqual(rotamers, solution.rotamers)
        self.assertAlmostEqual(energy, solution.energy, places=10)

    def test_a_transposed_table_is_refused(self):
        with self.assertRaisesRegex(ValueError, r"has the shape \(3, 2\), and must have \(2, 3\)"):
            sidechainlr.solve([numpy.zeros(2), numpy.zeros(3)], {(0, 1): numpy.zeros((3, 2))})

    def test_pandas_takes_rows_and_residues_as_they_are(self):
        table = pandas.DataFrame(sidechainlr.run(EXAMPLES / "1hpv_6x8.csv", db=self.folder / "results.db"))
        residues = pandas.DataFrame(sidechainlr.pack(EXAMPLES / "1tii_chain_d.cif").residues)

        self.assertEqual(["optimal"], list(table.status))
        self.assertEqual((float, float), (table.energy.dtype, residues.chi1.dtype))
