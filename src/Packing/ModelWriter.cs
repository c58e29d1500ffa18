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

    /// <summary>Writes the structure in the input's format, uncompressed.</summary>
    /// <param name="output">Left open.</param>
    /// <param name="models">One or more. Several become numbered models, in place of the input's.</param>
    /// <param name="marginByPosition">
    /// If given, the B-factors of amino acids become their margins, up to 99.99. One without a margin gets the largest.
    /// </param>
    public void Write(Stream output, IReadOnlyList<Contacts> models, IReadOnlyList<double?>? marginByPosition = null)
    {
        ArgumentOutOfRangeException.ThrowIfZero(models.Count);
        Dictionary<PlannedResidue, Site> sites = structure.Sites.ToDictionary(site => site.Residue);
        Dictionary<PlannedResidue, double> margins = BFactors(marginByPosition ?? []);
        double largest = margins.Values.DefaultIfEmpty(0).Max();
        Contacts best = models[0];

        bool IsFreedCysteine(PlannedResidue residue) =>
            residue.Source.Name is "CYX" or "CYS2" && sites.TryGetValue(residue, out Site? site) && !best.IsSulfurBonded(site);
        OutputResidue Output(PlannedResidue residue, Contacts model) => OutputResidues.Of(
            residue,
            residue.Role == ResidueRole.Packed ? model[sites[residue]] : null,
            marginByPosition is not null && residue.IsPeptide ? margins.GetValueOrDefault(residue, largest) : null,
            IsFreedCysteine(residue));

        IEnumerable<Site> unbridged =
            structure.Sites.Where(site => site is { Kind.IsCysteine: true, HeldAtoms: null } && !best.IsBridged(site));
        planned.File.Write(
            output,
            [.. models.Select(model => Array.ConvertAll(planned.Plan.Residues, residue => Output(residue, model)))],
            keepLaterModels: models.Count == 1 && !planned.Plan.ChangesSequence,
            unbridged.Select(site => site.Residue.Id).ToHashSet());
    }

    private Dictionary<PlannedResidue, double> BFactors(IReadOnlyList<double?> marginByPosition) => positions.Zip(marginByPosition)
        .Where(pair => pair is (not null, { } margin) && double.IsFinite(margin))
        .ToDictionary(pair => pair.First!.Residue, pair => Math.Clamp(pair.Second!.Value, 0, LargestBFactor));
}
