using SidechainLR.Packing.Chemistry;

namespace SidechainLR.Packing.Network;

/// <summary>A weight matrix inside a network's flat array. A layer may have a copy for each atom type, amino acid or round.</summary>
internal readonly record struct Layer(int Offset, int Rows, int Columns, int Copies)
{
    public int End => Offset + (Copies * Rows * Columns);

    public Span<float> Of(AlignedFloats weights, int copy = 0) => weights.Span.Slice(Offset + (copy * Rows * Columns), Rows * Columns);
}

/// <summary>A residual block: state += relu(normalised(state) · In + Bias[amino acid]) · Out.</summary>
internal readonly record struct Block(Layer In, Layer Bias, Layer Out);

/// <summary>The fitted numbers of one network.</summary>
internal sealed class NetworkWeights(NetworkLayout layout)
{
    public NetworkLayout Layout => layout;

    public AlignedFloats Values { get; } = new(layout.Length);

    public Span<float> this[Layer layer, int copy = 0] => layer.Of(Values, copy);

    public Span<float> AllCopies(Layer layer) => Values.Span[layer.Offset..layer.End];
}

/// <summary>The sizes of a <see cref="RotamerNetwork"/>, and where each layer lies in its weights.</summary>
internal sealed class NetworkLayout
{
    /// <summary>The radial functions are piecewise linear from 1.5 Å to this distance, where they end at 0.</summary>
    public const float Cutoff = 6;
    public const float FirstKnot = 1.5f;
    public const float KnotsPerAngstrom = 4;
    public const int Knots = 19;
    public const int Channels = 2 * Dense.Lanes;

    /// <summary>After those of the atom types come the radial functions of two kinds of metal.</summary>
    public const int SoftMetal = AtomTypes.Count;
    public const int HardMetal = SoftMetal + 1;

    /// <summary>The sum of each channel, then the three first moments of the last sixteen.</summary>
    public const int AtomFeatures = Channels + (3 * Dense.Lanes);

    /// <summary>Outputs 0 to 6 move a <see cref="Conformation"/>. This one is the rotamer's log probability, up to a constant.</summary>
    public const int Marginal = Conformation.Length;

    /// <summary>The same, where the pair energies to the neighbours' true rotamers are still to be added.</summary>
    public const int Conditional = Marginal + 1;

    /// <summary>The first of four outputs that say how much of the way each χ goes towards the input's.</summary>
    public const int Follow = Conditional + 1;
    public const int Outputs = Dense.Lanes;

    /// <summary>The rounds, and then refinement.</summary>
    public const int Stages = 4;
    public const int LastRound = Stages - 2;

    /// <summary>The amino acids that have χ angles.</summary>
    public const int Kinds = 18;

    /// <summary>The heavy atoms beyond CB of tryptophan.</summary>
    public const int MostAtoms = 9;

    /// <summary>The most residual blocks: those of <see cref="Wide"/>, and the one more that it has early in its fit.</summary>
    public const int MostBlocks = 4;

    private readonly List<Layer> _layers = [];

    private NetworkLayout(int atomWidth, int width, int blocks, int blockWidth)
    {
        AtomWidth = atomWidth;
        Width = width;
        BlockWidth = blockWidth;
        Radial = Add(Knots, Channels, HardMetal + 1);
        AtomIn = Add(AtomFeatures, atomWidth, AtomTypes.HeavySideChainCount);
        AtomBias = Add(1, atomWidth, Kinds * MostAtoms);
        AtomOut = Add(atomWidth, width, AtomTypes.HeavySideChainCount);
        AtomForce = Add(atomWidth, Dense.Lanes, AtomTypes.HeavySideChainCount);
        ContextIn = Add(SiteFeatures.Length, width);
        ContextToAtom = Add(width, atomWidth);
        ContextToState = Add(width, width);
        Shape = Add(RotamerFeatures.ShapeLength, width, Kinds);
        Evidence = Add(RotamerFeatures.EvidenceLength, width);
        Blocks = new Block[blocks];
        for (int i = 0; i < blocks; i++)
        {
            Blocks[i] = new Block(Add(width, blockWidth), Add(1, blockWidth, Kinds), Add(blockWidth, width));
        }

        Head = Add(width, Outputs, Kinds);
        Direct = Add(1, Dense.Lanes, Stages);
    }

    /// <summary>The small network of the first round, which has the whole library to look at.</summary>
    public static NetworkLayout Screening { get; } = new(atomWidth: 32, width: 64, blocks: 1, blockWidth: 64);

    /// <summary>The network of all later stages.</summary>
    public static NetworkLayout Main { get; } = new(atomWidth: 64, width: 96, blocks: 3, blockWidth: 128);

    /// <summary>That of the third opinion. It is the largest in every size, so buffers are made for it.</summary>
    public static NetworkLayout Wide { get; } = new(atomWidth: 96, width: 128, blocks: 3, blockWidth: 192);

    public int AtomWidth { get; }

    public int Width { get; }

    public int BlockWidth { get; }

    public Layer Radial { get; }

    public Layer AtomIn { get; }

    public Layer AtomBias { get; }

    public Layer AtomOut { get; }

    /// <summary>Its first three columns give a force, in the atom's frame.</summary>
    public Layer AtomForce { get; }

    public Layer ContextIn { get; }

    public Layer ContextToAtom { get; }

    public Layer ContextToState { get; }

    public Layer Shape { get; }

    public Layer Evidence { get; }

    public Block[] Blocks { get; }

    public Layer Head { get; }

    /// <summary>For each stage, the weights of <see cref="RotamerFeatures.DirectTerms"/> in both scores.</summary>
    public Layer Direct { get; }

    public IReadOnlyList<Layer> Layers => _layers;

    public int Length => _layers.Count == 0 ? 0 : _layers[^1].End;

    /// <summary>Radians for each unit of the output that moves one angle of a conformation.</summary>
    public static float StepOf(int angle) => angle < Conformation.MaxChis ? 0.15f : 0.02f;

    public NetworkLayout WithAnotherBlock() => new(AtomWidth, Width, Blocks.Length + 1, BlockWidth);

    private Layer Add(int rows, int columns, int copies = 1)
    {
        _layers.Add(new Layer(Length, rows, columns, copies));
        return _layers[^1];
    }
}
