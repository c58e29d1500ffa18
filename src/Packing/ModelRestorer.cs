using SidechainLR.Formats.Inputs;
using SidechainLR.Packing.Chemistry;
using SidechainLR.Packing.Energy;
using SidechainLR.Packing.Files;
using SidechainLR.Packing.Models;
using SidechainLR.Packing.Sites;

namespace SidechainLR.Packing;

/// <summary>A side chain as a store has it: its heavy atoms from CB on or, failing those, its χ angles in degrees.</summary>
internal readonly record struct StoredSideChain(Vec3[]? Atoms, IReadOnlyList<double> Chis);

/// <summary>Puts stored side chains back on their structure. It needs no weights, so an answer outlives those it came from.</summary>
/// <remarks>Positions are matched by residue, since another release may hold a residue that this one packs, or the reverse.</remarks>
internal sealed class ModelRestorer
{
    // Arginine, the longest side chain, reaches 7.5 Å from CA.
    private const float FarthestFromAlpha = 10;

    private readonly PreparedStructure _structure;
    private readonly Site?[] _positions;
    private readonly Dictionary<Site, Vec3[]> _fromInput = [];

    /// <param name="planned">The input that was solved, read with the same options.</param>
    /// <param name="residues">The residue of each stored position.</param>
    /// <exception cref="InvalidDataException">The residues do not fit the input.</exception>
    /// <exception cref="InputException">Atoms are piled on top of each other.</exception>
    public ModelRestorer(PlannedStructure planned, IReadOnlyList<(ResidueId Id, string AminoAcid)> residues)
    {
        _structure = new PreparedStructure(planned.Plan.Residues, planned.Options.Disulfides, planned.FileName, new ReadOptions());
        _positions = Match(planned, _structure.Sites, residues);
        foreach (Site site in _structure.Sites.Where(site => site.HeldAtoms is null).Except(_positions.OfType<Site>()))
        {
            _fromInput[site] = (site.Residue.IsMutated ? null : site.Residue.InputAtoms())
                ?? throw new InvalidDataException($"this release packs {site.Residue.Source}, for which the answer has no side chain");
        }

        // Where everything is held, the held residues are the positions.
        bool packsAny = Array.Exists(_structure.Sites, site => site.HeldAtoms is null);
        Superseded = _positions.Count(site => site is null || (packsAny && site.HeldAtoms is not null));
        Writer = new ModelWriter(planned, _structure, _positions);
    }

    public ModelWriter Writer { get; }

    /// <summary>Stored side chains that are not written, because this release keeps the input's there.</summary>
    public int Superseded { get; }

    /// <param name="sideChainAt">The side chain of each stored position.</param>
    /// <exception cref="InvalidDataException">A side chain does not fit its residue.</exception>
    public Contacts Restore(Func<int, StoredSideChain> sideChainAt)
    {
        var model = new Contacts(_structure);
        foreach (Site site in _structure.Sites)
        {
            if ((site.HeldAtoms ?? _fromInput.GetValueOrDefault(site)) is { } atoms)
            {
                model[site] = atoms;
            }
        }

        foreach ((int position, Site? site) in _positions.Index())
        {
            if (site is { HeldAtoms: null })
            {
                StoredSideChain stored = sideChainAt(position);
                model[site] = stored.Atoms is { } atoms ? FromAtoms(site, atoms) : FromChis(site, stored.Chis);
            }
        }

        return model;
    }

    // Numbers may repeat within a chain, so namesakes are taken in order, packed ones first.
    private static Site?[] Match(PlannedStructure planned, Site[] sites, IReadOnlyList<(ResidueId Id, string AminoAcid)> residues)
    {
        var unmatched = sites.OrderBy(site => site.HeldAtoms is not null)
            .GroupBy(site => (site.Residue.Id, site.Kind.Name))
            .ToDictionary(namesakes => namesakes.Key, namesakes => new Queue<Site>(namesakes));
        HashSet<(ResidueId, string?)> present = [.. planned.Plan.Residues.Select(residue => (residue.Id, residue.Target?.Name))];
        Site? Take((ResidueId Id, string AminoAcid) residue) =>
            unmatched.TryGetValue(residue, out Queue<Site>? namesakes) && namesakes.TryDequeue(out Site? site) ? site
            : present.Contains(residue) ? null
            : throw new InvalidDataException($"the answer has {residue.Id}:{residue.AminoAcid}, and the input as it is now read has not");
        return [.. residues.Select(Take)];
    }

    private static Vec3[] FromAtoms(Site site, Vec3[] sideChain)
    {
        if (sideChain.Length != site.Kind.HeavyCount - AminoAcid.CB || !sideChain.All(atom => atom.IsWithin(FarthestFromAlpha, site.CA)))
        {
            throw new InvalidDataException($"the stored atoms of {site.Residue.Source} do not fit it");
        }

        Vec3[] atoms = site.AtomsOf(default);
        sideChain.CopyTo(atoms, AminoAcid.CB);
        SideChainBuilder.AddHydrogens(site.Kind, atoms);
        return atoms;
    }

    private static Vec3[] FromChis(Site site, IReadOnlyList<double> chis)
    {
        if (chis.Count != site.Kind.ChiCount)
        {
            throw new InvalidDataException($"the stored χ angles of {site.Residue.Source} do not fit it");
        }

        Conformation shape = default;
        for (int chi = 0; chi < chis.Count; chi++)
        {
            shape[chi] = (float)chis[chi] * Angles.Degree;
        }

        return site.AtomsOf(shape);
    }
}
