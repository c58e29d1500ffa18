using SidechainLR.Packing.Chemistry;
using SidechainLR.Packing.Sites;
using static SidechainLR.Packing.Network.NetworkLayout;

namespace SidechainLR.Packing.Network;

/// <summary>The geometry of a batch of rotamers: for each heavy atom beyond CB, an array with a row for each rotamer.</summary>
internal sealed class RotamerAtoms(int rows)
{
    // With J = ∂(atom)/∂χ, the turn that best follows the forces F is Σ J·F / Σ J², here damped and scaled.
    private const float Damping = 2;
    private const float LeverScale = 6;

    private readonly Vec3[] _all = new Vec3[(rows * MostAtoms) + 1];

    /// <summary>Relative to the site's CA.</summary>
    public Vec3[][] Points { get; } = ForEachAtom<Vec3>(rows);

    public Frame[][] Frames { get; } = ForEachAtom<Frame>(rows);

    /// <summary>Four to a row: the turn of each χ that a unit force on the atom brings about.</summary>
    public Vec3[][] Levers { get; } = ForEachAtom<Vec3>(rows * Conformation.MaxChis);

    public static T[][] ForEachAtom<T>(int length) => [.. Enumerable.Range(0, MostAtoms).Select(_ => new T[length])];

    /// <summary>Builds a query's rotamers, and returns a sphere around all their atoms and CB.</summary>
    public Sphere Place(in Query query, int firstRow, bool needsLevers)
    {
        Site site = query.Site;
        AminoAcid kind = site.Kind;
        Span<Vec3> atoms = stackalloc Vec3[AminoAcid.MaxAtoms];
        int count = 0;
        _all[count++] = site.Beta;
        for (int r = 0, row = firstRow; r < query.Rotamers.Length; r++, row++)
        {
            if (query.Given is null)
            {
                site.Build(query.Rotamers[r].Shape, atoms);
            }
            else
            {
                query.Given.CopyTo(atoms);
            }

            for (int i = 0; i < kind.OuterCount; i++)
            {
                Vec3 place = _all[count++] = atoms[AminoAcid.Gamma + i];
                Points[i][row] = place - site.CA;
                Frames[i][row] = Frame.Of(atoms[kind.Atoms[i].Grandparent], atoms[kind.Atoms[i].Parent], place);
            }

            for (int chi = 0; needsLevers && chi < kind.ChiCount; chi++)
            {
                SetLevers(kind, atoms, (row * Conformation.MaxChis) + chi, chi);
            }
        }

        return Sphere.Around(_all.AsSpan(0, count));
    }

    private void SetLevers(AminoAcid kind, ReadOnlySpan<Vec3> atoms, int entry, int chi)
    {
        int first = kind.ChiAtoms[chi] - AminoAcid.Gamma;
        Vec3 pivot = atoms[kind.Atoms[first].Parent];
        Vec3 axis = (pivot - atoms[kind.Atoms[first].Grandparent]).Unit();
        float inertia = Damping;
        for (int i = first; i < kind.OuterCount; i++)
        {
            Vec3 motion = Levers[i][entry] = kind.Atoms[i].MovedBy > chi ? axis.Cross(atoms[AminoAcid.Gamma + i] - pivot) : default;
            inertia += motion.LengthSquared;
        }

        for (int i = first; i < kind.OuterCount; i++)
        {
            Levers[i][entry] *= LeverScale / inertia;
        }
    }
}
