using SidechainLR.Packing.Chemistry;
using SidechainLR.Packing.Sites;
using static SidechainLR.Packing.Network.NetworkLayout;

namespace SidechainLR.Packing.Network;

/// <summary>Rates each rotamer of a site in its surroundings, and says how its angles should move. A workspace for one thread.</summary>
/// <remarks>
/// <code>
/// hidden(atom) = relu(sensed(atom) · AtomIn[type] + AtomBias[amino acid, atom])
/// pooled       = relu(Σ hidden(atom) · AtomOut[type] + relu(context · ContextIn) · ContextOut + shape · Shape[amino acid])
/// mixed        = relu(pooled · Mix + MixBias[amino acid])
/// outputs      = Head[amino acid] · mixed, and for each χ also Σ lever(atom, χ) · (AtomForce[type] · hidden(atom))
/// </code>
/// The activations of the last call stay readable, for fitting. Those of atoms are ordered by atom, then by rotamer,
/// so that one type's weights stay in the cache for all rotamers.
/// </remarks>
internal sealed class RotamerNetwork
{
    private readonly float[] _contextRows = new float[2 * BackboneContext.Length];
    private readonly float[] _contextOut = new float[2 * Width];
    private Vec3[] _atoms = [];
    private float[] _outputs = [];

    public Surroundings Surroundings { get; } = new();

    /// <summary>The number of rotamers, rounded up to even.</summary>
    public int Rows { get; private set; }

    /// <summary>Relative to CA.</summary>
    public Vec3[] Points { get; private set; } = [];

    public Frame[] Frames { get; private set; } = [];

    /// <summary>For each atom and χ, in the atom's frame: the turn of χ that a unit force on the atom brings about.</summary>
    public Vec3[] Levers { get; private set; } = [];

    public float[] Sensed { get; private set; } = [];

    public float[] Hidden { get; private set; } = [];

    public float[] ContextHidden { get; } = new float[2 * Width];

    public float[] Shapes { get; private set; } = [];

    public float[] Pooled { get; private set; } = [];

    public float[] Mixed { get; private set; } = [];

    public ReadOnlySpan<float> OutputsOf(int rotamer) => _outputs.AsSpan(rotamer * Outputs, Outputs);

    /// <summary>A rotamer's shape after the move that the last call asked for.</summary>
    public Conformation Moved(int rotamer, AminoAcid kind, Conformation shape)
    {
        for (int angle = 0; angle < Conformation.Length; angle++)
        {
            float moved = shape[angle] + (StepOf(angle) * Math.Clamp(OutputsOf(rotamer)[angle], -4, 4));
            shape[angle] = angle >= Conformation.MaxChis ? Math.Clamp(moved, -Conformation.LargestBend, Conformation.LargestBend)
                : angle < kind.ChiCount ? Angles.Wrap(moved) : 0;
        }

        // A proline ring that is puckered further than this cannot close with sound angles.
        shape[0] = kind.IsProline ? Math.Clamp(shape[0], -38 * Angles.Degree, 38 * Angles.Degree) : shape[0];
        return shape;
    }

    /// <param name="weights">One network of the model.</param>
    /// <param name="site">A site with χ angles.</param>
    /// <param name="rotamers">The rotamers to rate.</param>
    /// <param name="cloud">The other side chains; null in the first round.</param>
    /// <param name="given">The atoms of a single rotamer, where they are not to be built from its shape.</param>
    public void Evaluate(float[] weights, Site site, ReadOnlySpan<Rotamer> rotamers, SideChainCloud? cloud, Vec3[]? given = null)
    {
        AminoAcid kind = site.Kind;
        Reserve(rotamers.Length, kind.OuterCount);
        Surroundings.Gather(site, PlaceAtoms(site, rotamers, given), cloud);
        Span<float> pooled = Pooled.AsSpan(0, Rows * Width);
        Span<float> mixed = Mixed.AsSpan(0, Rows * Width);
        Dense.Repeat(EncodeContext(weights, site), pooled);
        Dense.MultiplyAdd(Shapes.AsSpan(0, Rows * ShapeFeatures), ShapeFeatures, Shape.Of(weights, kind.Index), pooled);
        _outputs.AsSpan(0, Rows * Outputs).Clear();
        for (int atom = 0; atom < kind.OuterCount; atom++)
        {
            AddAtom(weights, site, atom, rotamers.Length);
        }

        Dense.Rectify(pooled);
        Dense.Repeat(MixBias.Of(weights, kind.Index), mixed);
        Dense.MultiplyAdd(pooled, Width, Mix.Of(weights), mixed);
        Dense.Rectify(mixed);
        ReadOnlySpan<float> head = Head.Of(weights, kind.Index);
        for (int r = 0; r < rotamers.Length; r++)
        {
            for (int output = 0; output < Outputs; output++)
            {
                _outputs[(r * Outputs) + output] += Dense.Dot(head.Slice(output * Width, Width), mixed.Slice(r * Width, Width));
            }
        }
    }

    private static void DescribeShape(AminoAcid kind, in Rotamer rotamer, Span<float> features)
    {
        features.Clear();
        for (int chi = 0; chi < kind.ChiCount; chi++)
        {
            (float Sin, float Cos) first = Angles.SinCos(rotamer.Shape[chi] * (kind.HasSymmetricEnd && chi == kind.ChiCount - 1 ? 2 : 1));
            (float Sin, float Cos) harmonic = first;
            for (int i = 6 * chi; i < 6 * (chi + 1); i += 2)
            {
                (features[i], features[i + 1]) = harmonic;
                harmonic = Angles.Sum(harmonic, first);
            }
        }

        for (int bend = Conformation.MaxChis; bend < Conformation.Length; bend++)
        {
            features[20 + bend] = Math.Clamp(rotamer.Shape[bend] * 20, -3, 3);
        }

        features[27] = 1;
        features[28] = (MathF.Max(rotamer.Score, -10) / 3) + 1;
        features[29] = (rotamer.LibraryScore / 3) + 1;
    }

    private ReadOnlySpan<float> EncodeContext(float[] weights, Site site)
    {
        site.Context.CopyTo(_contextRows, 0);
        Array.Clear(ContextHidden);
        Array.Clear(_contextOut);
        Dense.MultiplyAdd(_contextRows, BackboneContext.Length, ContextIn.Of(weights), ContextHidden);
        Dense.Rectify(ContextHidden);
        Dense.MultiplyAdd(ContextHidden, Width, ContextOut.Of(weights), _contextOut);
        return _contextOut.AsSpan(0, Width);
    }

    private void AddAtom(float[] weights, Site site, int atom, int rotamers)
    {
        int type = (int)site.TypeOf(atom);
        Span<float> sensed = Sensed.AsSpan(atom * Rows * AtomFeatures, Rows * AtomFeatures);
        Span<float> hidden = Hidden.AsSpan(atom * Rows * AtomWidth, Rows * AtomWidth);
        for (int r = 0; r < rotamers; r++)
        {
            Surroundings.Sense(Points[(atom * Rows) + r], Frames[(atom * Rows) + r], weights, sensed[(r * AtomFeatures)..]);
        }

        Dense.Repeat(AtomBias.Of(weights, (site.Kind.Index * MostAtoms) + atom), hidden);
        Dense.MultiplyAdd(sensed, AtomFeatures, AtomIn.Of(weights, type), hidden);
        Dense.Rectify(hidden);
        Dense.MultiplyAdd(hidden, AtomWidth, AtomOut.Of(weights, type), Pooled);
        ReadOnlySpan<float> toForce = AtomForce.Of(weights, type);
        for (int r = 0; r < rotamers; r++)
        {
            ReadOnlySpan<float> own = hidden.Slice(r * AtomWidth, AtomWidth);
            var force = new Vec3(Dense.Dot(own, toForce), Dense.Dot(own, toForce[AtomWidth..]), Dense.Dot(own, toForce[(2 * AtomWidth)..]));
            for (int chi = 0; chi < site.Kind.Atoms[atom].MovedBy; chi++)
            {
                _outputs[(r * Outputs) + chi] += force.Dot(Levers[(((atom * Rows) + r) * Conformation.MaxChis) + chi]);
            }
        }
    }

    /// <summary>Builds the rotamers, describes them, and returns a sphere around all their atoms.</summary>
    private Sphere PlaceAtoms(Site site, ReadOnlySpan<Rotamer> rotamers, Vec3[]? given)
    {
        AminoAcid kind = site.Kind;
        Span<Vec3> atoms = stackalloc Vec3[AminoAcid.MaxAtoms];
        for (int r = 0; r < rotamers.Length; r++)
        {
            if (given is null)
            {
                site.Build(rotamers[r].Shape, atoms);
            }
            else
            {
                given.CopyTo(atoms);
            }

            DescribeShape(kind, rotamers[r], Shapes.AsSpan(r * ShapeFeatures, ShapeFeatures));
            for (int i = 0; i < kind.OuterCount; i++)
            {
                Vec3 place = _atoms[(r * kind.OuterCount) + i] = atoms[AminoAcid.Gamma + i];
                Points[(i * Rows) + r] = place - site.CA;
                Frames[(i * Rows) + r] = Frame.Of(atoms[kind.Atoms[i].Grandparent], atoms[kind.Atoms[i].Parent], place);
            }

            for (int chi = 0; chi < kind.ChiCount; chi++)
            {
                SetLevers(kind, atoms, r, chi);
            }
        }

        return Sphere.Around(_atoms.AsSpan(0, rotamers.Length * kind.OuterCount));
    }

    // With J = ∂(atom)/∂χ, the turn that best follows the forces F is Σ J·F / Σ J², here damped.
    private void SetLevers(AminoAcid kind, ReadOnlySpan<Vec3> atoms, int r, int chi)
    {
        SideChainAtom defining = kind.Atoms[kind.ChiAtoms[chi] - AminoAcid.Gamma];
        Vec3 axis = (atoms[defining.Parent] - atoms[defining.Grandparent]).Unit();
        Span<Vec3> motions = stackalloc Vec3[MostAtoms];
        float inertia = 2;
        for (int i = 0; i < kind.OuterCount; i++)
        {
            motions[i] = kind.Atoms[i].MovedBy > chi ? axis.Cross(atoms[AminoAcid.Gamma + i] - atoms[defining.Parent]) : default;
            inertia += motions[i].LengthSquared;
        }

        for (int i = 0; i < kind.OuterCount; i++)
        {
            Levers[(((i * Rows) + r) * Conformation.MaxChis) + chi] = Frames[(i * Rows) + r].ToLocal(motions[i]) * (6 / inertia);
        }
    }

    private void Reserve(int rotamers, int atomsEach)
    {
        Rows = rotamers + (rotamers % 2);
        if (Rows * atomsEach > Points.Length)
        {
            int atoms = Math.Max(Rows * atomsEach, 2 * Points.Length);
            _atoms = new Vec3[atoms];
            Points = new Vec3[atoms];
            Frames = new Frame[atoms];
            Levers = new Vec3[atoms * Conformation.MaxChis];
            Sensed = new float[atoms * AtomFeatures];
            Hidden = new float[atoms * AtomWidth];
        }

        if (Rows * Width > Pooled.Length)
        {
            int rows = Math.Max(Rows, 2 * Pooled.Length / Width);
            Shapes = new float[rows * ShapeFeatures];
            Pooled = new float[rows * Width];
            Mixed = new float[rows * Width];
            _outputs = new float[rows * Outputs];
        }
    }
}
