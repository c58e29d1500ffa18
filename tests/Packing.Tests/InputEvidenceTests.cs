using System.Text;
using SidechainLR.Formats.Inputs;
using SidechainLR.Packing.Chemistry;
using SidechainLR.Packing.Energy;
using SidechainLR.Packing.Sequences;
using SidechainLR.Packing.Sites;

namespace SidechainLR.Packing.Tests;

public sealed class InputEvidenceTests
{
    private static readonly PackingOptions Using = new() { UseInput = true };

    /// <summary>The protease as a predictor would write it.</summary>
    private static readonly string Predicted = WithColumn(Packed.Protease, number => 97 - (number % 5));

    [Fact]
    public void A_confident_model_keeps_more_of_its_side_chains()
    {
        double without = Agreement(Predicted, new Packed(Predicted).Text);
        double with = Agreement(Predicted, new Packed(Predicted, Using).Text);

        Assert.InRange(with, Math.Max(0.8, without + 0.1), 1);
    }

    [Fact]
    public void Careless_side_chains_are_seen_through_whatever_the_column_claims()
    {
        PackingProblem problem = new Packed(Predicted).Problem;
        int[] worst = [.. Enumerable.Range(0, 198).Select(position => problem.Energies.Energies.RotamerCount(position) - 1)];
        string careless = new Packed(Predicted).Write([problem.Build(worst)]);

        double without = Agreement(Predicted, new Packed(careless).Text);
        double with = Agreement(Predicted, new Packed(careless, Using).Text);

        Assert.InRange(Agreement(Predicted, careless), 0, 0.2);
        Assert.InRange(with, without - 0.1, 1);
    }

    [Fact]
    public void Without_real_side_chains_the_option_changes_nothing()
    {
        // Some programs write atoms that they have not placed at the position of another.
        Dictionary<int, Vec3> alphas = Packed.Parse(Packed.Peptide).ToDictionary(each => each.Id.Number, each => each.Find("CA")!.Value);
        string collapsed = Packed.EditAtoms(Packed.Peptide, line =>
            line[12..16].Trim() is "N" or "CA" or "C" or "O" or "CB" ? line : Packed.MovedTo(line, alphas[Packed.NumberOf(line)]));

        Assert.All([Packed.Bare(Packed.Peptide), collapsed], text => Assert.Equal(new Packed(text).Text, new Packed(text, Using).Text));
    }

    [Fact]
    public void Held_side_chains_are_no_evidence_for_themselves() => Assert.Equal(
        new Packed(Packed.Peptide, new PackingOptions { Fixed = "*" }).Energy,
        new Packed(Packed.Peptide, Using with { Fixed = "*" }).Energy);

    [Fact]
    public void A_rare_input_rotamer_becomes_a_candidate()
    {
        Site[] sites = Packed.Prepare(Packed.Peptide).Sites;
        Site leucine = sites[4];
        Conformation eclipsed = default;
        leucine.Input = new InputSideChain(leucine.Kind, eclipsed, 0, 0);
        int before = leucine.Rotamers.Length;

        InputEvidence.Admit(sites);

        Assert.Equal(before + 1, leucine.Rotamers.Length);
        Assert.Equal(2, leucine.Kind.AgreeingChis(leucine.Rotamers[^1].Shape, eclipsed, 0));
    }

    [Theory]
    [InlineData(90, 1, 100)]
    [InlineData(0.9, 0.01, 1)]
    [InlineData(1, 0.5, 0)]
    [InlineData(90, 0, 0)]
    public void Plddt_is_told_from_the_numbers_in_both_formats(double least, double step, float scale)
    {
        string text = WithColumn(Packed.Peptide, number => least + (step * (number % 5)));

        Assert.Equal(scale, ColumnOf(text).PlddtScale);
        Assert.True(ColumnOf(Packed.Toxin).IsThermal);
    }

    [Theory]
    [InlineData(0.6, 0.3, true)]
    [InlineData(3, 9, true)]
    [InlineData(0.6, 0.05, true)]
    [InlineData(0.95, -0.3, false)]
    [InlineData(0.3, 0.5, false)]
    [InlineData(30, 60, false)]
    [InlineData(1, 0, false)]
    public void Errors_in_angstrom_are_told_from_plddt_even_if_all_are_below_one(double usual, double riseAtEnds, bool areErrors)
    {
        BFactorColumn column = ColumnOf(WithColumn(Packed.Protease, number => usual + (number is < 10 or > 90 ? riseAtEnds : 0)));

        Assert.Equal(areErrors, column.HoldsErrors);
        Assert.Equal(areErrors || riseAtEnds == 0, column.PlddtScale == 0);
    }

    [Fact]
    public void Small_b_factors_that_differ_within_a_residue_are_no_errors()
    {
        // What a refinement with TLS groups leaves: most are at its floor of 2, and no tip need be hotter than its CA.
        string residual = Packed.EditAtoms(Packed.Protease, line =>
            $"{line[..60]}{(Packed.NumberOf(line) < 10 && line[12..16].Trim() == "CA" ? "  6.00" : "  2.00")}{line[66..]}");

        Assert.False(ColumnOf(residual).HoldsErrors);
    }

    [Fact]
    public void A_model_with_predicted_errors_is_packed_from_its_backbone_and_those_errors()
    {
        static string WithErrors(string text, double usual) => WithColumn(text, number => number < 10 ? 3 * usual : usual);
        static double EnergyOf(string text, double usual) => new Packed(WithErrors(text, usual), Using).Energy;
        string repacked = new Packed(Packed.Protease).Text;
        double plain = new Packed(WithErrors(Packed.Protease, 0.6)).Energy;

        Assert.Equal(new Packed(Packed.Protease).Energy, plain);
        Assert.Equal(EnergyOf(Packed.Protease, 0.6), EnergyOf(repacked, 0.6));
        Assert.InRange(EnergyOf(Packed.Protease, 0.6), plain + 1, EnergyOf(Packed.Protease, 2) - 1);
    }

    [Theory]
    [InlineData(1, false)]
    [InlineData(1.005f, true)]
    public void A_model_with_errors_keeps_its_side_chains_as_evidence_if_its_bonds_are_as_long_as_ambers(float stretch, bool keeps)
    {
        string text = Packed.EditAtoms(WithColumn(Packed.Protease, number => number < 10 ? 2 : 0.6), line =>
        {
            float At(int column) => float.Parse(line.AsSpan(column, 8), System.Globalization.CultureInfo.InvariantCulture);
            return Packed.MovedTo(line, new Vec3(At(30), At(38), At(46)) * stretch);
        });
        PreparedStructure structure = Packed.Prepare(text);

        structure.UseInput();

        Assert.Equal(keeps, Array.Exists(structure.Sites, site => site.Input is not null));
    }

    [Fact]
    public void The_option_is_recommended_for_predictions_and_templates_alone()
    {
        static bool IsRecommended(string text, PackingOptions? options = null, string? sequence = null) => PlannedStructure.Read(
            new MemoryStream(Encoding.UTF8.GetBytes(text)),
            "x.pdb",
            sequence is null ? null : new SequenceFile("x.fasta", Encoding.UTF8.GetBytes(sequence)),
            options ?? new PackingOptions(),
            new ReadOptions()).IgnoresUsefulInput;

        Assert.True(IsRecommended(Predicted));
        Assert.True(IsRecommended(Packed.Peptide, sequence: ">A\nPQFTLWKRPVVT\n"));
        Assert.False(IsRecommended(Predicted, Using));
        Assert.False(IsRecommended(Packed.Bare(Predicted)));
        Assert.False(IsRecommended(Predicted, new PackingOptions { Fixed = "*" }));
        Assert.False(IsRecommended(Packed.Toxin, new PackingOptions { Mutations = ["D:20:ALA"] }));
    }

    [Fact]
    public void The_option_is_part_of_the_key_only_when_it_is_set() => Assert.Equal($"{new PackingOptions().Key};use-input", Using.Key);

    private static string WithColumn(string text, Func<int, double> valueOf) =>
        Packed.EditAtoms(text, line => FormattableString.Invariant($"{line[..60]}{valueOf(Packed.NumberOf(line)),6:F2}{line[66..]}"));

    private static InputSideChain[] SideChainsOf(string text) =>
        [.. Packed.Parse(text).Select(residue => InputSideChain.Of(new PlannedResidue(residue))).OfType<InputSideChain>()];

    private static BFactorColumn ColumnOf(string text) => new(SideChainsOf(text));

    /// <summary>The share of side chains whose χ are all within 40°.</summary>
    private static double Agreement(string first, string second) => SideChainsOf(first).Zip(SideChainsOf(second)).Average(pair =>
        pair.First.Kind.AgreeingChis(pair.First.Shape, pair.Second.Shape, 40 * Angles.Degree) == pair.First.Kind.ChiCount ? 1.0 : 0);
}
