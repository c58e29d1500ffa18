using System.Numerics;
using System.Runtime.Intrinsics;
using SidechainLR.Packing.Chemistry;
using SidechainLR.Packing.Network;
using SidechainLR.Packing.Sites;
using static SidechainLR.Packing.Network.NetworkLayout;

namespace SidechainLR.Fit;

/// <summary>The chain rule through the last call of a <see cref="RotamerNetwork"/>, added to a gradient laid out like the weights.</summary>
internal sealed class Backpropagation(RotamerNetwork network, float[] weights, float[] gradient)
{
    private readonly float[] _context = new float[Width];

    /// <summary>Takes the loss's derivative by one rotamer's outputs back to all layers but the context's.</summary>
    public void AddRotamer(Site site, int rotamer, ReadOnlySpan<float> outputs)
    {
        int kind = site.Kind.Index;
        ReadOnlySpan<float> mixed = network.Mixed.AsSpan(rotamer * Width, Width);
        Span<float> byMixed = stackalloc float[Width];
        Span<float> byPooled = stackalloc float[Width];
        ThroughProjection(Head, kind, mixed, outputs, byMixed);
        ThroughRectifier(mixed, byMixed);
        Dense.AddScaled(1, byMixed, MixBias.Of(gradient, kind));
        ThroughLayer(Mix, 0, network.Pooled.AsSpan(rotamer * Width, Width), byMixed, byPooled);
        ThroughLayer(Shape, kind, network.Shapes.AsSpan(rotamer * ShapeFeatures, ShapeFeatures), byPooled, stackalloc float[ShapeFeatures]);
        Dense.AddScaled(1, byPooled, _context);
        for (int atom = 0; atom < site.Kind.OuterCount; atom++)
        {
            AddAtom(site, atom, (atom * network.Rows) + rotamer, outputs, byPooled);
        }
    }

    /// <summary>Ends a site: all its rotamers share the context's layers.</summary>
    public void AddContext(Site site)
    {
        Span<float> byHidden = stackalloc float[Width];
        ThroughLayer(ContextOut, 0, network.ContextHidden.AsSpan(0, Width), _context, byHidden);
        ThroughLayer(ContextIn, 0, site.Context, byHidden, stackalloc float[BackboneContext.Length]);
        Array.Clear(_context);
    }

    private static void ThroughRectifier(ReadOnlySpan<float> activations, Span<float> derivative)
    {
        for (int i = 0; i < derivative.Length; i += 8)
        {
            Vector256<float> isActive = Vector256.GreaterThan(Vector256.Create(activations[i..]), Vector256<float>.Zero);
            (Vector256.Create<float>(derivative[i..]) & isActive).CopyTo(derivative[i..]);
        }
    }

    private static unsafe void AddAt(float* place, Vector256<float> factor, Vector256<float> value) =>
        Vector256.FusedMultiplyAdd(factor, value, Vector256.Load(place)).Store(place);

    private void AddAtom(Site site, int atom, int row, ReadOnlySpan<float> outputs, ReadOnlySpan<float> byPooled)
    {
        int type = (int)site.TypeOf(atom);
        ReadOnlySpan<float> hidden = network.Hidden.AsSpan(row * AtomWidth, AtomWidth);
        Span<float> byHidden = stackalloc float[AtomWidth];
        Span<float> bySensed = stackalloc float[AtomFeatures];
        Vec3 byForce = default;
        for (int chi = 0; chi < site.Kind.Atoms[atom].MovedBy; chi++)
        {
            byForce += network.Levers[(row * Conformation.MaxChis) + chi] * outputs[chi];
        }

        ThroughLayer(AtomOut, type, hidden, byPooled, byHidden);
        ThroughProjection(AtomForce, type, hidden, [byForce.X, byForce.Y, byForce.Z], byHidden);
        ThroughRectifier(hidden, byHidden);
        Dense.AddScaled(1, byHidden, AtomBias.Of(gradient, (site.Kind.Index * MostAtoms) + atom));
        ThroughLayer(AtomIn, type, network.Sensed.AsSpan(row * AtomFeatures, AtomFeatures), byHidden, bySensed);
        ThroughRadial(network.Points[row], network.Frames[row], bySensed);
    }

    /// <summary>For y = W x.</summary>
    private void ThroughProjection(Layer layer, int copy, ReadOnlySpan<float> x, ReadOnlySpan<float> byY, Span<float> byX)
    {
        for (int row = 0; row < layer.Rows; row++)
        {
            if (byY[row] != 0)
            {
                Dense.AddScaled(byY[row], layer.Of(weights, copy).Slice(row * x.Length, x.Length), byX);
                Dense.AddScaled(byY[row], x, layer.Of(gradient, copy)[(row * x.Length)..]);
            }
        }
    }

    /// <summary>For y = x W. An input of 0 is skipped, which is also the way back through a rectifier before it.</summary>
    private unsafe void ThroughLayer(Layer layer, int copy, ReadOnlySpan<float> x, ReadOnlySpan<float> byY, Span<float> byX)
    {
        int* active = stackalloc int[x.Length + 8];
        int count = 0;
        for (int i = 0; i < x.Length; i += 8)
        {
            count += Lanes.Append(Vector256.Equals(Vector256.Create(x[i..]), Vector256<float>.Zero).ExtractMostSignificantBits() ^ 0xFF, i, active + count);
        }

        fixed (float* matrix = layer.Of(weights, copy), sums = layer.Of(gradient, copy), y = byY)
        {
            for (int column = 0; column < layer.Columns; column += 32)
            {
                Vector256<float> y0 = Vector256.Load(y + column), y1 = Vector256.Load(y + column + 8);
                Vector256<float> y2 = Vector256.Load(y + column + 16), y3 = Vector256.Load(y + column + 24);
                foreach (int row in new ReadOnlySpan<int>(active, count))
                {
                    float* w = matrix + (row * layer.Columns) + column;
                    float* sum = sums + (row * layer.Columns) + column;
                    Vector256<float> dot = Vector256.FusedMultiplyAdd(y0, Vector256.Load(w), y1 * Vector256.Load(w + 8))
                        + Vector256.FusedMultiplyAdd(y2, Vector256.Load(w + 16), y3 * Vector256.Load(w + 24));
                    byX[row] += Dense.Sum(dot);
                    Vector256<float> input = Vector256.Create(x[row]);
                    AddAt(sum, input, y0);
                    AddAt(sum + 8, input, y1);
                    AddAt(sum + 16, input, y2);
                    AddAt(sum + 24, input, y3);
                }
            }
        }
    }

    private unsafe void ThroughRadial(Vec3 point, in Frame frame, ReadOnlySpan<float> bySensed)
    {
        Vector256<float> along = Vector256.Create(bySensed[24..]), across = Vector256.Create(bySensed[32..]), normal = Vector256.Create(bySensed[40..]);
        Vector256<float> x = (along * frame.Along.X) + (across * frame.Across.X) + (normal * frame.Normal.X);
        Vector256<float> y = (along * frame.Along.Y) + (across * frame.Across.Y) + (normal * frame.Normal.Y);
        Vector256<float> z = (along * frame.Along.Z) + (across * frame.Across.Z) + (normal * frame.Normal.Z);
        Vector256<float> first = Vector256.Create(bySensed), second = Vector256.Create(bySensed[8..]);
        Vector256<float> third = Vector256.Create(bySensed[16..]) - (x * point.X) - (y * point.Y) - (z * point.Z);
        Surroundings around = network.Surroundings;
        fixed (float* table = gradient)
        {
            foreach (int atom in around.Near.AsSpan(0, around.Locate(point)))
            {
                ref Vector4 moment = ref around.Moments[atom];
                float* row = table + around.Rows[atom];
                Vector256<float> upper = Vector256.Create(around.Fractions[atom]), lower = Vector256<float>.One - upper;
                Vector256<float> directed = (third * moment.X) + (x * moment.Y) + (y * moment.Z) + (z * moment.W);
                AddAt(row, lower * moment.X, first);
                AddAt(row + 8, lower * moment.X, second);
                AddAt(row + 16, lower, directed);
                AddAt(row + Channels, upper * moment.X, first);
                AddAt(row + Channels + 8, upper * moment.X, second);
                AddAt(row + Channels + 16, upper, directed);
            }
        }
    }
}
