using SidechainLR.Packing.Files;
using SidechainLR.Solver;

namespace SidechainLR.Packing;

/// <summary>A packed structure.</summary>
public sealed class PackingResult
{
    internal PackingResult(string rawText, Solution solution, IReadOnlyList<PackedResidue> residues, IReadOnlyList<string> warnings)
    {
        RawText = rawText;
        Energy = solution.Best!.Energy;
        IsOptimal = solution.Status == SolveStatus.Optimal;
        Residues = residues;
        Warnings = warnings;
    }

    /// <summary>The structure in the input's format, PDB or mmCIF.</summary>
    public string Text => field ??= StructureFile.Decode(RawText);

    /// <summary>The energy of the chosen rotamers. It compares packings of one sequence on one backbone, and nothing else.</summary>
    public double Energy { get; }

    /// <summary>No other choice of rotamers has a lower energy. False only if the time limit cut the proof short.</summary>
    public bool IsOptimal { get; }

    /// <summary>The packed residues, in the input's order. If all were held, the held ones.</summary>
    public IReadOnlyList<PackedResidue> Residues { get; }

    /// <summary>What a user should know, such as residues that could not be packed.</summary>
    public IReadOnlyList<string> Warnings { get; }

    /// <summary>The same as Latin-1, a character for each byte, so that what was passed through keeps its encoding.</summary>
    internal string RawText { get; }
}
