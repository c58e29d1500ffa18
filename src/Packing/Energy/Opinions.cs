using System.Numerics.Tensors;
using System.Runtime.InteropServices;
using SidechainLR.Packing.Chemistry;
using SidechainLR.Packing.Network;
using static SidechainLR.Packing.Network.NetworkLayout;

namespace SidechainLR.Packing.Energy;

/// <summary>Replaces the leading network's outputs by the mean of several networks', where that can matter. For one thread.</summary>
/// <remarks>Networks that were fitted apart err differently.</remarks>
internal sealed class Opinions
{
    /// <summary>A rotamer is likely if it is at least this share as probable as its site's best.</summary>
    public const float LeastOdds = 0.25f;

    private readonly List<Query> _queries = [];
    private readonly List<Rotamer> _likely = [];

    /// <summary>For each rotamer of <see cref="_queries"/>: its row in the leading network, and its odds against the site's best.</summary>
    private readonly List<(int Row, float Odds)> _rows = [];
    private readonly float[] _means = new float[RotamerNetwork.MostRows * Outputs];

    /// <summary>For refinement, which asks about the chosen rotamers alone.</summary>
    /// <param name="others">The weights of the other networks.</param>
    /// <param name="leading">Holds the batch, with the leading network's outputs.</param>
    public void AverageAll(NetworkWeights[] others, RotamerNetwork leading)
    {
        leading.AllOutputs.CopyTo(_means);
        MixIn(others, leading).CopyTo(leading.AllOutputs);
    }

    /// <summary>For the last round. Only likely rotamers are rated again: others seldom come out best.</summary>
    /// <param name="others">The weights of the other networks.</param>
    /// <param name="leading">Holds the batch, with the leading network's outputs.</param>
    /// <param name="spare">Is overwritten.</param>
    public void AverageLikely(NetworkWeights[] others, RotamerNetwork leading, RotamerNetwork spare)
    {
        _queries.Clear();
        _rows.Clear();
        for (int query = 0; query < leading.Queries.Count; query++)
        {
            TakeLikely(leading, query);
        }

        if (_queries.Count == 0)
        {
            return;
        }

        for (int i = 0; i < _rows.Count; i++)
        {
            leading.OutputsOf(_rows[i].Row).CopyTo(MeanOf(i));
        }

        spare.Take(CollectionsMarshal.AsSpan(_queries));
        MixIn(others, spare);
        for (int query = 0; query < _queries.Count; query++)
        {
            WriteBack(leading, Marginal, spare.FirstRowOf(query), spare.FirstRowOf(query + 1));
            WriteBack(leading, Conditional, spare.FirstRowOf(query), spare.FirstRowOf(query + 1));
        }
    }

    private Span<float> MeanOf(int index) => _means.AsSpan(index * Outputs, Outputs);

    /// <summary>Takes <see cref="_means"/> from the leading network's outputs for a batch to the mean of all networks'.</summary>
    private Span<float> MixIn(NetworkWeights[] others, RotamerNetwork batch)
    {
        Span<float> means = _means.AsSpan(0, batch.Rows * Outputs);
        foreach (NetworkWeights weights in others)
        {
            batch.Run(weights);
            TensorPrimitives.Add(means, batch.AllOutputs, means);
        }

        TensorPrimitives.Divide(means, others.Length + 1, means);
        return means;
    }

    private void TakeLikely(RotamerNetwork leading, int index)
    {
        Query query = leading.Queries[index];
        int firstRow = leading.FirstRowOf(index);
        float best = float.MinValue;
        for (int r = 0; r < query.Rotamers.Length; r++)
        {
            best = MathF.Max(best, leading.OutputsOf(firstRow + r)[Marginal]);
        }

        _likely.Clear();
        for (int r = 0; r < query.Rotamers.Length; r++)
        {
            if ((float)Math.Exp(leading.OutputsOf(firstRow + r)[Marginal] - best) is >= LeastOdds and float odds)
            {
                _likely.Add(query.Rotamers[r]);
                _rows.Add((firstRow + r, odds));
            }
        }

        // The last round moves nothing, so it has no question about a rotamer without a rival.
        if (_likely.Count > 1)
        {
            _queries.Add(query with { Rotamers = [.. _likely] });
        }
        else
        {
            _rows.RemoveRange(_rows.Count - _likely.Count, _likely.Count);
        }
    }

    /// <summary>
    /// A network's scores hold only up to a constant for each site. It is set so that the likely rotamers keep their
    /// mean score, weighted by their odds, and so their standing against the rest.
    /// </summary>
    private void WriteBack(RotamerNetwork leading, int score, int first, int end)
    {
        (float rise, float total) = (0, 0);
        for (int i = first; i < end; i++)
        {
            rise += _rows[i].Odds * (MeanOf(i)[score] - leading.OutputsOf(_rows[i].Row)[score]);
            total += _rows[i].Odds;
        }

        for (int i = first; i < end; i++)
        {
            leading.OutputsOf(_rows[i].Row)[score] = MeanOf(i)[score] - (rise / total);
        }
    }
}
