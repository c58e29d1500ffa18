using SidechainLR.Packing.Energy;
using SidechainLR.Packing.Files;
using SidechainLR.Packing.Models;
using SidechainLR.Packing.Sequences;
using SidechainLR.Packing.Sites;

namespace SidechainLR.Packing;

/// <summary>Writes a structure with new side chains. It needs their atoms, and nothing of the energy.</summary>
/// <param name="planned">The input.</param>
/// <param name="structure">Its sites.</param>
/// <param name="positions">The site of each position of the answer; null where there is none.</param>
internal sealed class ModelWriter(PlannedStructure planned, PreparedStructure structure, IReadOnlyList<Site?> positions)
{
    private const double LargestBFactor = 99.99;

    private readonly Dictionary<PlannedResidue, Site> _sites = structure.Sites.ToDictionary(site => site.Residue);

    /// <summary>Writes the structure in the input's format, uncompressed.</summary>
    /// <param name="output">Left open.</param>
    /// <param name="models">One or more. Several become numbered models, in place of the input's.</param>
    /// <param name="marginByPosition">
    /// If given, the B-factors of amino acids become their margins, up to 99.99. One without a margin gets the largest.
    /// </param>
    public void Write(Stream output, IReadOnlyList<Contacts> models, IReadOnlyList<double?>? marginByPosition = null)
    {
        ArgumentOutOfRangeException.ThrowIfZero(models.Count);
        Dictionary<PlannedResidue, double>? margins = marginByPosition is null ? null : BFactors(marginByPosition);
        planned.File.Write(
            output,
            [.. models.Select(model => Residues(model, models[0], margins))],
            keepLaterModels: models.Count == 1 && !planned.Plan.ChangesSequence);
    }

    /// <summary>The warnings about how a model differs from the input. See <see cref="ModelCheck"/>.</summary>
    public List<string> Check(Contacts model) =>
        new ModelCheck(planned.Plan, planned.File.BondRecords, Residues(model, model, margins: null)).Run();

    /// <summary>A residue has one name in all models of a file, which the best of them decides.</summary>
    private OutputResidue[] Residues(Contacts model, Contacts best, Dictionary<PlannedResidue, double>? margins)
    {
        double largest = margins?.Values.DefaultIfEmpty(0).Max() ?? 0;
        OutputResidue[] residues = Array.ConvertAll(planned.Plan.Residues, residue => OutputResidues.Of(
            residue,
            residue.Role == ResidueRole.Packed ? model[_sites[residue]] : null,
            residue.IsPeptide ? margins?.GetValueOrDefault(residue, largest) : null,
            residue.Source.Name is "CYX" or "CYS2" && _sites.TryGetValue(residue, out Site? site) && !best.IsSulfurBonded(site)));
        return planned.Options.Waters == WaterHandling.DropClashing ? WaterOverlaps.Drop(residues) : residues;
    }

    private Dictionary<PlannedResidue, double> BFactors(IReadOnlyList<double?> marginByPosition) => positions.Zip(marginByPosition)
        .Where(pair => pair is (not null, { } margin) && double.IsFinite(margin))
        .ToDictionary(pair => pair.First!.Residue, pair => Math.Clamp(pair.Second!.Value, 0, LargestBFactor));
}
