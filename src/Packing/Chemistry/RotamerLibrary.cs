using System.Buffers.Binary;

namespace SidechainLR.Packing.Chemistry;

/// <summary>ProMod3's backbone-dependent rotamers, read in place from the embedded <c>rotamers.bin</c>.</summary>
/// <remarks>
/// The file starts with the 32-bit offsets of its cells, by table, then φ, then ψ, on a 10° grid from −180°. A cell
/// lists its rotamers, most probable first: a byte for −24 ln p, then a signed byte for each χ, at 256 to a turn.
/// </remarks>
internal static class RotamerLibrary
{
    private const int Grid = 36;
    private const int CisProlineTable = 18;
    private const int BridgedCysteineTable = 19;
    private const float StepsPerNat = 24;

    private static readonly EmbeddedData Data = new("rotamers.bin");

    public static Rotamer[] Lookup(AminoAcid kind, float phi, float psi, bool isCis, bool isBridged)
    {
        if (kind.ChiCount == 0)
        {
            return [new Rotamer { Probability = 1 }];
        }

        int table = isBridged ? BridgedCysteineTable : kind.IsProline && isCis ? CisProlineTable : kind.Index;
        ReadOnlySpan<byte> offsets = Data.Bytes[(sizeof(int) * ((((table * Grid) + Step(phi)) * Grid) + Step(psi)))..];
        int start = BinaryPrimitives.ReadInt32LittleEndian(offsets);
        int end = BinaryPrimitives.ReadInt32LittleEndian(offsets[sizeof(int)..]);
        ReadOnlySpan<byte> cell = Data.Bytes[start..end];
        var rotamers = new Rotamer[cell.Length / (1 + kind.ChiCount)];
        foreach (ref Rotamer rotamer in rotamers.AsSpan())
        {
            rotamer.LibraryScore = rotamer.Score = -cell[0] / StepsPerNat;
            for (int chi = 0; chi < kind.ChiCount; chi++)
            {
                rotamer.Shape[chi] = (sbyte)cell[1 + chi] * (MathF.Tau / 256);
            }

            cell = cell[(1 + kind.ChiCount)..];
        }

        return rotamers;
    }

    /// <summary>Scores any shape like the rotamer that explains it best, less a Gaussian penalty for lying well off it.</summary>
    public static Rotamer Rate(AminoAcid kind, Rotamer[] rotamers, in Conformation shape)
    {
        const float Free = 20 * Angles.Degree;
        const float Width = 12 * Angles.Degree;
        float best = -byte.MaxValue / StepsPerNat;
        foreach (Rotamer rotamer in rotamers)
        {
            float score = rotamer.LibraryScore;
            for (int chi = 0; chi < kind.ChiCount; chi++)
            {
                float excess = MathF.Max(0, MathF.Abs(kind.Turn(chi, rotamer.Shape[chi], shape[chi])) - Free) / Width;
                score -= excess * excess / 2;
            }

            best = MathF.Max(best, score);
        }

        return new Rotamer { Shape = shape, LibraryScore = best, Score = best };
    }

    private static int Step(float angle) => (int)MathF.Round((angle + MathF.PI) * (Grid / MathF.Tau)) % Grid;
}

/// <summary>A candidate shape for one side chain.</summary>
internal struct Rotamer
{
    public Conformation Shape;

    /// <summary>ln p in the library.</summary>
    public float LibraryScore;

    /// <summary>ln p by the latest round of the network.</summary>
    public float Score;

    /// <summary>p by the latest round.</summary>
    public float Probability;

    /// <summary>The pair potential towards ligands and nucleic acids, as of the latest round.</summary>
    public float ObstacleEnergy;

    /// <summary>The pull and push of metal ions, as of the latest round.</summary>
    public float MetalEnergy;

    /// <summary>The self energy against the backbone, once the last round is done.</summary>
    public float Energy;
}
