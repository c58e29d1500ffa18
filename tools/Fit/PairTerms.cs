using SidechainLR.Packing.Chemistry;
using SidechainLR.Packing.Energy;
using SidechainLR.Packing.Sites;

namespace SidechainLR.Fit;

/// <summary>The pair potential at one site as a linear model. Only the knots with the lower type first are fitted.</summary>
internal sealed class PairTerms
{
    private readonly List<TypedAtom> _around = [];

    /// <summary>For each pair of atoms: its rotamer, the knot below its distance, and how far that is towards the next.</summary>
    private readonly List<(int Rotamer, int Knot, float Fraction)> _terms = [];

    /// <summary>Finds the terms of each rotamer towards the obstacles, and towards its neighbours at the given places.</summary>
    public void Collect(Site site, Vec3[][] placed)
    {
        AtomSet own = AtomSet.Of(site);
        _around.Clear();
        _around.AddRange(site.Obstacles);
        foreach (AtomGroup group in site.Neighbours)
        {
            if (group.Site is { } other && other != site && other != site.Partner)
            {
                for (int i = 0; i < other.Kind.Atoms.Length; i++)
                {
                    Vec3 atom = placed[other.Index][AminoAcid.Gamma + i];
                    if (atom.IsWithin(own.Bounds.Radius + PairPotential.Cutoff, own.Bounds.Centre))
                    {
                        _around.Add(new TypedAtom(atom, other.TypeOf(i)));
                    }
                }
            }
        }

        _terms.Clear();
        foreach (TypedAtom other in _around)
        {
            for (int i = 0; i < own.Points.Length; i++)
            {
                float place = own.Points[i].DistanceTo(other.Position) * PairPotential.KnotsPerAngstrom;
                if (place < PairPotential.Knots - 1)
                {
                    (AtomType type, int rotamer) = own.Labels[i];
                    int start = type < other.Type ? PairPotential.Start(type, other.Type) : PairPotential.Start(other.Type, type);
                    _terms.Add((rotamer, start + (int)place, place - (int)place));
                }
            }
        }
    }

    public void SubtractEnergies(ReadOnlySpan<float> weights, Span<float> scores)
    {
        foreach ((int rotamer, int knot, float fraction) in _terms)
        {
            scores[rotamer] -= weights[knot] + (fraction * (weights[knot + 1] - weights[knot]));
        }
    }

    /// <summary>Takes the loss's derivatives by the scores back to the knots.</summary>
    public void AddGradient(ReadOnlySpan<float> byScores, Span<float> gradient)
    {
        foreach ((int rotamer, int knot, float fraction) in _terms)
        {
            gradient[knot] -= byScores[rotamer] * (1 - fraction);
            gradient[knot + 1] -= byScores[rotamer] * fraction;
        }
    }
}
