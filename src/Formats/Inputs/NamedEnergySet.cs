using SidechainLR.Solver;

namespace SidechainLR.Formats.Inputs;

/// <summary>An energy set with the input's own names for its positions and rotamers.</summary>
/// <param name="Energies">Always to be minimised.</param>
/// <param name="PositionName">The name of a 0-based position.</param>
/// <param name="RotamerName">The name of a 0-based rotamer, given its position and its index.</param>
internal sealed record NamedEnergySet(EnergySet Energies, Func<int, string> PositionName, Func<int, int, string> RotamerName)
{
    /// <summary>The file maximises: its values were negated on reading, and are negated again on reporting.</summary>
    public bool Maximise { get; init; }

    /// <summary>What the user should know although the file was read.</summary>
    public IReadOnlyList<string> Warnings { get; init; } = [];

    /// <summary>For formats without names: positions and rotamers go by their 0-based indices.</summary>
    public static NamedEnergySet Numbered(EnergySet energies) => new(energies, position => $"{position}", (_, rotamer) => $"{rotamer}");
}
