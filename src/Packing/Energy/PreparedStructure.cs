using System.Collections.Concurrent;
using System.Runtime.InteropServices;
using SidechainLR.Formats.Inputs;
using SidechainLR.Packing.Chemistry;
using SidechainLR.Packing.Network;
using SidechainLR.Packing.Sequences;
using SidechainLR.Packing.Sites;

namespace SidechainLR.Packing.Energy;

/// <summary>A structure as the energy sees it: sites with their library rotamers, among groups of fixed atoms.</summary>
internal sealed class PreparedStructure
{
    // A folded protein gives about 200. Far more means copies on top of each other, and quadratic time.
    private const int MostNeighbours = 2000;
    private const int SitesForThreads = 200;
    private const int SitesPerTask = 48;

    // Batches are made within stretches of this many sites, whose atoms stay in the cache however large the structure is.
    private const int SitesSortedTogether = 1024;

    /// <summary>A polar hydrogen reaches this much further than its heavy atom, in Å.</summary>
    private const float HydrogenReach = 1;

    private static readonly float[] Reach = [.. AminoAcid.All.Select(ReachOf)];

    private readonly ConcurrentStack<Workspace> _spareWorkspaces = [];
    private readonly Site[] _sitesByKind;
    private readonly int _threads;

    /// <exception cref="InputException">Atoms are piled on top of each other.</exception>
    public PreparedStructure(PlannedResidue[] residues, bool disulfides, string fileName, ReadOptions options)
    {
        _threads = options.Threads;
        Cancellation = options.Cancellation;
        List<AtomGroup> groups = Backbones(residues);
        var sites = new List<Site>();
        foreach (AtomGroup group in groups.Where(group => group.Residue.Role is ResidueRole.Packed or ResidueRole.Held))
        {
            sites.Add(group.Site = new Site(sites.Count, group));
        }

        Sites = [.. sites];
        var ions = new List<MetalIon>();
        foreach (PlannedResidue residue in residues.Where(residue => residue.Role == ResidueRole.Obstacle))
        {
            AtomGroups.AddObstacle(residue, groups, ions);
        }

        FindNeighbours(groups, ions, fileName);
        if (disulfides)
        {
            Disulfides.Match(Sites);
        }

        ForEachSite(Prepare);
        _sitesByKind = [.. Sites.Where(site => site.Kind.ChiCount > 0).OrderBy(site => (site.Index / SitesSortedTogether, site.BatchKey))];
    }

    public Site[] Sites { get; }

    public CancellationToken Cancellation { get; set; }

    /// <summary>Takes the input's side chains and its B-factor column as evidence. To be called before the rounds.</summary>
    public void UseInput()
    {
        ForEachSite(site => site.Input = InputSideChain.Of(site.Residue));
        if (PredictedErrors.CallForDoubt(Sites))
        {
            ForEachSite(PredictedErrors.Heed);
        }
    }

    /// <summary>Runs a step whose sites are independent, on several threads if there are many.</summary>
    public void ForEachSite(Action<Site> step) => ForEachSlice(Sites, sites =>
    {
        foreach (Site site in sites)
        {
            step(site);
        }
    });

    /// <summary>Puts a question about each site with χ angles to the networks, in batches.</summary>
    /// <param name="model">The weights.</param>
    /// <param name="ask">Null leaves a site out.</param>
    /// <param name="conclude">Gets a site, the first row of its answer, and the workspace that holds it.</param>
    public void ForEachQuery(EnergyModel model, Func<Site, Query?> ask, Action<Site, int, Workspace> conclude) =>
        ForEachSlice(_sitesByKind, sites =>
        {
            Workspace workspace = _spareWorkspaces.TryPop(out Workspace? spare) ? spare : new Workspace(new RotamerNetwork());
            var queries = new List<Query>(sites.Count);
            foreach (Site site in sites)
            {
                if (ask(site) is { } query)
                {
                    queries.Add(query);
                }
            }

            for (ReadOnlySpan<Query> rest = CollectionsMarshal.AsSpan(queries); !rest.IsEmpty;)
            {
                int count = model.Rate(rest, workspace);
                for (int i = 0; i < count; i++)
                {
                    conclude(rest[i].Site, workspace.Network.FirstRowOf(i), workspace);
                }

                rest = rest[count..];
            }

            _spareWorkspaces.Push(workspace);
        });

    private void ForEachSlice(Site[] sites, Action<ArraySegment<Site>> step)
    {
        void Run(int task)
        {
            Cancellation.ThrowIfCancellationRequested();
            step(new ArraySegment<Site>(sites, task * SitesPerTask, Math.Min(SitesPerTask, sites.Length - (task * SitesPerTask))));
        }

        int tasks = (sites.Length + SitesPerTask - 1) / SitesPerTask;
        if (_threads > 1 && Sites.Length >= SitesForThreads)
        {
            Parallel.For(0, tasks, new ParallelOptions { MaxDegreeOfParallelism = _threads, CancellationToken = Cancellation }, Run);
            return;
        }

        for (int task = 0; task < tasks; task++)
        {
            Run(task);
        }
    }

    private static List<AtomGroup> Backbones(PlannedResidue[] residues)
    {
        PlannedResidue[] chain = Array.FindAll(residues, residue => residue.IsPeptide && residue.Role != ResidueRole.Dropped);
        var groups = new List<AtomGroup>(chain.Length);
        for (int i = 0; i < chain.Length; i++)
        {
            PlannedResidue residue = chain[i];
            PlannedResidue? previous = i > 0 && residue.IsBondedTo(chain[i - 1]) ? chain[i - 1] : null;
            PlannedResidue? next = i + 1 < chain.Length && chain[i + 1].IsBondedTo(residue) ? chain[i + 1] : null;
            if (AtomGroups.Backbone(residue, previous) is not { } group)
            {
                continue;
            }

            if (groups.Count > 0 && groups[^1].Residue == previous)
            {
                group.Previous = groups[^1];
                groups[^1].Next = group;
            }

            group.Omega = Torsion(previous?.CA, previous?.C, residue.N, residue.CA);
            group.Phi = Torsion(previous?.C, residue.N, residue.CA, residue.C);
            group.Psi = Torsion(residue.N, residue.CA, residue.C, next?.N);
            groups.Add(group);
        }

        return groups;
    }

    private static float? Torsion(Vec3? a, Vec3? b, Vec3? c, Vec3? d) =>
        (a, b, c, d) is ({ } first, { } second, { } third, { } fourth) ? Angles.Dihedral(first, second, third, fourth) : null;

    /// <summary>How far from CA an atom of the residue can be, with a little room for bent angles.</summary>
    private static float ReachOf(AminoAcid kind)
    {
        Vec3[] atoms = [new(-0.52f, 1.36f, 0), default, new(1.53f, 0, 0), .. new Vec3[kind.AtomCount - AminoAcid.CB]];
        float reach = 2.5f;
        foreach (float last in (float[])[0, MathF.PI])
        {
            Conformation shape = default;
            ((Span<float>)shape)[..kind.ChiCount].Fill(MathF.PI);
            shape[Math.Max(kind.ChiCount - 1, 0)] = last;
            SideChainBuilder.Build(kind, shape, atoms);
            reach = MathF.Max(reach, atoms.Max(atom => atom.Length) + 0.3f);
        }

        return kind.IsProline ? 2.7f : reach;
    }

    private static void Prepare(Site site)
    {
        // A chain's first residue has no φ and its last no ψ. The carbonyl oxygen lies opposite the missing N.
        AtomGroup group = site.Group;
        float phi = group.Phi ?? -100 * Angles.Degree;
        float psi = group.Psi ?? Angles.Wrap((Torsion(site.N, site.CA, site.C, group.Oxygen) ?? -40 * Angles.Degree) + MathF.PI);
        site.Rotamers = RotamerLibrary.Lookup(site.Kind, phi, psi, group.IsCis, isBridged: site.Partner is not null);
        site.Obstacles = ObstaclesAround(site);
        site.Context = site.Kind.ChiCount > 0 ? BackboneContext.Of(site) : [];
        if (site.HeldAtoms is not null)
        {
            site.Held = [RotamerLibrary.Rate(site.Kind, site.Rotamers, SideChainBuilder.Measure(site.Kind, site.HeldAtoms))];
        }
    }

    private static TypedAtom[] ObstaclesAround(Site site)
    {
        float reach = Reach[site.Kind.Index] + HydrogenReach + PairPotential.Cutoff;
        List<TypedAtom>? atoms = null;
        foreach (AtomGroup group in site.Neighbours)
        {
            if (!group.IsBackbone && !site.Residue.IsLinkedTo(group.Residue))
            {
                (atoms ??= []).AddRange(group.Atoms.Where(atom => atom.Position.IsWithin(reach, site.CA)));
            }
        }

        return atoms is null ? [] : [.. atoms];
    }

    private void FindNeighbours(List<AtomGroup> groups, List<MetalIon> ions, string fileName)
    {
        var grid = new SpatialGrid<AtomGroup>(cellSize: 16);
        groups.ForEach(group => grid.Add(group.Site is { } site ? new Sphere(site.CA, Reach[site.Kind.Index]) : group.Bounds, group));
        var metals = new SpatialGrid<MetalIon>(cellSize: 16);
        ions.ForEach(ion => metals.Add(new Sphere(ion.Position, NetworkLayout.Cutoff), ion));
        List<AtomGroup> near = [];
        List<MetalIon> nearIons = [];
        foreach (Site site in Sites)
        {
            grid.Find(new Sphere(site.CA, Reach[site.Kind.Index] + NetworkLayout.Cutoff), near);
            if (!metals.IsEmpty)
            {
                metals.Find(new Sphere(site.CA, Reach[site.Kind.Index]), nearIons);
            }

            if (near.Count + nearIons.Count > MostNeighbours)
            {
                throw new InputException(
                    fileName,
                    null,
                    $"more than {MostNeighbours} residues crowd around {site.Residue.Source}; "
                        + "if these are several models, put each between MODEL and ENDMDL");
            }

            site.Neighbours = [.. near];
            site.Metals = [.. nearIons];
        }
    }
}
