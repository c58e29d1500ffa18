import gzip

import sidechainlr
from samples import PEPTIDE, InFolder


class PackTests(InFolder):
    def test_a_path_text_and_bytes_give_the_same(self):
        path = self.write("-x $(touch injected); 'y'.pdb", PEPTIDE)
        packed = sidechainlr.pack(path)

        self.assertEqual("optimal", packed.status)
        self.assertIn("CH2 TRP A   6", packed.text)
        self.assertEqual(("A", 6, "", "TRP"), packed.residues[5][:4])
        self.assertIsNone(packed.residues[5].chi3)
        self.assertEqual(packed, sidechainlr.pack(PEPTIDE))
        self.assertEqual(packed, sidechainlr.pack(gzip.compress(PEPTIDE.encode())))
        self.assertEqual([path], list(self.folder.iterdir()))

    def test_a_sequence_mutations_and_options_take_effect(self):
        packed = sidechainlr.pack(PEPTIDE, "PQITAWQRPLVT", ["A:2:TRP", "A:3:G"], format="cif", altloc="Z", hold_conserved=False)

        self.assertEqual(["PRO", "TRP", "GLY", "THR", "ALA"], [residue.amino_acid for residue in packed.residues[:5]])
        self.assertIn("_atom_site.Cartn_x", packed.text)
        self.assertTrue(any("alternate location 'Z'" in warning for warning in packed.warnings))

        held = sidechainlr.pack(PEPTIDE, sequence=self.write("new.fasta", ">A\nPQITYWQRPLVT\n"), hold_conserved=True)
        self.assertEqual([(5, "TYR")], [(residue.number, residue.amino_acid) for residue in held.residues])

    def test_each_residue_names_its_model(self):
        ensemble = "".join(f"MODEL     {number:4}\n{PEPTIDE}ENDMDL\n" for number in (1, 2))

        packed = sidechainlr.pack(ensemble, models="each")

        self.assertEqual([1] * 12 + [2] * 12, [residue.model for residue in packed.residues])

    def test_an_error_has_the_programs_message(self):
        with self.assertRaisesRegex(sidechainlr.SidechainLRError, "^standard input: the mutation B:1:TRP matches no") as caught:
            sidechainlr.pack(PEPTIDE, mutations="B:1:TRP")
        self.assertEqual(1, caught.exception.exit_code)

        # The program ends without reading its input, which is far larger than a pipe.
        with self.assertRaisesRegex(sidechainlr.SidechainLRError, "'--colour' is not an option"):
            sidechainlr.pack(PEPTIDE * 500, colour=False)
