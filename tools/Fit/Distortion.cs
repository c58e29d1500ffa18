using SidechainLR.Packing.Chemistry;
using SidechainLR.Packing.Files;
using SidechainLR.Packing.Sites;

namespace SidechainLR.Fit;

/// <summary>
/// Makes a crystal structure more like a model. A network fitted on crystals alone reads the rotamer off bond angles
/// that the side chain has strained, and is misled where those are noise.
/// </summary>
internal static class Distortion
{
    private const float MostJitter = 0.08f;
    private const float MostDrift = 0.5f;

    /// <summary>The share of the drift that an atom hands on to the next: it turns over in about five residues.</summary>
    private const float Persistence = 0.9f;
    private const float LongestBond = 1.7f;
    private const int RestoringPasses = 8;

    private const float IdealAngleAtAlpha = 111 * Angles.Degree;
    private const float IdealAngleAtCarbonyl = 120.5f * Angles.Degree;
    private const float IdealCarbonylBond = 1.231f;

    // An invented pLDDT starts from a top that is drawn for the structure, and falls with the B-factor over its mean.
    private const float LowestTop = 92;
    private const float HighestTop = 104;
    private const float HighestPlddt = 99;
    private const float FallPerMeanBFactor = 8;

    private static readonly string[] Backbone = ["N", "CA", "C", "O"];

    private enum Finish
    {
        None,
        TrueBondLengths,
        IdealResidues,
    }

    /// <summary>
    /// Each backbone atom jitters, the chain drifts smoothly, and side chains go along. A third of the structures then get
    /// their bond lengths back, and a third the ideal residues that many predictors and generators write.
    /// </summary>
    public static void Apply(List<Residue> residues, Random random)
    {
        float Normal() => (random.NextSingle() + random.NextSingle() + random.NextSingle() - 1.5f) * 2;
        Vec3 Noise(float size) => new Vec3(Normal(), Normal(), Normal()) * size;

        float jitter = MostJitter * random.NextSingle();
        float drift = MostDrift * random.NextSingle();
        Residue[] chain = [.. residues.Where(residue => Array.TrueForAll(Backbone, name => residue.IndexOf(name) >= 0))];
        Vec3[] before = [.. chain.SelectMany(residue => Backbone.Select(name => residue.Find(name)!.Value))];
        var after = new Vec3[before.Length];
        (Vec3 velocity, Vec3 offset) = (default, default);
        for (int i = 0; i < after.Length; i++)
        {
            // Two filters in a row give a smooth path; the factor makes its spread along each axis about the drift.
            velocity = (velocity * Persistence) + Noise(drift / 16);
            offset = (offset * Persistence) + velocity;
            after[i] = before[i] + offset + Noise(jitter);
        }

        var finish = (Finish)random.Next(Enum.GetValues<Finish>().Length);
        for (int pass = 0; finish != Finish.None && pass < RestoringPasses; pass++)
        {
            RestoreBonds(before, after);
        }

        for (int i = 0; i < chain.Length; i++)
        {
            Span<Vec3> moved = after.AsSpan(i * Backbone.Length, Backbone.Length);
            if (finish == Finish.IdealResidues)
            {
                Idealise(moved);
            }

            Move(chain[i], moved);
        }
    }

    public static void Rewrite(List<Residue> residues, Column column, Random random)
    {
        if (column == Column.AsItIs)
        {
            return;
        }

        static float BFactorOf(Residue residue) => residue.Atoms[Math.Max(residue.IndexOf("CA"), 0)].BFactor;
        float mean = MathF.Max(residues.Average(BFactorOf), 1);
        float top = LowestTop + ((HighestTop - LowestTop) * random.NextSingle());
        foreach (Residue residue in residues)
        {
            float value = column == Column.Blank ? 0 : Math.Clamp(top - (FallPerMeanBFactor * BFactorOf(residue) / mean), 0, HighestPlddt);
            for (int i = 0; i < residue.Atoms.Count; i++)
            {
                residue.Atoms[i] = residue.Atoms[i] with { BFactor = value };
            }
        }
    }

    private static void Move(Residue residue, ReadOnlySpan<Vec3> backbone)
    {
        Vec3 shift = backbone[AminoAcid.CA] - residue.Find("CA")!.Value;
        for (int i = 0; i < residue.Atoms.Count; i++)
        {
            Atom atom = residue.Atoms[i];
            int place = Array.IndexOf(Backbone, atom.Name);
            residue.Atoms[i] = atom with { Position = place >= 0 ? backbone[place] : atom.Position + shift };
        }
    }

    private static void Idealise(Span<Vec3> atoms)
    {
        // At an angle from the direction of one atom, in the plane of another.
        static Vec3 Place(Vec3 vertex, Vec3 from, Vec3 near, float length, float angle)
        {
            Vec3 along = (from - vertex).Unit();
            Vec3 across = along.Cross(near - vertex).Cross(along).Unit();
            (float sin, float cos) = Angles.SinCos(angle);
            return vertex + (((along * cos) + (across * sin)) * length);
        }

        (Vec3 n, Vec3 alpha, Vec3 c) = (atoms[AminoAcid.N], atoms[AminoAcid.CA], atoms[AminoAcid.C]);
        Vec3 between = alpha + (n - alpha).Unit() + (c - alpha).Unit();
        atoms[AminoAcid.N] = Place(alpha, between, n, AtomGroups.BondNCa, IdealAngleAtAlpha / 2);
        atoms[AminoAcid.C] = Place(alpha, between, c, AtomGroups.BondCaC, IdealAngleAtAlpha / 2);
        atoms[^1] = Place(atoms[AminoAcid.C], alpha, atoms[^1], IdealCarbonylBond, IdealAngleAtCarbonyl);
    }

    private static void RestoreBonds(Vec3[] before, Vec3[] after)
    {
        for (int i = 0; i < after.Length; i++)
        {
            for (int j = Math.Max(i - 2, 0); j < i; j++)
            {
                if (before[i].IsWithin(LongestBond, before[j]))
                {
                    float shortfall = before[i].DistanceTo(before[j]) - after[i].DistanceTo(after[j]);
                    Vec3 correction = (after[i] - after[j]).Unit() * (shortfall / 2);
                    (after[i], after[j]) = (after[i] + correction, after[j] - correction);
                }
            }
        }
    }
}
