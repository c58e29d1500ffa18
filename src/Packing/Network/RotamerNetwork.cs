using System.Numerics.Tensors;
using SidechainLR.Packing.Chemistry;
using SidechainLR.Packing.Sites;
using static SidechainLR.Packing.Network.NetworkLayout;

namespace SidechainLR.Packing.Network;

/// <summary>Rotamers of one site to be rated.</summary>
/// <param name="Site">A site with χ angles.</param>
/// <param name="Rotamers">At most <see cref="RotamerNetwork.MostRows"/>.</param>
/// <param name="Stage">The round, or the number of rounds for refinement.</param>
/// <param name="Cloud">The other side chains; null in the first round.</param>
/// <param name="Given">The atoms of a single rotamer, where they are not to be built from its shape.</param>
internal readonly record struct Query(Site Site, Rotamer[] Rotamers, int Stage, SideChainCloud? Cloud, Vec3[]? Given = null)
{
    /// <summary>The first round forms its opinion without the input's side chain, and a held one is no evidence for itself.</summary>
    public bool HasEvidence => Stage > 0 && Site is { Input: not null, HeldAtoms: null };
}

/// <summary>Rates rotamers in their surroundings, and says how their angles should move. A workspace for one thread.</summary>
/// <remarks>
/// <code>
/// context      = relu(site's features · ContextIn)
/// hidden(atom) = relu(sensed(atom) · AtomIn[type] + context · ContextToAtom + AtomBias[amino acid, atom])
/// state        = Σ hidden(atom) · AtomOut[type] + context · ContextToState + shape · Shape[amino acid] + evidence · Evidence
/// state       += each residual block
/// outputs      = normalised(state) · Head[amino acid], and for each χ also Σ lever(atom, χ) · (hidden(atom) · AtomForce[type])
/// </code>
/// Sites of one <see cref="Site.BatchKey"/> share all their weights, so they go through as one batch with a row for each
/// rotamer. A site's results do not depend on the other sites of its batch.
/// </remarks>
/// <param name="isForFitting">
/// Keeps every layer's activations readable, row by row. Otherwise layers share buffers, which stay in the cache, and
/// <see cref="AlikeAtoms"/> share a row of <see cref="Sensed"/> and <see cref="Hidden"/>.
/// </param>
internal sealed class RotamerNetwork(bool isForFitting = false)
{
    /// <summary>Room for the 81 rotamers of arginine, in whole tiles of <see cref="Dense"/>.</summary>
    public const int MostRows = 96;
    public const int MostQueries = 24;

    private const float LargestOutput = 4;

    // A proline ring that is puckered further than this cannot close with sound angles.
    private const float LargestPucker = 38 * Angles.Degree;

    private readonly List<Query> _queries = [];
    private readonly int[] _firstRows = new int[MostQueries + 1];
    private readonly float[] _siteStates = new float[MostQueries * Wide.Width];
    private readonly float[] _siteAtoms = new float[MostQueries * Wide.AtomWidth];
    private readonly float[] _state = new float[MostRows * Wide.Width];
    private readonly float[] _forces = new float[MostRows * Dense.Lanes];
    private readonly float[] _outputs = new float[MostRows * Outputs];
    private readonly AlikeAtoms _alike = new(MostRows, isExact: isForFitting);
    private readonly Surroundings[] _surroundings = [.. Enumerable.Range(0, MostQueries).Select(_ => new Surroundings())];

    public IReadOnlyList<Query> Queries => _queries;

    public int Rows => _firstRows[_queries.Count];

    public bool HasEvidence { get; private set; }

    public RotamerAtoms Atoms { get; } = new(MostRows);

    public float[] Contexts { get; } = new float[MostQueries * SiteFeatures.Length];

    public float[] ContextHidden { get; } = new float[MostQueries * Wide.Width];

    public float[][] Sensed { get; } = RotamerAtoms.ForEachAtom<float>(MostRows * AtomFeatures);

    public float[][] Hidden { get; } = Buffers(MostAtoms, Wide.AtomWidth, isForFitting);

    public float[] Shapes { get; } = new float[MostRows * RotamerFeatures.ShapeLength];

    public float[] Evidence { get; } = new float[MostRows * RotamerFeatures.EvidenceLength];

    /// <summary>Four to a row, in radians.</summary>
    public float[] Pulls { get; } = new float[MostRows * Conformation.MaxChis];

    /// <summary>The normalised state before each block, and after the last.</summary>
    public float[][] States { get; } = Buffers(MostBlocks + 1, Wide.Width, isForFitting);

    /// <summary>For each of <see cref="States"/>, the factor that normalised each row.</summary>
    public float[][] StateFactors { get; } = Buffers(MostBlocks + 1, 1, isForFitting);

    public float[][] BlockHidden { get; } = Buffers(MostBlocks, Wide.BlockWidth, isForFitting);

    /// <summary>Those of every row of the batch.</summary>
    public Span<float> AllOutputs => _outputs.AsSpan(0, Rows * Outputs);

    /// <summary>Set by the fit alone.</summary>
    public IDropout? Dropout { get; init; }

    // The last round moves nothing. Its forces serve only to teach the layers that all stages share.
    private bool NeedsForces => isForFitting || _queries[0].Stage != LastRound;

    public int FirstRowOf(int query) => _firstRows[query];

    public Surroundings SurroundingsOf(int query) => _surroundings[query];

    public Span<float> OutputsOf(int row) => _outputs.AsSpan(row * Outputs, Outputs);

    /// <summary>The frame in which CB senses.</summary>
    public static Frame BetaFrame(Site site) => Frame.Of(site.N, site.CA, site.Beta);

    /// <summary>A rotamer's shape after the move that its row asks for.</summary>
    public Conformation Moved(int row, AminoAcid kind, Conformation shape)
    {
        for (int angle = 0; angle < Conformation.Length; angle++)
        {
            float moved = shape[angle] + (StepOf(angle) * Math.Clamp(OutputsOf(row)[angle], -LargestOutput, LargestOutput));
            shape[angle] = angle >= Conformation.MaxChis ? Math.Clamp(moved, -Conformation.LargestBend, Conformation.LargestBend)
                : angle < kind.ChiCount ? Angles.Wrap(moved) : 0;
        }

        shape[0] = kind.IsProline ? Math.Clamp(shape[0], -LargestPucker, LargestPucker) : shape[0];
        return shape;
    }

    /// <summary>Evaluates as many of the first queries as make one batch, and returns their number.</summary>
    public int Evaluate(NetworkWeights weights, ReadOnlySpan<Query> queries)
    {
        Take(queries);
        Run(weights);
        return _queries.Count;
    }

    /// <summary>Takes as many of the first queries as make one batch, and prepares all that does not depend on the weights.</summary>
    public void Take(ReadOnlySpan<Query> queries)
    {
        ChooseBatch(queries);
        for (int query = 0; query < _queries.Count; query++)
        {
            Describe(query);
        }
    }

    /// <summary>Puts the batch through a network.</summary>
    public void Run(NetworkWeights weights)
    {
        for (int query = 0; query < _queries.Count; query++)
        {
            Sense(weights, query);
        }

        NetworkLayout layout = weights.Layout;
        Site first = _queries[0].Site;
        int kind = first.Kind.Index;
        EncodeContexts(weights);
        Dense.MultiplyAdd(Shapes, Rows, weights[layout.Shape, kind], layout.Width, _state);
        if (HasEvidence)
        {
            Dense.MultiplyAdd(Evidence, Rows, weights[layout.Evidence], layout.Width, _state);
        }

        AllOutputs.Clear();
        for (int atom = 0; atom < first.Kind.OuterCount; atom++)
        {
            AddAtom(weights, first, atom);
        }

        Span<float> state = _state.AsSpan(0, Rows * layout.Width);
        for (int i = 0; i < layout.Blocks.Length; i++)
        {
            Span<float> hidden = BlockHidden[i].AsSpan(0, Rows * layout.BlockWidth);
            Dense.Normalise(state, layout.Width, States[i], StateFactors[i]);
            Dense.Repeat(weights[layout.Blocks[i].Bias, kind], hidden);
            Dense.MultiplyAdd(States[i], Rows, weights[layout.Blocks[i].In], layout.BlockWidth, hidden);
            Dense.Rectify(hidden, hidden);
            Sparse.MultiplyAdd(hidden, Rows, weights[layout.Blocks[i].Out], layout.Width, state);
        }

        Dense.Normalise(state, layout.Width, States[layout.Blocks.Length], StateFactors[layout.Blocks.Length]);
        Dense.MultiplyAdd(States[layout.Blocks.Length], Rows, weights[layout.Head, kind], Outputs, _outputs);
        AddDirectTerms(weights);
    }

    private static float[][] Buffers(int count, int width, bool areSeparate) => areSeparate
        ? [.. Enumerable.Range(0, count).Select(_ => new float[MostRows * width])]
        : [.. Enumerable.Repeat(new float[MostRows * width], count)];

    private void ChooseBatch(ReadOnlySpan<Query> queries)
    {
        ArgumentOutOfRangeException.ThrowIfGreaterThan(queries[0].Rotamers.Length, MostRows);
        _queries.Clear();
        HasEvidence = false;
        foreach (Query query in queries[..Math.Min(queries.Length, MostQueries)])
        {
            int end = Rows + query.Rotamers.Length;
            if (end > MostRows || query.Site.BatchKey != queries[0].Site.BatchKey)
            {
                break;
            }

            _queries.Add(query);
            _firstRows[_queries.Count] = end;
            HasEvidence |= query.HasEvidence;
        }

        if (HasEvidence)
        {
            Array.Clear(Evidence);
            Array.Clear(Pulls);
        }
    }

    /// <summary>Fills in those inputs of one query's rows that do not depend on the weights.</summary>
    private void Describe(int index)
    {
        Query query = _queries[index];
        Site site = query.Site;
        SurroundingsOf(index).Gather(site, Atoms.Place(query, _firstRows[index], NeedsForces), query.Cloud);
        _alike.Add(query, _firstRows[index], Atoms);
        SiteFeatures.Describe(site, query.Stage, Contexts.AsSpan(index * SiteFeatures.Length, SiteFeatures.Length));
        for (int r = 0, row = _firstRows[index]; r < query.Rotamers.Length; r++, row++)
        {
            Span<float> shape = Shapes.AsSpan(row * RotamerFeatures.ShapeLength, RotamerFeatures.ShapeLength);
            RotamerFeatures.DescribeShape(site.Kind, query.Rotamers[r], shape);
            if (query.HasEvidence)
            {
                Span<float> evidence = Evidence.AsSpan(row * RotamerFeatures.EvidenceLength);
                RotamerFeatures.DescribeEvidence(site, query.Rotamers[r].Shape, evidence, Pulls.AsSpan(row * Conformation.MaxChis));
            }
        }
    }

    /// <summary>Fills in what CB and each atom of one query's rows sense.</summary>
    private void Sense(NetworkWeights weights, int index)
    {
        Site site = _queries[index].Site;
        ReadOnlySpan<float> radial = weights.Values.Span[..weights.Layout.Radial.End];
        Surroundings around = SurroundingsOf(index);
        around.Sense(site.Beta - site.CA, BetaFrame(site), radial, Contexts.AsSpan((index * SiteFeatures.Length) + SiteFeatures.Sensed));

        // One atom of all rotamers in turn: they have the same neighbours, whose radial functions stay in the cache.
        for (int atom = 0; atom < site.Kind.OuterCount; atom++)
        {
            int[] placeOf = _alike.PlaceOf[atom];
            for (int place = placeOf[_firstRows[index]], end = placeOf[_firstRows[index + 1]]; place < end; place++)
            {
                int row = _alike.RowOf[atom][place];
                around.Sense(Atoms.Points[atom][row], Atoms.Frames[atom][row], radial, Sensed[atom].AsSpan(place * AtomFeatures));
            }
        }
    }

    /// <summary>Starts each row's state from its site's context.</summary>
    private void EncodeContexts(NetworkWeights weights)
    {
        NetworkLayout layout = weights.Layout;
        int count = _queries.Count;
        Span<float> hidden = ContextHidden.AsSpan(0, count * layout.Width);
        hidden.Clear();
        _siteStates.AsSpan(0, count * layout.Width).Clear();
        _siteAtoms.AsSpan(0, count * layout.AtomWidth).Clear();
        Sparse.MultiplyAdd(Contexts, count, weights[layout.ContextIn], layout.Width, hidden);
        Dropout?.SilenceContextUnits(hidden);
        Dense.Rectify(hidden, hidden);
        Sparse.MultiplyAdd(hidden, count, weights[layout.ContextToState], layout.Width, _siteStates);
        Sparse.MultiplyAdd(hidden, count, weights[layout.ContextToAtom], layout.AtomWidth, _siteAtoms);
        for (int query = 0; query < count; query++)
        {
            Span<float> rows = _state.AsSpan((_firstRows[query] * layout.Width)..(_firstRows[query + 1] * layout.Width));
            Dense.Repeat(_siteStates.AsSpan(query * layout.Width, layout.Width), rows);
        }
    }

    private void AddAtom(NetworkWeights weights, Site first, int atom)
    {
        NetworkLayout layout = weights.Layout;
        int type = (int)first.TypeOf(atom);
        int[] placeOf = _alike.PlaceOf[atom];
        int places = placeOf[Rows];
        Span<float> hidden = Hidden[atom].AsSpan(0, places * layout.AtomWidth);
        Span<float> start = stackalloc float[layout.AtomWidth];
        ReadOnlySpan<float> bias = weights[layout.AtomBias, (first.Kind.Index * MostAtoms) + atom];
        for (int query = 0; query < _queries.Count; query++)
        {
            TensorPrimitives.Add(bias, _siteAtoms.AsSpan(query * layout.AtomWidth, layout.AtomWidth), start);
            Dropout?.SilenceAtomUnits(start);
            (int from, int to) = (placeOf[_firstRows[query]], placeOf[_firstRows[query + 1]]);
            Dense.Repeat(start, hidden[(from * layout.AtomWidth)..(to * layout.AtomWidth)]);
        }

        Dense.MultiplyAdd(Sensed[atom], places, weights[layout.AtomIn, type], layout.AtomWidth, hidden);
        Dense.Rectify(hidden, hidden);
        Sparse.MultiplyAdd(hidden, placeOf.AsSpan(0, Rows), weights[layout.AtomOut, type], layout.Width, _state);
        if (NeedsForces)
        {
            AddForces(weights, first, atom, hidden);
        }
    }

    private void AddForces(NetworkWeights weights, Site first, int atom, ReadOnlySpan<float> hidden)
    {
        int[] placeOf = _alike.PlaceOf[atom];
        _forces.AsSpan(0, placeOf[Rows] * Dense.Lanes).Clear();
        Dense.MultiplyAdd(hidden, placeOf[Rows], weights[weights.Layout.AtomForce, (int)first.TypeOf(atom)], Dense.Lanes, _forces);
        int movedBy = first.Kind.Atoms[atom].MovedBy;
        for (int row = 0, rows = Rows; row < rows; row++)
        {
            Vec3 force = Atoms.Frames[atom][row].ToGlobal(_forces.AsSpan(placeOf[row] * Dense.Lanes));
            for (int chi = 0; chi < movedBy; chi++)
            {
                _outputs[(row * Outputs) + chi] += force.Dot(Atoms.Levers[atom][(row * Conformation.MaxChis) + chi]);
            }
        }
    }

    private void AddDirectTerms(NetworkWeights weights)
    {
        for (int index = 0; index < _queries.Count; index++)
        {
            Query query = _queries[index];
            ReadOnlySpan<float> direct = weights[weights.Layout.Direct, query.Stage];
            for (int r = 0, row = _firstRows[index]; r < query.Rotamers.Length; r++, row++)
            {
                Span<float> outputs = _outputs.AsSpan(row * Outputs, Outputs);
                (float score, float obstacles, float metals) = RotamerFeatures.DirectTerms(query.Rotamers[r]);
                float sum = (direct[0] * score) + (direct[1] * obstacles) + (direct[2] * metals);
                outputs[Marginal] += sum;
                outputs[Conditional] += sum;
                for (int chi = 0; query.HasEvidence && chi < Conformation.MaxChis; chi++)
                {
                    outputs[chi] += outputs[Follow + chi] * Pulls[(row * Conformation.MaxChis) + chi] / StepOf(chi);
                }
            }
        }
    }
}
