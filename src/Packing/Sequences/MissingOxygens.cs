using SidechainLR.Packing.Bonds;
using SidechainLR.Packing.Chemistry;
using SidechainLR.Packing.Files;

namespace SidechainLR.Packing.Sequences;

/// <summary>Builds the carbonyl oxygen where a backbone has only N, CA and C.</summary>
internal static class MissingOxygens
{
    private const float BondLength = 1.23f;
    private const float AngleCaCO = 120.5f * Angles.Degree;

    // At a chain's end nothing fixes N–CA–C–O. This is its value in an extended chain.
    private const float EndTorsion = -40 * Angles.Degree;

    public static void Build(PlannedResidue[] residues, Lazy<AtomIndex> index, List<string> warnings)
    {
        foreach (PlannedResidue residue in residues.Where(residue => residue.Role is ResidueRole.Packed or ResidueRole.Held))
        {
            Residue source = residue.Source;
            if (source.IndexOf("O") >= 0)
            {
                continue;
            }

            // The carbon's other bonds are to the next N, a terminal oxygen, or a cap. With two of them it has no room for more.
            Stem stem = residue.Stem;
            Vec3[] bonded =
            [
                .. from near in index.Value.Near(stem.C, BondLengths.LongestOrdinary)
                   where near.Residue == source
                       ? near.Atom.Name is not ("N" or "CA" or "C") && (source.IsBackbone(near.Atom) || ResidueNames.IsCap(near.Atom.Name))
                       : near.Residue.ElementOf(near.Atom) is "N" or "S" || AminoAcid.Named(near.Residue.Name) is null
                   select near.Atom.Position,
            ];
            residue.BuiltOxygen = bonded switch
            {
                [] => AtEnd(stem),
                [Vec3 other] => stem.C + (((stem.C - stem.CA).Unit() + (stem.C - other).Unit()).Unit() * BondLength),
                _ => null,
            };
        }

        warnings.AddList(
            "backbone oxygen built", residues.Where(residue => residue.BuiltOxygen is not null).Select(residue => residue.Source));
    }

    private static Vec3 AtEnd(Stem stem)
    {
        (float Sin, float Cos) angle = Angles.SinCos(AngleCaCO);
        (float Sin, float Cos) torsion = Angles.SinCos(EndTorsion);
        Vec3 along = (stem.C - stem.CA).Unit();
        Vec3 normal = (stem.CA - stem.N).Cross(along).Unit();
        Vec3 sideways = (normal.Cross(along) * torsion.Cos) + (normal * torsion.Sin);
        return stem.C + (((sideways * angle.Sin) - (along * angle.Cos)) * BondLength);
    }
}
