using System.Runtime.InteropServices;
using SidechainLR.Packing.Chemistry;
using SidechainLR.Packing.Sites;

namespace SidechainLR.Packing.Network;

/// <summary>Where the side-chain atoms beyond CB are expected to be: for each site, atoms weighted by their probability.</summary>
internal sealed class SideChainCloud(int sites)
{
    private const float MergeDistance = 0.9f;
    private const float LeastProbability = 0.02f;
    private const float LeastWeight = 0.1f;

    private readonly TypedAtom[]?[] _atoms = new TypedAtom[sites][];
    private readonly Sphere[] _bounds = new Sphere[sites];

    public TypedAtom[] AtomsOf(Site site) => _atoms[site.Index] ?? [];

    public Sphere BoundsOf(Site site) => _bounds[site.Index];

    /// <summary>One side chain, for certain.</summary>
    public void Place(Site site, Vec3[] atoms)
    {
        var cloud = new TypedAtom[site.Kind.Atoms.Length];
        for (int i = 0; i < cloud.Length; i++)
        {
            cloud[i] = new TypedAtom(atoms[AminoAcid.Gamma + i], site.TypeOf(i));
        }

        Set(site, cloud);
    }

    /// <summary>The site's rotamers by their probabilities. Atoms of one type that nearly coincide merge, and faint ones go.</summary>
    public void Spread(Site site, List<TypedAtom> scratch)
    {
        scratch.Clear();
        Span<Vec3> atoms = stackalloc Vec3[AminoAcid.MaxAtoms];
        foreach (ref readonly Rotamer rotamer in site.Rotamers.AsSpan())
        {
            if (rotamer.Probability >= LeastProbability)
            {
                site.Build(rotamer.Shape, atoms);
                SideChainBuilder.AddHydrogens(site.Kind, atoms);
                for (int i = 0; i < site.Kind.Atoms.Length; i++)
                {
                    Merge(scratch, new TypedAtom(atoms[AminoAcid.Gamma + i], site.TypeOf(i), rotamer.Probability));
                }
            }
        }

        scratch.RemoveAll(atom => atom.Weight < LeastWeight);
        Set(site, [.. scratch]);
    }

    private static void Merge(List<TypedAtom> cloud, TypedAtom atom)
    {
        foreach (ref TypedAtom other in CollectionsMarshal.AsSpan(cloud))
        {
            if (other.Type == atom.Type && other.Position.IsWithin(MergeDistance, atom.Position))
            {
                float weight = other.Weight + atom.Weight;
                other = new TypedAtom(other.Position + ((atom.Position - other.Position) * (atom.Weight / weight)), atom.Type, weight);
                return;
            }
        }

        cloud.Add(atom);
    }

    private void Set(Site site, TypedAtom[] cloud)
    {
        Span<Vec3> points = stackalloc Vec3[cloud.Length];
        for (int i = 0; i < cloud.Length; i++)
        {
            points[i] = cloud[i].Position;
        }

        _atoms[site.Index] = cloud;
        _bounds[site.Index] = cloud.Length > 0 ? Sphere.Around(points) : default;
    }
}
