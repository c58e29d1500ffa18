using SidechainLR.Packing.Chemistry;
using SidechainLR.Packing.Files;
using SidechainLR.Packing.Models;
using SidechainLR.Packing.Sequences;
using SidechainLR.Packing.Tests.Bonds;
using SidechainLR.Packing.Tests.Chemistry;

namespace SidechainLR.Packing.Tests.Models;

public sealed class ModelCheckTests
{
    [Fact]
    public void A_sound_model_has_nothing_to_report() => Assert.Empty(new Packed(Packed.Peptide).Warnings);

    [Fact]
    public void A_water_that_a_side_chain_is_built_through_is_counted_and_may_be_dropped()
    {
        Vec3 tip = new Packed(Packed.Peptide).Atom(8, "CZ");
        string input = Packed.Peptide + Packed.Hetero("HOH", "O", 1, tip) + Packed.Hetero("HOH", "O", 2, tip + new Vec3(30, 0, 0));
        var kept = new Packed(input);
        var dropped = new Packed(input, new PackingOptions { Waters = WaterHandling.DropClashing });

        Assert.Equal("waters that new side chains overlap are kept: 1 water (X:1:HOH)", kept.Warnings);
        Assert.Equal(14, kept.Residues.Count);
        Assert.Equal("waters that new side chains overlap are left out: 1 water (X:1:HOH)", dropped.Warnings);
        Assert.Equal("X:2:HOH", dropped.Residues.Single(residue => residue.Name == "HOH").ToString());
    }

    [Fact]
    public void A_side_chain_that_has_no_room_is_reported_once()
    {
        Vec3 inProlineRing = new Packed(Packed.Peptide).Atom(9, "CG");
        var packed = new Packed(Packed.Bare(Packed.Peptide) + Packed.Hetero("LIG", "C", 1, inProlineRing));

        Assert.True(packed.Model.Clashes.Count > 1);
        Assert.EndsWith("\natoms clash: A:9:PRO - X:1:LIG", packed.Warnings);
    }

    [Fact]
    public void Only_dropping_waters_changes_the_key()
    {
        Assert.DoesNotContain("waters", new PackingOptions().Key);
        Assert.NotEqual(new PackingOptions().Key, new PackingOptions { Waters = WaterHandling.DropClashing }.Key);
    }

    [Fact]
    public void A_mutation_that_turns_D_into_L_is_reported() => Assert.Equal(
        "handedness inverted: A:5:LEU",
        new Packed(UnusualResidueTests.WithDLeucine(), new PackingOptions { Mutations = ["A:5:ALA"] }).Warnings);

    [Fact]
    public void A_sugar_that_loses_its_side_chain_is_reported()
    {
        Residue threonine = Packed.Parse(Packed.Peptide)[3];
        Vec3 carbon = Inputs.Place(threonine.Find("CA")!.Value, threonine.Find("CB")!.Value, threonine.Find("OG1")!.Value, 1.43f, 112, 180);
        string input = Inputs.Link("OG1", "THR A   4", "C", "NGA X   1") + Packed.Peptide + Packed.Hetero("NGA", "C", 1, carbon);
        var packed = new Packed(input, new PackingOptions { Mutations = ["A:4:ALA"] });

        Assert.EndsWith("since the sequence changes: A:4:THR OG1 - X:1:NGA C\natoms left dangling: X:1:NGA C", packed.Warnings);
        Assert.DoesNotContain("LINK", packed.Text);
    }

    [Theory]
    [InlineData("SSBOND   1 CYS A    1    CYS A   12\n", "not made, since the backbone cannot reach: A:1:CYS SG - A:12:CYS SG")]
    [InlineData("SSBOND   1 CYS A    1    CYS B   12\n", "the atoms are absent or apart: A:1:CYS SG - B:12:CYS SG")]
    public void A_record_that_cannot_hold_goes_with_a_warning(string record, string warning)
    {
        var packed = new Packed(record + Inputs.Renamed(Inputs.Renamed(Packed.Bare(Packed.Peptide), 1, "CYS"), 12, "CYS"));

        Assert.EndsWith(warning, packed.Warnings);
        Assert.DoesNotContain("SSBOND", packed.Text);
    }

    [Fact]
    public void Atoms_that_a_renamed_residue_loses_are_reported() =>
        Assert.EndsWith("does not allow are left out: A:6:SER", new Packed(Inputs.Renamed(Packed.Peptide, 6, "SER")).Warnings);

    [Fact]
    public void A_model_that_lacks_what_the_plan_promised_is_caught()
    {
        string input = Inputs.Lactam + Packed.Peptide.Replace(" A ", " B ", StringComparison.Ordinal);
        var plan = new PackingPlan(Packed.Parse(input), "x", null, new PackingOptions());
        OutputResidue[] model = Array.ConvertAll(plan.Residues, residue => OutputResidues.Of(residue, null, null, false));
        OutputResidue[] damaged = Array.ConvertAll(model, residue => residue.Source.Id switch
        {
            { Chain: "B" } => residue with { Atoms = [] },
            { Number: 88 } => residue with { Atoms = [.. residue.Atoms.SkipLast(1)] },
            _ => residue,
        });

        Assert.Empty(new ModelCheck(plan, [], model).Run());
        Assert.Equal(
            [
                "chain left out whole",
                "residues lost or changed unasked",
                "atoms that the residue's name does not allow are left out",
                "bond missing from the model",
            ],
            new ModelCheck(plan, [], damaged).Run().Select(warning => warning.Split(':')[0]));
    }
}
