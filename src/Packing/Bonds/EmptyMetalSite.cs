using SidechainLR.Packing.Chemistry;

namespace SidechainLR.Packing.Bonds;

/// <summary>
/// Recognises a zinc site without its zinc, as predicted models have them. Two of its cysteines are as close as those of a
/// bridge; what tells them apart is that further cysteines or histidines complete a tetrahedron around one empty place.
/// </summary>
/// <remarks>Every misfit is a sum of squares, each of a deviation over its tolerance.</remarks>
internal static class EmptyMetalSite
{
    /// <summary>No ligand's CB is farther than this, in Å, from the middle between the two cysteines' CB.</summary>
    public const float Span = 9;

    private const float SulfurBond = 2.33f;
    private const float NitrogenBond = 2.05f;
    private const float SulfurSpacing = 3.75f;
    private const float LengthTolerance = 0.35f;
    private const float HistidineTolerance = 0.6f;
    private const float AtSulfur = 105 * Angles.Degree;
    private const float AtMetal = 109.5f * Angles.Degree;
    private const float AngleTolerance = 15 * Angles.Degree;
    private const float Clearance = 3;
    private const float MostPairMisfit = 6;
    private const int PlacesOnCircle = 18;
    private const int Chi2Samples = 12;

    // Chosen on the training structures. The more a bridge would be strained, the more loosely a site may fit and still be the
    // better reading.
    private const float MostMisfitOfThree = 3;
    private const float MostMisfitOfFour = 10;
    private const float AllowancePerStrain = 2;

    /// <summary>Whether two cysteines make a site with one more ligand, which must fit closely, or with two more.</summary>
    /// <param name="first">A cysteine.</param>
    /// <param name="second">Another, which could form a bridge with it.</param>
    /// <param name="strain">That bridge's least strain.</param>
    /// <param name="others">The cysteines and histidines around them; at least one.</param>
    /// <param name="backbone">The atoms that the metal must keep clear of.</param>
    public static bool Exists(Stem first, Stem second, float strain, IEnumerable<Stem> others, Vec3[] backbone)
    {
        float most = MostMisfitOfFour + (AllowancePerStrain * strain);
        Donor[][]? ligands = null;
        bool IsClear(Place place) => !Array.Exists(backbone, atom => atom.IsWithin(Clearance, place.Metal));
        foreach (Place place in Places(first, second).Where(IsClear))
        {
            ligands ??= [.. others.Select(DonorsOf)];
            (float Misfit, Vec3 Atom)[] fits = [.. ligands.Select(donors => BestFit(donors, place, most)).OrderBy(fit => fit.Misfit)];
            float three = place.Misfit + fits[0].Misfit;
            if (three < MostMisfitOfThree
                || fits.Skip(1).Any(fit => three + fit.Misfit + Bent(fit.Atom, place.Metal, fits[0].Atom, AtMetal) < most))
            {
                return true;
            }
        }

        return false;
    }

    /// <summary>The places at bond length from both sulfurs, which form a circle for each pair of conformations.</summary>
    private static IEnumerable<Place> Places(Stem first, Stem second)
    {
        foreach ((Vec3[] atoms, float cost) in first.Samples)
        {
            foreach ((Vec3[] otherAtoms, float otherCost) in second.Samples)
            {
                Vec3 sulfur = atoms[AminoAcid.Gamma];
                Vec3 otherSulfur = otherAtoms[AminoAcid.Gamma];
                float spacing = sulfur.DistanceTo(otherSulfur);
                float misfit = cost + otherCost + Square((spacing - SulfurSpacing) / LengthTolerance);
                if (misfit > MostPairMisfit)
                {
                    continue;
                }

                Vec3 axis = (otherSulfur - sulfur).Unit();
                float radius = MathF.Sqrt(MathF.Max(0, Square(SulfurBond) - Square(spacing / 2)));
                Vec3 across = axis.Cross(first.Beta - sulfur).Unit() * radius;
                for (int step = 0; step < PlacesOnCircle; step++)
                {
                    (float sin, float cos) = Angles.SinCos(step * MathF.Tau / PlacesOnCircle);
                    Vec3 metal = ((sulfur + otherSulfur) * 0.5f) + (across * cos) + (axis.Cross(across) * sin);
                    float total = misfit + Bent(first.Beta, sulfur, metal, AtSulfur) + Bent(second.Beta, otherSulfur, metal, AtSulfur);
                    if (total < MostPairMisfit)
                    {
                        yield return new Place(metal, sulfur, otherSulfur, total);
                    }
                }
            }
        }
    }

    private static Donor[] DonorsOf(Stem stem)
    {
        if (stem.Kind.IsCysteine)
        {
            return Array.ConvertAll(
                stem.Samples, sample => new Donor(sample.Atoms[AminoAcid.Gamma], stem.Beta, IsSulfur: true, sample.Cost));
        }

        // A histidine binds along an N–H bond, which is 1 Å long, the metal taking the hydrogen's place.
        return
        [
            .. from step in Enumerable.Range(0, Chi2Samples)
               from sample in stem.Sample(step * MathF.Tau / Chi2Samples)
               from hydrogen in Enumerable.Range(stem.Kind.HeavyCount, stem.Kind.AtomCount - stem.Kind.HeavyCount)
               let nitrogen = sample.Atoms[stem.Kind.Atoms[hydrogen - AminoAcid.Gamma].Parent]
               select new Donor(nitrogen, nitrogen + ((sample.Atoms[hydrogen] - nitrogen) * NitrogenBond), IsSulfur: false, sample.Cost),
        ];
    }

    private static (float Misfit, Vec3 Atom) BestFit(Donor[] donors, Place place, float most)
    {
        (float Misfit, Vec3 Atom) best = (most, default);
        foreach (Donor donor in donors)
        {
            float misfit = donor.Cost + (donor.IsSulfur
                ? Square((donor.Atom.DistanceTo(place.Metal) - SulfurBond) / LengthTolerance)
                : (donor.Guide - place.Metal).LengthSquared / Square(HistidineTolerance));
            if (misfit < best.Misfit)
            {
                misfit += donor.IsSulfur ? Bent(donor.Guide, donor.Atom, place.Metal, AtSulfur) : 0;
                misfit += Bent(donor.Atom, place.Metal, place.Sulfur, AtMetal) + Bent(donor.Atom, place.Metal, place.OtherSulfur, AtMetal);
                best = misfit < best.Misfit ? (misfit, donor.Atom) : best;
            }
        }

        return best;
    }

    private static float Bent(Vec3 a, Vec3 vertex, Vec3 b, float ideal) => Square((Angles.Between(a, vertex, b) - ideal) / AngleTolerance);

    private static float Square(float value) => value * value;

    private readonly record struct Place(Vec3 Metal, Vec3 Sulfur, Vec3 OtherSulfur, float Misfit);

    /// <summary>One conformation of a ligand. Its guide is a cysteine's CB, or the place where a histidine wants the metal.</summary>
    private readonly record struct Donor(Vec3 Atom, Vec3 Guide, bool IsSulfur, float Cost);
}
