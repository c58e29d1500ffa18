using SidechainLR.Packing.Chemistry;

namespace SidechainLR.Packing.Network;

/// <summary>A weight matrix inside a network's flat array. A layer may have a copy for each atom type or amino acid.</summary>
internal readonly record struct Layer(int Offset, int Rows, int Columns, int Copies)
{
    public int End => Offset + (Copies * Rows * Columns);

    public Span<float> Of(float[] weights, int copy = 0) => weights.AsSpan(Offset + (copy * Rows * Columns), Rows * Columns);
}

/// <summary>The sizes of <see cref="RotamerNetwork"/>, and where each layer lies in its weights.</summary>
internal static class NetworkLayout
{
    /// <summary>The radial functions are piecewise linear from 1 Å to this distance, where they end at 0.</summary>
    public const float Cutoff = 7;
    public const float FirstKnot = 1;
    public const float KnotsPerAngstrom = 3;
    public const int Knots = 19;
    public const int Channels = 24;

    /// <summary>The sum of each channel, then the three first moments of the last eight.</summary>
    public const int AtomFeatures = Channels + (3 * 8);
    public const int AtomWidth = 32;
    public const int ShapeFeatures = 32;
    public const int Width = 64;

    /// <summary>Outputs 0 to 6 move a <see cref="Conformation"/>. This one changes the log probability of the rotamer.</summary>
    public const int Marginal = Conformation.Length;

    /// <summary>The same change, where the pair energies to the neighbours' true rotamers are still to be added.</summary>
    public const int Conditional = Marginal + 1;
    public const int Outputs = Conditional + 1;

    /// <summary>The amino acids that have χ angles.</summary>
    public const int Kinds = 18;

    /// <summary>The heavy atoms beyond CB of tryptophan.</summary>
    public const int MostAtoms = 9;

    public static readonly Layer Radial = new(0, Knots, Channels, AtomTypes.Count);
    public static readonly Layer AtomIn = new(Radial.End, AtomFeatures, AtomWidth, AtomTypes.HeavySideChainCount);
    public static readonly Layer AtomBias = new(AtomIn.End, 1, AtomWidth, Kinds * MostAtoms);
    public static readonly Layer AtomOut = new(AtomBias.End, AtomWidth, Width, AtomTypes.HeavySideChainCount);
    public static readonly Layer AtomForce = new(AtomOut.End, 3, AtomWidth, AtomTypes.HeavySideChainCount);
    public static readonly Layer ContextIn = new(AtomForce.End, BackboneContext.Length, Width, 1);
    public static readonly Layer ContextOut = new(ContextIn.End, Width, Width, 1);
    public static readonly Layer Shape = new(ContextOut.End, ShapeFeatures, Width, Kinds);
    public static readonly Layer Mix = new(Shape.End, Width, Width, 1);
    public static readonly Layer MixBias = new(Mix.End, 1, Width, Kinds);
    public static readonly Layer Head = new(MixBias.End, Outputs, Width, Kinds);

    public static int Length => Head.End;

    /// <summary>Radians for each unit of the output that moves one angle of a conformation.</summary>
    public static float StepOf(int angle) => angle < Conformation.MaxChis ? 0.15f : 0.02f;
}
