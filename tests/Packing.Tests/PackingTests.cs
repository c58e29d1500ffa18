using System.Text;
using SidechainLR.Formats.Inputs;
using SidechainLR.Packing.Chemistry;
using SidechainLR.Packing.Files;
using SidechainLR.Packing.Models;

namespace SidechainLR.Packing.Tests;

public sealed class PackingTests
{
    private static readonly PackingOptions AllHeld = new() { Fixed = "*" };

    [Fact]
    public void A_protein_outside_the_training_set_is_recovered_from_its_backbone()
    {
        var packed = new Packed(Packed.Bare(Packed.Protease));
        double[] errors =
        [
            .. new Packed(Packed.Protease, AllHeld).Model.Residues.Zip(packed.Model.Residues)
                .Where(pair => pair.First.Chi1 is not null)
                .Select(pair => Math.Abs(Math.IEEERemainder(pair.First.Chi1!.Value - pair.Second.Chi1!.Value, 360))),
        ];

        Assert.InRange(errors.Count(error => error <= 40) / (double)errors.Length, 0.78, 1);
        Assert.Empty(packed.Model.Clashes);
        Assert.Equal("A:1:PRO", packed.Problem.Energies.PositionName(0));
        Assert.Matches(@"^GLN(_-?\d+){3}$", packed.Problem.Energies.RotamerName(1, 0));
    }

    [Fact]
    public void The_input_side_chains_and_the_waters_make_no_difference()
    {
        var full = new Packed(Packed.Protease);
        var bare = new Packed(Packed.Filter(Packed.Bare(Packed.Protease), line => !line.Contains("HOH", StringComparison.Ordinal)));

        Assert.Equal(Packed.Fingerprint(full.Problem.Energies.Energies), Packed.Fingerprint(bare.Problem.Energies.Energies));
        Assert.Equal(full.Model.Residues, bare.Model.Residues);
    }

    [Fact]
    public void Threads_make_no_difference()
    {
        string copies = string.Concat("CDE".Select((chain, i) => Packed.EditAtoms(
            Packed.Filter(Packed.Protease, line => line.StartsWith("ATOM", StringComparison.Ordinal) && line[21] == 'A'),
            line => Packed.MovedTo($"{line[..21]}{chain}{line[22..]}", Packed.PositionOf(line) + new Vec3(35 * i, 0, 0)))));
        var one = new Packed(copies);
        var four = new Packed(copies, threads: 4);

        Assert.Equal(Packed.Fingerprint(one.Problem.Energies.Energies), Packed.Fingerprint(four.Problem.Energies.Energies));
        Assert.Equal(one.Text, four.Text);
    }

    [Fact]
    public void The_angles_reported_are_those_written()
    {
        var packed = new Packed(Packed.Peptide);
        Residue arginine = packed.At("A", 8);
        Vec3[] path = [.. "N CA CB CG CD NE CZ".Split(' ').Select(atom => arginine.Find(atom)!.Value)];
        PackedResidue row = packed.Model.Residues[7];

        Assert.Equal((7, "A", 8, "", "ARG"), (row.Position, row.Chain, row.Number, row.InsertionCode, row.AminoAcid));
        Assert.All(new[] { row.Chi1, row.Chi2, row.Chi3, row.Chi4 }.Index(), chi => Assert.Equal(
            Angles.Dihedral(path[chi.Index], path[chi.Index + 1], path[chi.Index + 2], path[chi.Index + 3]) / Angles.Degree,
            chi.Item!.Value,
            0.2));
        Assert.Null(packed.Model.Residues[3].Chi2);
    }

    [Fact]
    public void Holding_everything_scores_the_input_and_leaves_it_as_it_is()
    {
        var held = new Packed(Packed.Protease, AllHeld);
        var repacked = new Packed(Packed.Protease);
        var rescored = new Packed(repacked.Text, AllHeld);

        Assert.Equal(Coordinates(Packed.Parse(Packed.Protease)), Coordinates(held.Residues));
        Assert.Equal(198, held.Problem.Energies.Energies.TotalRotamers);
        Assert.True(held.Energy > repacked.Energy);
        Assert.Equal(repacked.Energy, rescored.Energy, 0.25 * 198);
    }

    [Fact]
    public void Only_movable_and_mutated_residues_change()
    {
        var packed = new Packed(Packed.Protease, new PackingOptions { Movable = "A:10-12,b:45", Mutations = ["a:82:f"] });
        string[] changed = [.. Packed.Parse(Packed.Protease).Zip(packed.Residues)
            .Where(pair => !Coordinates([pair.First]).SequenceEqual(Coordinates([pair.Second])))
            .Select(pair => $"{pair.Second}")];

        Assert.Equal(["A:10:LEU", "A:11:VAL", "A:12:THR", "A:82:PHE", "B:45:LYS"], changed);
        Assert.Equal(changed, packed.Model.Residues.Select(residue => packed.Problem.Energies.PositionName(residue.Position)));
    }

    [Fact]
    public void Naming_the_fixed_residues_equals_naming_the_others_as_movable() => Assert.Equal(
        new Packed(Packed.Protease, new PackingOptions { Movable = "A:1-50" }).Text,
        new Packed(Packed.Protease, new PackingOptions { Fixed = "B,A:51-99" }).Text);

    [Fact]
    public void Side_chains_keep_clear_of_a_ligand_and_of_other_chains()
    {
        Vec3 tip = new Packed(Packed.Peptide).At("A", 8).Find("CZ")!.Value;
        var blocked = new Packed(Packed.Bare(Packed.Peptide) + Packed.Hetero("LIG", "C", 1, tip));
        string chainA = Packed.Filter(Packed.Protease, line => !line.StartsWith("ATOM", StringComparison.Ordinal) || line[21] == 'A');

        Assert.All(blocked.At("A", 8).Atoms, atom => Assert.True(atom.Position.DistanceTo(tip) > 2.6));
        Assert.Contains("kept as fixed obstacles: X:1:LIG", blocked.Warnings);
        Assert.NotEqual(new Packed(chainA).Model.Residues, new Packed(Packed.Protease).Model.Residues.Take(99));
    }

    [Fact]
    public void A_clash_that_cannot_be_avoided_is_listed_once()
    {
        Vec3 oxygen = Packed.Parse(Packed.Peptide)[3].Find("OG1")!.Value;
        Vec3 beyond = oxygen + ((oxygen - Packed.Parse(Packed.Peptide)[3].Find("CB")!.Value).Unit() * 1.1f);

        Clash clash = Assert.Single(new Packed(Packed.Peptide + Packed.Hetero("LIG", "C", 1, beyond), AllHeld).Model.Clashes);

        Assert.Equal(
            ("A:4:THR", "OG1", "X:1:LIG", "C", 1.1),
            (clash.First.ResidueLabel, clash.First.Atom, clash.Second.ResidueLabel, clash.Second.Atom, clash.Distance));
    }

    [Fact]
    public void A_side_chain_bonded_to_a_ligand_is_held()
    {
        Residue threonine = Packed.Parse(Packed.Peptide)[3];
        Vec3 oxygen = threonine.Find("OG1")!.Value;
        var packed =
            new Packed(Packed.Peptide + Packed.Hetero("NGA", "C", 1, oxygen + ((oxygen - threonine.Find("CB")!.Value).Unit() * 1.43f)));

        Assert.Equal(oxygen, packed.At("A", 4).Find("OG1"));
        Assert.Contains("held, being bonded to a ligand: A:4:THR", packed.Warnings);
        Assert.Empty(packed.Model.Clashes);
    }

    [Fact]
    public void A_histidine_turns_to_bind_zinc()
    {
        // The ion goes where an improbable rotamer would hold it.
        var options = new PackingOptions { Mutations = ["A:7:HIS"] };
        var free = new Packed(Packed.Peptide, options);
        int[] choice = new int[12];
        choice[6] = free.Problem.Energies.Energies.RotamerCount(6) - 1;
        Residue rare = Packed.Parse(free.Write([free.Problem.Build(choice)]))[6];
        Vec3 nitrogen = rare.Find("NE2")!.Value;
        Vec3 zinc = nitrogen + (((nitrogen * 2) - rare.Find("CD2")!.Value - rare.Find("CE1")!.Value).Unit() * 2.1f);
        float Nearest(Packed packed) =>
            packed.At("A", 7).Atoms.Where(atom => atom.Name is "ND1" or "NE2").Min(atom => atom.Position.DistanceTo(zinc));

        Assert.NotInRange(Nearest(free), 1.9, 2.4);
        Assert.InRange(Nearest(new Packed(Packed.Peptide + Packed.Hetero("ZN", "ZN", 1, zinc), options)), 1.9, 2.4);
    }

    [Fact]
    public void A_disulfide_forms_unless_it_is_switched_off()
    {
        static float Span(Packed packed) => packed.At("D", 10).Find("SG")!.Value.DistanceTo(packed.At("D", 81).Find("SG")!.Value);
        var on = new Packed(Packed.Toxin);
        var off = new Packed(Packed.Toxin, new PackingOptions { Disulfides = false });

        Assert.InRange(Span(on), 1.95, 2.15);
        Assert.Empty(on.Model.Clashes);
        Assert.Contains("disulf1", on.Text);
        Assert.True(Span(off) > 2.6);
        Assert.DoesNotContain("disulf1", off.Text);
    }

    [Fact]
    public void No_sulfur_has_two_partners()
    {
        Vec3[] sulfurs =
            [.. new Packed(Packed.Toxin, fasta: $">D\n{new string('C', 98)}").Residues.Select(residue => residue.Find("SG")!.Value)];
        int[] partners = Array.ConvertAll(sulfurs, sulfur => sulfurs.Count(other => other.IsWithin(2.5f, sulfur)) - 1);

        Assert.True(partners.Sum() >= 6);
        Assert.Equal(1, partners.Max());
    }

    [Fact]
    public void Residues_that_cannot_be_packed_pass_through_and_are_listed()
    {
        string input = Packed.EditAtoms(
            Packed.Filter(Packed.Peptide, line => !(Packed.NumberOf(line) == 2 && line[12..16] == " N  ")),
            line => Packed.NumberOf(line) == 5 ? $"HETATM{line[6..17]}NLE{line[20..]}" : line);
        var packed = new Packed(input);

        Assert.Equal(10, packed.Model.Residues.Count);
        Assert.Equal(Coordinates([Packed.Parse(input)[1], Packed.Parse(input)[4]]), Coordinates([packed.At("A", 2), packed.At("A", 5)]));
        Assert.Contains("N, CA and C: A:2:GLN", packed.Warnings);
        Assert.Contains("standard amino acids: A:5:NLE", packed.Warnings);
    }

    [Fact]
    public void A_free_amino_acid_is_a_ligand()
    {
        string ligand = Packed.EditAtoms(Packed.Filter(Packed.Peptide, line => Packed.NumberOf(line) == 2), line =>
            Packed.MovedTo($"HETATM{line[6..22]} 300{line[26..]}", Packed.PositionOf(line) + new Vec3(40, 0, 0)));

        Assert.Equal(12, new Packed(Packed.Peptide + ligand).Model.Residues.Count);
    }

    [Fact]
    public void Chain_breaks_come_from_geometry_and_not_from_numbers()
    {
        var backwards =
            new Packed(Packed.EditAtoms(Packed.Peptide, line => $"{line[..22]}{(5 - Packed.NumberOf(line)) / 2 * 7,4}{line[26..]}"));

        Assert.Equal(new Packed(Packed.Peptide).Energy, backwards.Energy);
        Assert.Equal([14, 7, 7, 0, 0, 0, -7, -7, -14, -14, -21, -21], backwards.Residues.Select(residue => residue.Id.Number));
    }

    [Fact]
    public void Piled_up_copies_are_refused() =>
        Assert.Contains("MODEL", Packed.Refusal(string.Concat(Enumerable.Repeat(Packed.Bare(Packed.Peptide), 600))).Message);

    [Fact]
    public void Reading_reserves_memory_and_can_be_cancelled_but_building_cannot()
    {
        using var stop = new CancellationTokenSource();
        long reserved = 0;
        var resources = new ReadOptions { Cancellation = stop.Token, Reserve = bytes => reserved = bytes };
        PackingProblem Read() => Packed.Read(Encoding.UTF8.GetBytes(Packed.Peptide), options: null, fasta: null, resources);
        PackingProblem problem = Read();
        stop.Cancel();

        Assert.True(reserved > Packed.Peptide.Length);
        Assert.Equal(12, problem.Build(new int[12]).Residues.Count);
        Assert.Throws<ArgumentException>(() => problem.Build(new int[11]));
        Assert.ThrowsAny<OperationCanceledException>(Read);
    }

    private static IEnumerable<(string, Vec3)> Coordinates(IEnumerable<Residue> residues) =>
        residues.SelectMany(residue => residue.Atoms.Select(atom => (atom.Name, atom.Position)));
}
