using SidechainLR.Packing.Chemistry;
using SidechainLR.Packing.Files;
using SidechainLR.Packing.Tests.Bonds;

namespace SidechainLR.Packing.Tests.Chemistry;

public sealed class UnusualResidueTests
{
    private static readonly Packed Plain = new(Packed.Peptide);

    /// <summary>The peptide with residue 5 turned into its mirror image in the plane of its N, CA and C.</summary>
    public static string WithDLeucine()
    {
        Vec3 alpha = Plain.Atom(5, "CA");
        Vec3 normal = (Plain.Atom(5, "N") - alpha).Cross(Plain.Atom(5, "C") - alpha).Unit();
        Vec3 Mirrored(Vec3 atom) => atom - (normal * (2 * normal.Dot(atom - alpha)));
        return Packed.EditAtoms(Packed.Peptide, line =>
            Packed.NumberOf(line) == 5 && line[13] != 'O' ? Packed.MovedTo(line, Mirrored(Packed.PositionOf(line))) : line);
    }

    [Fact]
    public void A_D_residue_under_its_L_name_passes_through()
    {
        var packed = new Packed(WithDLeucine());

        Assert.Equal(Packed.Parse(WithDLeucine())[4].Find("CD1"), packed.Atom(5, "CD1"));
        Assert.Equal("passed through, being a D amino acid: A:5:LEU", packed.Warnings);
    }

    [Fact]
    public void A_patched_residue_passes_through_but_a_renamed_one_is_packed()
    {
        Vec3 phosphorus = Packed.Parse(Packed.Peptide)[3].Find("OG1")!.Value + new Vec3(1.6f, 0, 0);
        var patched = new Packed(Packed.Peptide + Inputs.Record("P", "THR", 4, phosphorus));

        Assert.NotNull(patched.At("A", 4).Find("P"));
        Assert.Contains("more atoms than its name allows: A:4:THR", patched.Warnings);
        Assert.Equal("N CA C O CB OG", Names(new Packed(Inputs.Renamed(Packed.Peptide, 6, "SER")).At("A", 6)));
    }

    [Theory]
    [InlineData("DUM", " N")]
    [InlineData("LIG", "EP")]
    [InlineData("LIG", "LP")]
    public void Markers_and_virtual_sites_are_kept_and_ignored(string residue, string atom)
    {
        var packed = new Packed(Packed.Peptide + Packed.Hetero(residue, atom, 1, Plain.Atom(8, "CZ")));

        Assert.Equal(Plain.Energy, packed.Energy);
        Assert.Equal(residue, packed.Residues[^1].Name);
        Assert.Empty(packed.Model.Clashes);
    }

    [Fact]
    public void A_missing_carbonyl_oxygen_is_built()
    {
        var packed = new Packed(Packed.Filter(Packed.Bare(Packed.Peptide), line => line[13] != 'O'));

        Assert.All(Enumerable.Range(1, 11), number => Assert.InRange(packed.Atom(number, "O").DistanceTo(Plain.Atom(number, "O")), 0, 0.2));
        Assert.Equal(1.23, packed.Distance(12, "C", 12, "O"), 0.01);
        Assert.Equal("N CA C O CB OG1 CG2", Names(packed.At("A", 12)));
        Assert.StartsWith("backbone oxygen built: A:1:PRO", packed.Warnings);
    }

    [Fact]
    public void Oxygens_named_like_a_terminus_go_with_their_side_group()
    {
        Vec3 terminal = Inputs.Place(Plain.Atom(12, "O"), Plain.Atom(12, "CA"), Plain.Atom(12, "C"), 1.25f, 117, 180);
        string input = Inputs.Renamed(Packed.Peptide, 12, "TYS")
            + Inputs.Record("O1", "TYS", 12, Plain.Atom(12, "CB") + ((Plain.Atom(12, "CB") - Plain.Atom(12, "CA")) * 2))
            + Inputs.Record("O2", "TYS", 12, terminal);

        Assert.Equal("N CA C O CB O2", Names(new Packed(input, new PackingOptions { Mutations = ["A:12:ALA"] }).At("A", 12)));
    }

    [Fact]
    public void Symmetric_ends_are_named_by_the_IUPAC_rule()
    {
        string[] mutations = [.. Enumerable.Range(1, 99).Select(number => $"A:{number}:{"DEFY"[number % 4]}").Where((_, i) => i % 3 == 0)];
        PackedResidue[] symmetric = [.. new Packed(Packed.Protease, new PackingOptions { Mutations = mutations }).Model.Residues
            .Where(residue => AminoAcid.Named(residue.AminoAcid)!.HasSymmetricEnd)];

        Assert.True(symmetric.Length > 40);
        Assert.All(symmetric, residue => Assert.InRange((residue.Chi3 ?? residue.Chi2)!.Value, -90, 90));
    }

    private static string Names(Residue residue) => string.Join(' ', residue.Atoms.Select(atom => atom.Name));
}
