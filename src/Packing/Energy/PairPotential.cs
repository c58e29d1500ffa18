using System.Runtime.CompilerServices;
using System.Runtime.Intrinsics;
using SidechainLR.Packing.Chemistry;
using SidechainLR.Packing.Network;
using SidechainLR.Packing.Sites;

namespace SidechainLR.Packing.Energy;

/// <summary>The energy between side-chain atoms: for each two types, a piecewise-linear function of distance that ends at 0.</summary>
internal static class PairPotential
{
    public const float Cutoff = 5;
    public const float KnotsPerAngstrom = 4;
    public const int Knots = 21;
    public const int Length = AtomTypes.SideChainCount * AtomTypes.SideChainCount * Knots;

    /// <summary>Where the knots of two types start, from 0 Å. The weights hold both orders, with equal values.</summary>
    public static int Start(AtomType first, AtomType second) => (((int)first * AtomTypes.SideChainCount) + (int)second) * Knots;

    /// <summary>Adds the energy of one atom towards each atom of a set, to the entry of the rotamer that that atom belongs to.</summary>
    [SkipLocalsInit]
    public static unsafe void Add(ReadOnlySpan<float> weights, Vec3 point, AtomType type, AtomSet others, Span<float> energies)
    {
        ReadOnlySpan<float> ofType = weights.Slice(Start(type, 0), AtomTypes.SideChainCount * Knots);
        float* places = stackalloc float[Lanes.PerMask];
        for (int first = 0; first < others.X.Length; first += Lanes.PerMask)
        {
            ulong near = 0;
            for (int i = first; i < Math.Min(first + Lanes.PerMask, others.X.Length); i += Vector256<float>.Count)
            {
                Vector256<float> dx = Vector256.Create(others.X, i) - Vector256.Create(point.X);
                Vector256<float> dy = Vector256.Create(others.Y, i) - Vector256.Create(point.Y);
                Vector256<float> dz = Vector256.Create(others.Z, i) - Vector256.Create(point.Z);
                Vector256<float> place = Vector256.Sqrt((dx * dx) + (dy * dy) + (dz * dz)) * KnotsPerAngstrom;
                place.Store(places + i - first);
                near |= (ulong)Vector256.LessThan(place, Vector256.Create(Knots - 1f)).ExtractMostSignificantBits() << (i - first);
            }

            for (; near != 0; near &= near - 1)
            {
                int atom = first + (int)ulong.TrailingZeroCount(near);
                float place = places[atom - first];
                int knot = float.ConvertToIntegerNative<int>(place);
                (AtomType otherType, int rotamer) = others.Labels[atom];
                int row = ((int)otherType * Knots) + knot;
                energies[rotamer] += ofType[row] + ((place - knot) * (ofType[row + 1] - ofType[row]));
            }
        }
    }
}

/// <summary>The atoms of all rotamers of a site, or the obstacles around one, laid out for vector loads.</summary>
internal sealed class AtomSet
{
    private const float FarAway = 1e9f;

    /// <param name="points">At least one.</param>
    /// <param name="labels">Each point's type and rotamer.</param>
    public AtomSet(Vec3[] points, (AtomType, int)[] labels)
    {
        int padded = (points.Length + Vector256<float>.Count - 1) & -Vector256<float>.Count;
        Points = points;
        Labels = labels;
        Bounds = Sphere.Around(points);
        X = new float[padded];
        Y = new float[padded];
        Z = new float[padded];
        X.AsSpan(points.Length).Fill(FarAway);
        for (int i = 0; i < points.Length; i++)
        {
            (X[i], Y[i], Z[i]) = (points[i].X, points[i].Y, points[i].Z);
        }
    }

    public Vec3[] Points { get; }

    public (AtomType Type, int Rotamer)[] Labels { get; }

    public Sphere Bounds { get; }

    public float[] X { get; }

    public float[] Y { get; }

    public float[] Z { get; }

    /// <summary>The atoms beyond CB of each choice at a site that has some.</summary>
    public static AtomSet Of(Site site) => Of(site, [.. Enumerable.Range(0, site.Choices.Length).Select(site.AtomsOfChoice)]);

    /// <summary>The same for any conformations of the site, each with all its atoms.</summary>
    public static AtomSet Of(Site site, Vec3[][] choices)
    {
        int each = site.Kind.Atoms.Length;
        var points = new Vec3[choices.Length * each];
        var labels = new (AtomType, int)[points.Length];
        for (int choice = 0; choice < choices.Length; choice++)
        {
            choices[choice].AsSpan(AminoAcid.Gamma).CopyTo(points.AsSpan(choice * each));
            for (int i = 0; i < each; i++)
            {
                labels[(choice * each) + i] = (site.TypeOf(i), choice);
            }
        }

        return new AtomSet(points, labels);
    }
}
