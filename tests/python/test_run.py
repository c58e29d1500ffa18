import sidechainlr
from samples import EXAMPLES, PEPTIDE, InFolder


class RunTests(InFolder):
    def test_the_rows_are_this_runs_and_a_failed_target_warns(self):
        store = self.folder / "it's.db"
        sidechainlr.run(EXAMPLES / "1hpv_6x8.csv", db=store)
        paths = [self.write("peptide.pdb", PEPTIDE), self.write("broken.cfn", "{")]

        with self.assertWarnsRegex(RuntimeWarning, "broken.cfn, line 1"):
            rows = sidechainlr.run(paths, db=store, out=self.folder / "out", top=2)

        self.assertEqual([("broken", "failed"), ("peptide", "optimal")], [(row["target"], row["status"]) for row in rows])
        self.assertEqual((12, "complete"), (rows[1]["positions"], rows[1]["list_status"]))
        self.assertTrue((self.folder / "out" / "peptide.pdb").exists())
        again = sidechainlr.run(paths[0], db=store, top=2)
        self.assertEqual([("unchanged", rows[1]["energy"])], [(row["reason"], row["energy"]) for row in again])

    def test_designs_come_in_their_files_order(self):
        designs = ["WQITLWQRPLVT", "PQITAWQRPLVT", "PQITLWQRPLVK"]
        structure = self.write("peptide.pdb", PEPTIDE)
        for order in (designs[2:], designs):
            self.write("peptide.fasta", "".join(f">{letters.lower()}\n{letters}\n" for letters in order))
            rows = sidechainlr.run(structure, db=self.folder / "results.db")

        self.assertEqual(list(enumerate(designs, 1)), [(row["part"], row["part_name"].upper()) for row in rows])

    def test_a_fault_of_the_call_raises(self):
        with self.assertRaisesRegex(sidechainlr.SidechainLRError, "absent") as caught:
            sidechainlr.run(self.folder / "absent", db=self.folder / "results.db")
        self.assertEqual(2, caught.exception.exit_code)
