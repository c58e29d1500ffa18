using System.Numerics.Tensors;
using System.Runtime.InteropServices;
using System.Runtime.Intrinsics;
using SidechainLR.Packing.Chemistry;
using SidechainLR.Packing.Network;
using SidechainLR.Packing.Sites;
using static SidechainLR.Packing.Network.NetworkLayout;

namespace SidechainLR.Fit;

/// <summary>The chain rule through the last batch of a <see cref="RotamerNetwork"/>. "By x" is the loss's derivative by x.</summary>
/// <param name="network">It holds the batch.</param>
/// <param name="transposed">The weights with each matrix transposed; see <see cref="Matrices.Transpose"/>.</param>
/// <param name="gradient">Laid out like the weights; added to.</param>
internal sealed class Backpropagation(RotamerNetwork network, NetworkWeights transposed, NetworkWeights gradient)
{
    private const int MostRows = RotamerNetwork.MostRows;
    private const int WidestRow = SiteFeatures.Length;

    private readonly NetworkLayout _layout = gradient.Layout;

    /// <summary>The rows that are followed back. The buffers below hold these alone, one after another.</summary>
    private readonly List<(int Query, int Row)> _rows = [];
    private readonly AlignedFloats _inputs = new(MostRows * WidestRow);
    private readonly AlignedFloats _byOutputs = new(MostRows * Outputs);
    private readonly AlignedFloats _byForces = new(MostRows * Dense.Lanes);
    private readonly AlignedFloats _byState = new(MostRows * gradient.Layout.Width);
    private readonly AlignedFloats _byHidden = new(MostRows * WidestRow);
    private readonly AlignedFloats _byInputs = new(MostRows * WidestRow);
    private readonly AlignedFloats _bySiteState = new(RotamerNetwork.MostQueries * gradient.Layout.Width);
    private readonly AlignedFloats _bySiteAtom = new(RotamerNetwork.MostQueries * gradient.Layout.AtomWidth);

    /// <summary>Notes the derivatives by one row's outputs, for <see cref="Run"/>.</summary>
    public void Add(int query, int row, ReadOnlySpan<float> byOutputs)
    {
        Span<float> own = RowOf(_byOutputs, _rows.Count, Outputs);
        _rows.Add((query, row));
        byOutputs.CopyTo(own);
        Query asked = network.Queries[query];
        for (int chi = 0; asked.HasEvidence && chi < Conformation.MaxChis; chi++)
        {
            own[Follow + chi] = own[chi] * network.Pulls[(row * Conformation.MaxChis) + chi] / StepOf(chi);
        }

        (float score, float obstacles, float metals) = RotamerFeatures.DirectTerms(asked.Rotamers[row - network.FirstRowOf(query)]);
        Span<float> direct = gradient[_layout.Direct, asked.Stage];
        float bySum = own[Marginal] + own[Conditional];
        direct[0] += bySum * score;
        direct[1] += bySum * obstacles;
        direct[2] += bySum * metals;
    }

    /// <summary>Takes the noted rows back through every layer, and forgets them.</summary>
    public void Run()
    {
        Site first = network.Queries[0].Site;
        int kind = first.Kind.Index;
        int width = _layout.Width;
        Span<float> byState = Cleared(_byState, _rows.Count * width);
        ThroughNormalisedLayer(_layout.Head, kind, _layout.Blocks.Length, _byOutputs.Span, byState);
        for (int i = _layout.Blocks.Length - 1; i >= 0; i--)
        {
            Block block = _layout.Blocks[i];
            Span<float> byHidden = Cleared(_byHidden, _rows.Count * _layout.BlockWidth);
            Span<float> byEntry = Cleared(_byInputs, byState.Length);
            ReadOnlySpan<float> hidden = Gather(network.BlockHidden[i], _layout.BlockWidth);
            ThroughLayer(block.Out, 0, hidden, byState, byHidden);
            ThroughRectifier(hidden, byHidden);
            AddRows(byHidden, gradient[block.Bias, kind]);
            ThroughNormalisedLayer(block.In, 0, i, byHidden, byEntry);
            TensorPrimitives.Add(byState, byEntry, byState);
        }

        ThroughLayer(_layout.Shape, kind, Gather(network.Shapes, _layout.Shape.Rows), byState, []);
        if (network.HasEvidence)
        {
            ThroughLayer(_layout.Evidence, 0, Gather(network.Evidence, _layout.Evidence.Rows), byState, []);
        }

        AddToSites(byState, width, Cleared(_bySiteState, network.Queries.Count * width));
        Cleared(_bySiteAtom, network.Queries.Count * _layout.AtomWidth);
        for (int atom = 0; atom < first.Kind.OuterCount; atom++)
        {
            ThroughAtom(first, atom, byState);
        }

        ThroughContexts();
        _rows.Clear();
    }

    private static Span<float> RowOf(AlignedFloats matrix, int row, int width) => matrix.Span.Slice(row * width, width);

    private static Span<float> Cleared(AlignedFloats buffer, int length)
    {
        buffer.Span[..length].Clear();
        return buffer.Span[..length];
    }

    private static void AddRows(ReadOnlySpan<float> rows, Span<float> sum)
    {
        for (int start = 0; start < rows.Length; start += sum.Length)
        {
            TensorPrimitives.Add(sum, rows.Slice(start, sum.Length), sum);
        }
    }

    private static void ThroughRectifier(ReadOnlySpan<float> activations, Span<float> derivatives)
    {
        Span<Vector256<float>> lanes = MemoryMarshal.Cast<float, Vector256<float>>(derivatives);
        ReadOnlySpan<Vector256<float>> active = MemoryMarshal.Cast<float, Vector256<float>>(activations)[..lanes.Length];
        for (int i = 0; i < lanes.Length; i++)
        {
            lanes[i] &= Vector256.GreaterThan(active[i], Vector256<float>.Zero);
        }
    }

    private static unsafe void AddAt(float* place, Vector512<float> factor, Vector512<float> value) =>
        Vector512.FusedMultiplyAdd(factor, value, Vector512.Load(place)).Store(place);

    private void ThroughAtom(Site first, int atom, ReadOnlySpan<float> byState)
    {
        int type = (int)first.TypeOf(atom);
        RotamerAtoms atoms = network.Atoms;
        Span<float> byForces = Cleared(_byForces, _rows.Count * Dense.Lanes);
        for (int i = 0; i < _rows.Count; i++)
        {
            int row = _rows[i].Row;
            Vec3 byForce = default;
            for (int chi = 0; chi < first.Kind.Atoms[atom].MovedBy; chi++)
            {
                byForce += atoms.Levers[atom][(row * Conformation.MaxChis) + chi] * _byOutputs.Span[(i * Outputs) + chi];
            }

            Frame frame = atoms.Frames[atom][row];
            ReadOnlySpan<float> local = [frame.Along.Dot(byForce), frame.Across.Dot(byForce), frame.Normal.Dot(byForce)];
            local.CopyTo(byForces[(i * Dense.Lanes)..]);
        }

        Span<float> byHidden = Cleared(_byHidden, _rows.Count * _layout.AtomWidth);
        Span<float> bySensed = Cleared(_byInputs, _rows.Count * AtomFeatures);
        ReadOnlySpan<float> hidden = Gather(network.Hidden[atom], _layout.AtomWidth);
        ThroughLayer(_layout.AtomOut, type, hidden, byState, byHidden);
        ThroughLayer(_layout.AtomForce, type, hidden, byForces, byHidden);
        ThroughRectifier(hidden, byHidden);
        AddRows(byHidden, gradient[_layout.AtomBias, (first.Kind.Index * MostAtoms) + atom]);
        AddToSites(byHidden, _layout.AtomWidth, _bySiteAtom.Span);
        ThroughLayer(_layout.AtomIn, type, Gather(network.Sensed[atom], AtomFeatures), byHidden, bySensed);
        for (int i = 0; i < _rows.Count; i++)
        {
            (int query, int row) = _rows[i];
            ThroughRadial(query, atoms.Points[atom][row], atoms.Frames[atom][row], bySensed[(i * AtomFeatures)..]);
        }
    }

    private void ThroughContexts()
    {
        int count = network.Queries.Count;
        ReadOnlySpan<float> hidden = network.ContextHidden.AsSpan(0, count * _layout.Width);
        Span<float> byHidden = Cleared(_byHidden, hidden.Length);
        Span<float> byContexts = Cleared(_byInputs, count * SiteFeatures.Length);
        ThroughLayer(_layout.ContextToState, 0, hidden, _bySiteState.Span, byHidden);
        ThroughLayer(_layout.ContextToAtom, 0, hidden, _bySiteAtom.Span, byHidden);
        ThroughRectifier(hidden, byHidden);
        ThroughLayer(_layout.ContextIn, 0, network.Contexts.AsSpan(0, byContexts.Length), byHidden, byContexts);
        for (int query = 0; query < count; query++)
        {
            Site site = network.Queries[query].Site;
            ReadOnlySpan<float> bySensed = byContexts[((query * SiteFeatures.Length) + SiteFeatures.Sensed)..];
            ThroughRadial(query, site.Beta - site.CA, RotamerNetwork.BetaFrame(site), bySensed);
        }
    }

    /// <summary>For y = x W. An empty <paramref name="byX"/> is not wanted.</summary>
    private void ThroughLayer(Layer layer, int copy, ReadOnlySpan<float> x, ReadOnlySpan<float> byY, Span<float> byX)
    {
        int rows = x.Length / layer.Rows;
        Dense.AddOuterProducts(x, rows, byY, layer.Columns, gradient[layer, copy]);
        if (!byX.IsEmpty)
        {
            Dense.MultiplyAdd(byY, rows, transposed[layer, copy], layer.Rows, byX);
        }
    }

    /// <summary>For y = n W, where n = f x is the state at some depth, normalised: by x = f (by n − n · mean(n · by n)).</summary>
    private void ThroughNormalisedLayer(Layer layer, int copy, int depth, ReadOnlySpan<float> byY, Span<float> byX)
    {
        int width = layer.Rows;
        ReadOnlySpan<float> normalised = Gather(network.States[depth], width);
        ThroughLayer(layer, copy, normalised, byY, byX);
        for (int i = 0; i < _rows.Count; i++)
        {
            ReadOnlySpan<float> row = normalised.Slice(i * width, width);
            Span<float> byRow = byX.Slice(i * width, width);
            TensorPrimitives.FusedMultiplyAdd(row, -Dense.Dot(row, byRow) / width, byRow, byRow);
            TensorPrimitives.Multiply(byRow, network.StateFactors[depth][_rows[i].Row], byRow);
        }
    }

    /// <summary>The followed rows of a matrix. The next call overwrites them.</summary>
    private Span<float> Gather(float[] matrix, int width)
    {
        for (int i = 0; i < _rows.Count; i++)
        {
            matrix.AsSpan(_rows[i].Row * width, width).CopyTo(RowOf(_inputs, i, width));
        }

        return _inputs.Span[..(_rows.Count * width)];
    }

    private void AddToSites(ReadOnlySpan<float> rows, int width, Span<float> sites)
    {
        for (int i = 0; i < _rows.Count; i++)
        {
            AddRows(rows.Slice(i * width, width), sites.Slice(_rows[i].Query * width, width));
        }
    }

    private unsafe void ThroughRadial(int query, Vec3 point, in Frame frame, ReadOnlySpan<float> bySensed)
    {
        Surroundings around = network.SurroundingsOf(query);
        int count = around.Locate(point);
        fixed (float* table = gradient.Values.Span, by = bySensed[..AtomFeatures], fractions = around.Fractions)
        fixed (int* near = around.Near, rows = around.Rows)
        fixed (System.Numerics.Vector4* moments = around.Moments)
        {
            Vector512<float> along = Vector512.Load(by + Channels), across = Vector512.Load(by + Channels + Dense.Lanes);
            Vector512<float> normal = Vector512.Load(by + Channels + (2 * Dense.Lanes));
            Vector512<float> x = (along * frame.Along.X) + (across * frame.Across.X) + (normal * frame.Normal.X);
            Vector512<float> y = (along * frame.Along.Y) + (across * frame.Across.Y) + (normal * frame.Normal.Y);
            Vector512<float> z = (along * frame.Along.Z) + (across * frame.Across.Z) + (normal * frame.Normal.Z);
            Vector512<float> plain = Vector512.Load(by);
            Vector512<float> total = Vector512.Load(by + Dense.Lanes) - (x * point.X) - (y * point.Y) - (z * point.Z);
            for (int i = 0; i < count; i++)
            {
                float* moment = (float*)(moments + near[i]);
                float* row = table + rows[i];
                Vector512<float> upper = Vector512.Create(fractions[i]), lower = Vector512<float>.One - upper;
                Vector512<float> byPlain = plain * moment[0];
                Vector512<float> byDirected = (total * moment[0]) + (x * moment[1]) + (y * moment[2]) + (z * moment[3]);
                AddAt(row, lower, byPlain);
                AddAt(row + Dense.Lanes, lower, byDirected);
                AddAt(row + Channels, upper, byPlain);
                AddAt(row + Channels + Dense.Lanes, upper, byDirected);
            }
        }
    }
}
