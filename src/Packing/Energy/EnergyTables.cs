using System.Numerics.Tensors;
using SidechainLR.Packing.Chemistry;
using SidechainLR.Packing.Sites;
using SidechainLR.Solver;
using SidechainLR.Solver.Model;

namespace SidechainLR.Packing.Energy;

/// <summary>Computes the energy set of a structure whose rounds are done.</summary>
internal static class EnergyTables
{
    /// <summary>The terms of sites that are not among the positions, which are held, fold into self energies and the constant.</summary>
    public static EnergySet Build(PreparedStructure structure, EnergyModel model, Site[] positions, TablePool pool)
    {
        float[] weights = new float[model.Pairs.Length];
        TensorPrimitives.Multiply(model.Pairs.Span, SelfEnergy.ConditionalShare, weights);
        TensorPrimitives.Add(weights, HardCore.Weights, weights);
        var atoms = new AtomSet?[structure.Sites.Length];
        structure.ForEachSite(site => atoms[site.Index] = site.Kind.ChiCount > 0 ? AtomSet.Of(site) : null);
        float[][] selves = new float[structure.Sites.Length][];
        var pairs = new List<(Site Other, float[] Table)>[structure.Sites.Length];
        structure.ForEachSite(site =>
        {
            selves[site.Index] = SelfEnergies(site, atoms[site.Index], weights);
            pairs[site.Index] = PairTables(site, atoms, weights);
        });

        var builder = new EnergySetBuilder(pool);
        int[] positionOf = [.. structure.Sites.Select(_ => -1)];
        foreach (Site site in positions)
        {
            positionOf[site.Index] = builder.AddRotamers(site.Choices.Length);
        }

        builder.ExpectPairEntries(pairs.Sum(tables => tables.Sum(pair => (long)pair.Table.Length)));
        foreach (Site site in structure.Sites)
        {
            AddTerm(builder, positionOf[site.Index], -1, selves[site.Index]);
            foreach ((Site other, float[] table) in pairs[site.Index])
            {
                AddTerm(builder, positionOf[site.Index], positionOf[other.Index], table);
            }
        }

        return builder.Build();
    }

    private static void AddTerm(EnergySetBuilder builder, int first, int second, float[] energies)
    {
        if (first < 0 && second < 0)
        {
            builder.AddConstant(energies[0]);
            return;
        }

        bool isPair = first >= 0 && second >= 0;
        Span<double> destination = isPair ? builder.ReservePair(first, second).Values : builder.SelfEnergies(Math.Max(first, second));
        for (int i = 0; i < energies.Length; i++)
        {
            destination[i] = (isPair ? 0 : destination[i]) + energies[i];
        }
    }

    // The conditional score was fitted together with the pair potential towards obstacles, as towards other side chains.
    private static float[] SelfEnergies(Site site, AtomSet? own, float[] weights)
    {
        float[] energies = Array.ConvertAll(site.Choices, rotamer => rotamer.Energy);
        if (own is not null)
        {
            HardCore.AddBackbone(site, own, energies);
            foreach (TypedAtom atom in site.Obstacles)
            {
                PairPotential.Add(weights, atom.Position, atom.Type, own, energies);
            }
        }

        return energies;
    }

    /// <summary>The tables towards later sites, other than those that are all zero.</summary>
    private static List<(Site, float[])> PairTables(Site site, AtomSet?[] atoms, float[] weights)
    {
        var tables = new List<(Site, float[])>();
        if (atoms[site.Index] is not { } own)
        {
            return tables;
        }

        foreach (AtomGroup group in site.Neighbours)
        {
            if (group.Site is { } other && other.Index > site.Index && atoms[other.Index] is { } theirs
                && own.Bounds.IsWithin(PairPotential.Cutoff, theirs.Bounds) && (other == site.Partner || !site.IsHeldBy(other)))
            {
                float[] table = other == site.Partner
                    ? Bridge(site, other)
                    : Table(own, theirs, site.Choices.Length, other.Choices.Length, weights);
                if (table.AsSpan().ContainsAnyExcept(0))
                {
                    tables.Add((other, table));
                }
            }
        }

        return tables;
    }

    private static float[] Table(AtomSet own, AtomSet theirs, int rows, int columns, float[] weights)
    {
        float[] table = new float[rows * columns];
        for (int i = 0; i < own.Points.Length; i++)
        {
            if (own.Points[i].IsWithin(theirs.Bounds.Radius + PairPotential.Cutoff, theirs.Bounds.Centre))
            {
                (AtomType type, int row) = own.Labels[i];
                PairPotential.Add(weights, own.Points[i], type, theirs, table.AsSpan(row * columns, columns));
            }
        }

        return table;
    }

    private static float[] Bridge(Site site, Site other) =>
    [
        .. from row in Enumerable.Range(0, site.Choices.Length)
           from column in Enumerable.Range(0, other.Choices.Length)
           select Disulfides.Energy(site.AtomsOfChoice(row), other.AtomsOfChoice(column)),
    ];
}
