using System.IO.Hashing;
using System.Runtime.InteropServices;
using System.Text;
using SidechainLR.Formats.Inputs;
using SidechainLR.Packing.Chemistry;
using SidechainLR.Packing.Energy;
using SidechainLR.Packing.Files;
using SidechainLR.Packing.Models;
using SidechainLR.Packing.Sequences;
using SidechainLR.Solver;

namespace SidechainLR.Packing.Tests;

/// <summary>A structure taken all the way: read, solved, built and written.</summary>
internal sealed class Packed
{
    public Packed(string text, PackingOptions? options = null, string? fasta = null, int threads = 1)
    {
        Problem = Read(Encoding.UTF8.GetBytes(text), options, fasta, threads);
        Solution solution = GmecSolver.Solve(Problem.Energies.Energies, new SolverOptions());
        Assert.Equal(SolveStatus.Optimal, solution.Status);
        Energy = solution.Ranked[0].Energy;
        Model = Problem.Build(solution.Ranked[0].Rotamers);
        Text = Write([Model]);
    }

    /// <summary>1HPV: two chains of 99 residues, an inhibitor and waters.</summary>
    public static string Protease { get; } = Example("hiv2_protease.pdb");

    /// <summary>Chain D of 1TII as mmCIF, with a disulfide from 10 to 81.</summary>
    public static string Toxin { get; } = Example("1tii_chain_d.cif");

    /// <summary>Residues 1 to 12 of 1HPV's chain A, which read PQITLWQRPLVT.</summary>
    public static string Peptide { get; } =
        Filter(Protease, line => line.StartsWith("ATOM", StringComparison.Ordinal) && line[21] == 'A' && NumberOf(line) <= 12);

    public PackingProblem Problem { get; }

    public double Energy { get; }

    public PackedModel Model { get; }

    public string Text { get; }

    public string[] Lines => Text.Split('\n');

    public IReadOnlyList<Residue> Residues => Parse(Text);

    public string Warnings => string.Join('\n', Problem.WarningsAbout(Model));

    public static string Example(string name) =>
        File.ReadAllText(Path.Combine(TestData.Repository, "examples", name)).ReplaceLineEndings("\n");

    public static PackingProblem Read(byte[] content, PackingOptions? options = null, string? fasta = null, int threads = 1) =>
        Read(content, options, fasta, new ReadOptions { Threads = threads });

    public static PackingProblem Read(byte[] content, PackingOptions? options, string? fasta, ReadOptions resources)
    {
        SequenceFile? sequence = fasta is null ? null : new SequenceFile("x.fasta", Encoding.UTF8.GetBytes(fasta));
        var planned = PlannedStructure.Read(new MemoryStream(content), "x.pdb", sequence, options ?? new PackingOptions(), resources);
        return new PackingProblem(planned, resources);
    }

    public static InputException Refusal(string text, PackingOptions? options = null, string? fasta = null) =>
        Assert.Throws<InputException>(() => Read(Encoding.UTF8.GetBytes(text), options, fasta));

    public static IReadOnlyList<Residue> Parse(string text) =>
        StructureFile.Read(new MemoryStream(Encoding.UTF8.GetBytes(text)), "x", null, new ReadOptions()).Residues;

    public static string Filter(string text, Func<string, bool> keep) =>
        string.Concat(text.Split('\n').Where(line => line.Length > 0 && keep(line)).Select(line => line + "\n"));

    /// <summary>Rewrites each ATOM record of a PDB text.</summary>
    public static string EditAtoms(string text, Func<string, string> edit) =>
        string.Join('\n', text.Split('\n').Select(line => line.StartsWith("ATOM", StringComparison.Ordinal) ? edit(line) : line));

    public static string Bare(string text) => Filter(
        text, line => !line.StartsWith("ATOM", StringComparison.Ordinal) || line[12..16].Trim() is "N" or "CA" or "C" or "O" or "OXT");

    public static int NumberOf(string atomRecord) => int.Parse(atomRecord.AsSpan(22, 4), provider: null);

    public static Vec3 PositionOf(string atomRecord) =>
        new(
            float.Parse(atomRecord.AsSpan(30, 8), provider: null),
            float.Parse(atomRecord.AsSpan(38, 8), provider: null),
            float.Parse(atomRecord.AsSpan(46, 8), provider: null));

    public static string MovedTo(string atomRecord, Vec3 place) =>
        $"{atomRecord[..30]}{place.X,8:F3}{place.Y,8:F3}{place.Z,8:F3}{atomRecord[54..]}";

    public static string Hetero(string name, string element, int number, Vec3 place) =>
        MovedTo($"HETATM 9999 {element,2}   {name,3} X{number,4}    {"",24}  1.00 20.00          {element,2}\n", place);

    public static PreparedStructure Prepare(string text) =>
        new(new PackingPlan(Packed.Parse(text), "x", null, new PackingOptions()).Residues, true, "x", new ReadOptions());

    public static string Fingerprint(EnergySet energies)
    {
        var hash = new XxHash3();
        for (int position = 0; position < energies.PositionCount; position++)
        {
            hash.Append(MemoryMarshal.AsBytes(energies.SelfEnergies(position)));
        }

        Array.ForEach(energies.Pairs, table => hash.Append(MemoryMarshal.AsBytes(table.Values)));
        return Convert.ToHexStringLower(hash.GetCurrentHash());
    }

    public Residue At(string chain, int number) => Residues.First(residue => residue.Id.Chain == chain && residue.Id.Number == number);

    public string Write(IReadOnlyList<PackedModel> models, IReadOnlyList<double?>? margins = null)
    {
        using var output = new MemoryStream();
        Problem.Write(output, models, margins);
        return Encoding.UTF8.GetString(output.ToArray());
    }
}
