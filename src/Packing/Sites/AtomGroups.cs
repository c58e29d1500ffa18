using SidechainLR.Packing.Chemistry;
using SidechainLR.Packing.Files;
using SidechainLR.Packing.Sequences;

namespace SidechainLR.Packing.Sites;

/// <summary>Gives the fixed atoms of a structure their types, and gathers them into groups.</summary>
internal static class AtomGroups
{
    /// <summary>The usual lengths of the bonds at CA, in Å.</summary>
    public const float BondNCa = 1.459f;
    public const float BondCaC = 1.524f;

    private const float ObstacleSpan = 6;
    private const float LongestBond = 1.9f;

    // Bonded atoms of a ligand are listed near each other; looking no further keeps a huge one linear.
    private const int BondSearch = 60;

    /// <summary>The backbone of <paramref name="residue"/>, with the atoms that follow from it.</summary>
    public static AtomGroup? Backbone(PlannedResidue residue, PlannedResidue? previous)
    {
        var typed = new List<TypedAtom>(7);
        var heavy = new List<HeavyAtom>(5);
        Vec3? oxygen = null;
        foreach (Atom atom in residue.Source.Atoms)
        {
            if (IsOfBackbone(residue, atom))
            {
                AtomType type = atom.Name switch
                {
                    "N" => AtomType.BackboneN,
                    "CA" => AtomType.BackboneCA,
                    "C" => AtomType.BackboneC,
                    _ => AtomType.BackboneO,
                };
                typed.Add(new TypedAtom(atom.Position, type));
                string element = atom.Name[0] == 'C' ? "C" : atom.Name[0] == 'N' ? "N" : "O";
                heavy.Add(new HeavyAtom(atom.Position, Elements.Radius(element), atom.Name));
                oxygen ??= type == AtomType.BackboneO ? atom.Position : null;
            }
        }

        (float Bonds, float Angle) distortion = default;
        if (residue.HasSoundBackbone)
        {
            (Vec3 n, Vec3 alpha, Vec3 c) = (residue.N!.Value, residue.CA!.Value, residue.C!.Value);
            (float toN, float toC) = (alpha.DistanceTo(n) - BondNCa, alpha.DistanceTo(c) - BondCaC);
            float atCarbonyl = oxygen is { } o ? (alpha - c).Unit().Dot((o - c).Unit()) + 0.507f : 0;
            distortion = ((toN * toN) + (toC * toC), atCarbonyl * atCarbonyl);
            if (residue.BuiltOxygen is { } built)
            {
                typed.Add(new TypedAtom(built, AtomType.BackboneO));
                heavy.Add(new HeavyAtom(built, Elements.Radius("O"), "O"));
            }

            if (previous?.C is { } preceding && residue.Target is not { IsProline: true })
            {
                typed.Add(new TypedAtom(n + Outward(n, alpha, preceding), AtomType.BackboneH));
            }

            // Glycine's type stands where a CB would, which tells the network that the place is free.
            AminoAcid kind = residue.Target ?? AminoAcid.WithLetter(residue.Letter) ?? AminoAcid.WithLetter('A')!;
            Vec3 beta = residue is { IsMirrored: true, Role: ResidueRole.Obstacle }
                ? residue.Source.Find("CB")!.Value
                : SideChainBuilder.Beta(kind, n, alpha, c, default);
            typed.Add(new TypedAtom(beta, AtomType.Beta + (byte)kind.Index));
        }

        return typed.Count == 0
            ? null
            : new AtomGroup(residue, [.. typed], [.. heavy]) { IsBackbone = true, Oxygen = oxygen, Distortion = distortion };
    }

    /// <summary>Adds what is neither backbone nor the side chain of a site: to the groups, or if it is a metal, to the ions.</summary>
    public static void AddObstacle(PlannedResidue residue, List<AtomGroup> groups, List<MetalIon> ions)
    {
        List<Atom> atoms = residue.Source.Atoms.FindAll(residue.Source.IsHeavy);
        var typed = new List<TypedAtom>();
        var heavy = new List<HeavyAtom>();
        void Close()
        {
            if (heavy.Count > 0)
            {
                groups.Add(new AtomGroup(residue, [.. typed], [.. heavy]));
                typed = [];
                heavy = [];
            }
        }

        for (int i = 0; i < atoms.Count; i++)
        {
            Atom atom = atoms[i];
            string element = residue.Source.ElementOf(atoms[i]);
            if (Elements.AsMetal(element) is { } metal)
            {
                ions.Add(new MetalIon(atom.Position, metal));
            }
            else if (!residue.IsPeptide || !IsOfBackbone(residue, atom))
            {
                if (heavy.Count > 0 && !heavy[0].Position.IsWithin(ObstacleSpan, atom.Position))
                {
                    Close();
                }

                heavy.Add(new HeavyAtom(atom.Position, Elements.Radius(element), atom.Name));
                if (atom.Name != "CB" || !residue.IsPeptide || !residue.HasSoundBackbone)
                {
                    typed.Add(new TypedAtom(atom.Position, TypeOf(residue, atoms, i)));
                }
            }
        }

        Close();
    }

    // An atom that has strayed far from its residue would swell the group's sphere, and with it every search.
    private static bool IsOfBackbone(PlannedResidue residue, Atom atom) =>
        residue.Source.IsBackbone(atom) && atom.Position.IsWithin(ObstacleSpan, residue.CA ?? residue.Source.Atoms[0].Position);

    private static Vec3 Outward(Vec3 atom, Vec3 first, Vec3 second) => ((atom - first).Unit() + (atom - second).Unit()).Unit();

    /// <summary>The fitted type that is most like an atom, judged by its element and its bonds.</summary>
    private static AtomType TypeOf(PlannedResidue residue, List<Atom> atoms, int index)
    {
        Atom atom = atoms[index];
        if (residue.Original?.AtomNames.IndexOf(atom.Name) is >= AminoAcid.Gamma and int known)
        {
            return residue.Original.Atoms[known - AminoAcid.Gamma].Type;
        }

        int bonds = 0;
        float shortest = float.MaxValue;
        bool isOnAcid = false;
        for (int other = Math.Max(0, index - BondSearch); other < Math.Min(atoms.Count, index + BondSearch); other++)
        {
            if (other != index && atom.Position.IsWithin(LongestBond, atoms[other].Position))
            {
                bonds = bonds + 1;
                shortest = MathF.Min(shortest, atom.Position.DistanceTo(atoms[other].Position));
                isOnAcid |= residue.Source.ElementOf(atoms[other]) is "P" or "S";
            }
        }

        return residue.Source.ElementOf(atom) switch
        {
            "C" when shortest < 1.41f => bonds > 2 ? AtomType.JunctionC : AtomType.AromaticC,
            "C" => bonds > 2 ? AtomType.Methine : bonds == 2 ? AtomType.Methylene : AtomType.Methyl,
            "O" when isOnAcid && bonds == 1 => AtomType.CarboxylO,
            "O" when shortest < 1.3f || bonds > 1 => AtomType.AmideO,
            "O" or "F" => AtomType.HydroxylO,
            "N" => bonds == 1 && shortest > 1.42f ? AtomType.AmineN : AtomType.ImidazoleN,
            "P" or "S" when bonds > 3 => AtomType.CarboxylC,
            _ => AtomType.ThioetherS,
        };
    }
}
