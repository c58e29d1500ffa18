using SidechainLR.Packing.Chemistry;
using SidechainLR.Packing.Files;
using SidechainLR.Packing.Sequences;

namespace SidechainLR.Fit;

/// <summary>
/// Makes a crystal backbone more like a model's. A network fitted on crystals alone reads the rotamer off bond angles
/// that the side chain has strained, and is misled where those are noise.
/// </summary>
internal static class Distortion
{
    private const float MostJitter = 0.08f;
    private const float MostDrift = 0.5f;

    /// <summary>The share of the drift that an atom hands on to the next: it turns over in about five residues.</summary>
    private const float Persistence = 0.9f;

    /// <summary>Each atom jitters, and the chain drifts smoothly. Half of the structures then get their bond lengths back.</summary>
    public static void Apply(PlannedResidue[] residues, Random random)
    {
        float Normal() => (random.NextSingle() + random.NextSingle() + random.NextSingle() - 1.5f) * 2;
        Vec3 Noise(float size) => new Vec3(Normal(), Normal(), Normal()) * size;

        (float jitter, float drift, bool keepsBonds) = (MostJitter * random.NextSingle(), MostDrift * random.NextSingle(), random.Next(2) == 0);
        (Residue Residue, int Index)[] places =
        [
            .. from residue in residues
               where residue.IsPeptide
               from name in (string[])["N", "CA", "C", "O"]
               where residue.Source.IndexOf(name) >= 0
               select (residue.Source, residue.Source.IndexOf(name)),
        ];
        Vec3[] before = Array.ConvertAll(places, place => place.Residue.Atoms[place.Index].Position);
        var after = new Vec3[before.Length];
        (Vec3 velocity, Vec3 offset) = (default, default);
        for (int i = 0; i < after.Length; i++)
        {
            // Two filters in a row give a smooth path; the factor makes its spread along each axis about the drift.
            velocity = (velocity * Persistence) + Noise(drift / 16);
            offset = (offset * Persistence) + velocity;
            after[i] = before[i] + offset + Noise(jitter);
        }

        for (int pass = 0; keepsBonds && pass < 8; pass++)
        {
            RestoreBonds(before, after);
        }

        foreach (((Residue residue, int index), Vec3 position) in places.Zip(after))
        {
            residue.Atoms[index] = residue.Atoms[index] with { Position = position };
        }
    }

    private static void RestoreBonds(Vec3[] before, Vec3[] after)
    {
        for (int i = 0; i < after.Length; i++)
        {
            for (int j = Math.Max(i - 2, 0); j < i; j++)
            {
                if (before[i].IsWithin(1.7f, before[j]))
                {
                    Vec3 correction = (after[i] - after[j]).Unit() * ((before[i].DistanceTo(before[j]) - after[i].DistanceTo(after[j])) / 2);
                    (after[i], after[j]) = (after[i] + correction, after[j] - correction);
                }
            }
        }
    }
}
