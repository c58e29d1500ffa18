using SidechainLR.Formats.Text;

namespace SidechainLR.Packing;

/// <summary>A packed structure.</summary>
public sealed class PackingResult
{
    internal PackingResult(
        string rawText, double energy, bool isOptimal, IReadOnlyList<PackedResidue> residues, IReadOnlyList<string> warnings)
    {
        RawText = rawText;
        Energy = energy;
        IsOptimal = isOptimal;
        Residues = residues;
        Warnings = warnings;
    }

    /// <summary>The structure as mmCIF if the input was that or BinaryCIF, and otherwise as PDB.</summary>
    public string Text => field ??= Latin1Text.Decode(RawText);

    /// <summary>
    /// The energy of the chosen rotamers, summed over the models if each was packed. It compares packings of one sequence on one
    /// backbone, and nothing else.
    /// </summary>
    public double Energy { get; }

    /// <summary>No other choice of rotamers has a lower energy. False only if the time limit cut the proof short.</summary>
    public bool IsOptimal { get; }

    /// <summary>The packed residues, in the input's order. If all were held, the held ones.</summary>
    public IReadOnlyList<PackedResidue> Residues { get; }

    /// <summary>What a user should know, such as residues that could not be packed.</summary>
    public IReadOnlyList<string> Warnings { get; }

    /// <summary>The same as Latin-1, a character for each byte, so that what was passed through keeps its encoding.</summary>
    internal string RawText { get; }

    /// <summary>A warning names its model unless all have it.</summary>
    internal static PackingResult OfModels(string rawText, PackingResult[] models, IReadOnlyList<string> names)
    {
        string[] common = [.. models[0].Warnings.Where(warning => models.All(model => model.Warnings.Contains(warning)))];
        IEnumerable<string> own = models.Zip(names).SelectMany(
            model => model.First.Warnings.Except(common).Select(warning => $"model {model.Second}: {warning}"));
        return new PackingResult(
            rawText,
            models.Sum(model => model.Energy),
            models.All(model => model.IsOptimal),
            [.. models.SelectMany((model, index) => model.Residues.Select(residue => residue with { Model = index + 1 }))],
            [.. common, .. own]);
    }
}
