using SidechainLR.Packing.Chemistry;
using SidechainLR.Packing.Energy;
using SidechainLR.Packing.Sites;

namespace SidechainLR.Fit;

/// <summary>One pair of atoms: the knot below their distance, and how far that is towards the next.</summary>
internal readonly record struct PairTerm(int Knot, float Fraction);

/// <summary>The pair potential as a linear model. Only the knots with the lower type first are fitted.</summary>
internal static class PairTerms
{
    /// <summary>Gives each example its terms, with every neighbour at the rotamer that is most like its true side chain.</summary>
    public static void Collect(Protein protein)
    {
        Vec3[][] placed = Array.ConvertAll(protein.PreparedStructure.Sites, site =>
            site.AtomsOf(protein.Examples[site.Index] is { } example
                ? site.Rotamers.MaxBy(rotamer => example.Likeness(rotamer.Shape)).Shape : site.Rotamers[0].Shape));
        foreach (Example example in protein.Examples.OfType<Example>())
        {
            Site site = example.Site;
            Sphere region = AtomSet.Of(site).Bounds;
            TypedAtom[] around =
            [
                .. from other in site.Neighbours.Select(neighbour => neighbour.Site).OfType<Site>()
                   where other != site && other != site.Partner
                   from i in Enumerable.Range(0, other.Kind.Atoms.Length)
                   where placed[other.Index][AminoAcid.Gamma + i].IsWithin(region.Radius + PairPotential.Cutoff, region.Centre)
                   select new TypedAtom(placed[other.Index][AminoAcid.Gamma + i], other.TypeOf(i)),
            ];
            example.PairTerms = Array.ConvertAll(site.Rotamers, rotamer => Between(site, site.AtomsOf(rotamer.Shape), around));
        }
    }

    public static float Energy(PairTerm[] terms, float[] weights)
    {
        float energy = 0;
        foreach ((int knot, float fraction) in terms)
        {
            energy += weights[knot] + (fraction * (weights[knot + 1] - weights[knot]));
        }

        return energy;
    }

    public static void AddGradient(PairTerm[] terms, float factor, float[] gradient)
    {
        foreach ((int knot, float fraction) in terms)
        {
            gradient[knot] += factor * (1 - fraction);
            gradient[knot + 1] += factor * fraction;
        }
    }

    /// <summary>Where the fit starts, and what it is drawn back to: a repulsion that grows with the square of the overlap.</summary>
    public static float[] Repulsion()
    {
        float[] weights = new float[PairPotential.Length];
        foreach ((AtomType first, AtomType second) in TypePairs())
        {
            float contact = (first.IsHydrogen(), second.IsHydrogen(), IsPolar(first) && IsPolar(second)) switch
            {
                (false, false, false) => 3.5f,
                (false, false, true) => 2.7f,
                (true, true, _) => 1.8f,
                (_, _, true) => 1.3f,
                _ => 2.2f,
            };
            for (int knot = 0; knot < PairPotential.Knots; knot++)
            {
                float overlap = MathF.Max(0, contact - (knot / PairPotential.KnotsPerAngstrom));
                weights[PairPotential.Start(first, second) + knot] = 1.5f * overlap * MathF.Min(overlap, 1.5f);
            }
        }

        return weights;
    }

    /// <summary>Copies the fitted knots to the other order of their types.</summary>
    public static void Mirror(float[] weights)
    {
        foreach ((AtomType first, AtomType second) in TypePairs())
        {
            Array.Copy(weights, PairPotential.Start(first, second), weights, PairPotential.Start(second, first), PairPotential.Knots);
        }
    }

    private static bool IsPolar(AtomType type) => type is (>= AtomType.CarboxylO and <= AtomType.IndoleN) || type.IsHydrogen();

    private static IEnumerable<(AtomType, AtomType)> TypePairs() =>
        from first in Enumerable.Range(0, AtomTypes.SideChainCount)
        from second in Enumerable.Range(first, AtomTypes.SideChainCount - first)
        select ((AtomType)first, (AtomType)second);

    private static PairTerm[] Between(Site site, Vec3[] atoms, TypedAtom[] around)
    {
        var terms = new List<PairTerm>();
        for (int i = 0; i < site.Kind.Atoms.Length; i++)
        {
            AtomType type = site.TypeOf(i);
            foreach (TypedAtom other in around)
            {
                float place = atoms[AminoAcid.Gamma + i].DistanceTo(other.Position) * PairPotential.KnotsPerAngstrom;
                if (place < PairPotential.Knots - 1)
                {
                    int start = type < other.Type ? PairPotential.Start(type, other.Type) : PairPotential.Start(other.Type, type);
                    terms.Add(new PairTerm(start + (int)place, place - (int)place));
                }
            }
        }

        return [.. terms];
    }
}
