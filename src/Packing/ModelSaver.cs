using SidechainLR.Packing.Chemistry;
using SidechainLR.Packing.Models;
using SidechainLR.Packing.Sites;

namespace SidechainLR.Packing;

/// <summary>Turns ranks, in order, into <see cref="SavedSideChains"/>: all of the first, and how each later one differs.</summary>
/// <param name="positions">The site of each position.</param>
internal sealed class ModelSaver(IReadOnlyList<Site> positions)
{
    // Each rotamer's atoms in the first rank that has it.
    private readonly Dictionary<(int Position, int Rotamer), Vec3[]> _firstSeen = [];
    private IReadOnlyList<int> _bestRotamers = [];
    private Vec3[][]? _best;

    /// <summary>Saves a rank whose model was built.</summary>
    public byte[] Save(IReadOnlyList<int> rotamers, PackedModel model)
    {
        Vec3[][] atoms = [.. positions.Select(site => SideChain(site, model.Atoms[site]))];
        if (_best is not { } best)
        {
            _best = atoms;
            _bestRotamers = rotamers;
            return SavedSideChains.Encode(atoms.Index());
        }

        foreach (int position in Changed(rotamers))
        {
            _firstSeen.TryAdd((position, rotamers[position]), atoms[position]);
        }

        return SavedSideChains.Encode(atoms.Index().Where(each => !each.Item.AsSpan().SequenceEqual(best[each.Index])));
    }

    /// <summary>
    /// Saves a later rank without refining it. It is the first rank's model, with each other rotamer as an earlier rank refined
    /// it or, failing that, as the solver saw it.
    /// </summary>
    public byte[] Save(IReadOnlyList<int> rotamers) =>
        SavedSideChains.Encode(Changed(rotamers).Select(position => (position, AtomsOf(position, rotamers[position]))));

    private static Vec3[] SideChain(Site site, Vec3[] atoms) => atoms[AminoAcid.CB..site.Kind.HeavyCount];

    private IEnumerable<int> Changed(IReadOnlyList<int> rotamers) =>
        Enumerable.Range(0, rotamers.Count).Where(position => rotamers[position] != _bestRotamers[position]);

    private Vec3[] AtomsOf(int position, int rotamer)
    {
        if (!_firstSeen.TryGetValue((position, rotamer), out Vec3[]? atoms))
        {
            atoms = SideChain(positions[position], positions[position].AtomsOfChoice(rotamer));
            _firstSeen[(position, rotamer)] = atoms;
        }

        return atoms;
    }
}
