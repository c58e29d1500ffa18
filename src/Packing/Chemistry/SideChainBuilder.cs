using System.Runtime.CompilerServices;

namespace SidechainLR.Packing.Chemistry;

/// <summary>Between a <see cref="Conformation"/> and coordinates, which are numbered as in <see cref="AminoAcid"/>.</summary>
internal static class SideChainBuilder
{
    private const float ProlineNToCd = 1.474f;

    /// <summary>Fills in the heavy atoms after N, CA and C, which the caller has set.</summary>
    public static void Build(AminoAcid kind, in Conformation shape, Span<Vec3> atoms)
    {
        atoms[AminoAcid.CB] = Beta(kind, atoms[AminoAcid.N], atoms[AminoAcid.CA], atoms[AminoAcid.C], shape);
        Span<(float Sin, float Cos)> chis = stackalloc (float, float)[Conformation.MaxChis];
        for (int chi = 0; chi < kind.ChiCount; chi++)
        {
            chis[chi] = Angles.SinCos(shape[chi]);
        }

        for (int i = 0; i < kind.OuterCount; i++)
        {
            SideChainAtom atom = kind.Atoms[i];
            (float Sin, float Cos) angle = i == 0 ? Bend(atom.AngleSinCos, shape[Conformation.BendCaCbGamma]) : atom.AngleSinCos;
            (float Sin, float Cos) torsion = atom.Chi < 0 ? atom.OffsetSinCos : Angles.Sum(atom.OffsetSinCos, chis[atom.Chi]);
            atoms[AminoAcid.Gamma + i] = Place(atom, atoms, angle, torsion);
        }

        if (kind.IsProline)
        {
            const int Delta = AminoAcid.Gamma + 1;
            atoms[Delta] = CloseRing(atoms[AminoAcid.N], atoms[AminoAcid.Gamma], atoms[Delta], kind.Atoms[1].Length);
        }
    }

    /// <summary>Fills in the hydrogens after the heavy atoms, which the caller has set.</summary>
    public static void AddHydrogens(AminoAcid kind, Span<Vec3> atoms)
    {
        for (int i = Math.Max(kind.HeavyCount, AminoAcid.Gamma); i < kind.AtomCount; i++)
        {
            SideChainAtom atom = kind.Atoms[i - AminoAcid.Gamma];
            atoms[i] = Place(atom, atoms, atom.AngleSinCos, atom.OffsetSinCos);
        }
    }

    public static Conformation Measure(AminoAcid kind, ReadOnlySpan<Vec3> atoms)
    {
        Conformation shape = default;
        for (int chi = 0; chi < kind.ChiCount; chi++)
        {
            SideChainAtom atom = kind.Atoms[kind.ChiAtoms[chi] - AminoAcid.Gamma];
            shape[chi] = Angles.Dihedral(atoms[atom.Reference], atoms[atom.Grandparent], atoms[atom.Parent], atoms[kind.ChiAtoms[chi]]);
        }

        if (kind.ChiCount > 0)
        {
            (Vec3 alpha, Vec3 beta) = (atoms[AminoAcid.CA], atoms[AminoAcid.CB]);
            shape[Conformation.BendNCaCb] = Angles.Between(atoms[AminoAcid.N], alpha, beta) - kind.AngleNCaCb;
            shape[Conformation.BendCCaCb] = Angles.Between(atoms[AminoAcid.C], alpha, beta) - kind.AngleCCaCb;
            shape[Conformation.BendCaCbGamma] = Angles.Between(alpha, beta, atoms[AminoAcid.Gamma]) - kind.Atoms[0].Angle;
        }

        return shape;
    }

    /// <summary>CB of an L-amino acid, at the wanted angles to both N and C.</summary>
    public static Vec3 Beta(AminoAcid kind, Vec3 n, Vec3 alpha, Vec3 c, in Conformation shape)
    {
        (Vec3 toN, Vec3 toC) = ((n - alpha).Unit(), (c - alpha).Unit());
        float cosN = Bend(kind.NCaCbSinCos, shape[Conformation.BendNCaCb]).Cos;
        float cosC = Bend(kind.CCaCbSinCos, shape[Conformation.BendCCaCb]).Cos;
        float cosTau = toN.Dot(toC);
        Vec3 inPlane = ((toN * (cosN - (cosTau * cosC))) + (toC * (cosC - (cosTau * cosN)))) * (1 / (1 - (cosTau * cosTau)));
        float height = MathF.Sqrt(MathF.Max(0.25f, 1 - inPlane.LengthSquared));
        return alpha + ((inPlane + (toN.Cross(toC).Unit() * height)).Unit() * kind.BetaLength);
    }

    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    private static Vec3 Place(SideChainAtom atom, ReadOnlySpan<Vec3> atoms, (float Sin, float Cos) angle, (float Sin, float Cos) torsion)
    {
        Vec3 bond = atoms[atom.Parent] - atoms[atom.Grandparent];
        Vec3 along = bond.Unit();
        Vec3 normal = (atoms[atom.Grandparent] - atoms[atom.Reference]).Cross(bond).Unit();
        Vec3 sideways = (normal.Cross(along) * torsion.Cos) + (normal * torsion.Sin);
        return atoms[atom.Parent] + (((sideways * angle.Sin) - (along * angle.Cos)) * atom.Length);
    }

    // The points at bond length from both N and CG form a circle; CD goes to the one nearest to where χ2 put it.
    private static Vec3 CloseRing(Vec3 n, Vec3 gamma, Vec3 delta, float gammaToDelta)
    {
        float span = n.DistanceTo(gamma);
        Vec3 axis = (gamma - n).Unit();
        float along = ((span * span) + (ProlineNToCd * ProlineNToCd) - (gammaToDelta * gammaToDelta)) / (2 * span);
        Vec3 outward = delta - n - (axis * axis.Dot(delta - n));
        return n + (axis * along) + (outward.Unit() * MathF.Sqrt(MathF.Max(0, (ProlineNToCd * ProlineNToCd) - (along * along))));
    }

    // Bends are a few degrees, where two terms of each series are within 1e-5.
    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    private static (float Sin, float Cos) Bend((float Sin, float Cos) angle, float bend) =>
        Angles.Sum(angle, (bend - (bend * bend * bend / 6), 1 - (bend * bend / 2)));
}
