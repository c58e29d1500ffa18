using SidechainLR.Solver.Model;

namespace SidechainLR.Solver;

/// <summary>
/// A side-chain placement problem: E(x) = constant + Σ self(i, xᵢ) + Σ pair(i, xᵢ, j, xⱼ), to be minimised over one
/// rotamer xᵢ per position. An energy of +∞ forbids a choice. Immutable; made by an <see cref="EnergySetBuilder"/>.
/// </summary>
public sealed class EnergySet
{
    // Position i owns _self[_starts[i] .. _starts[i + 1]].
    private readonly int[] _starts;
    private readonly double[] _self;

    internal EnergySet(int[] starts, double[] self, PairTable[] pairs, double constant, double limit)
    {
        _starts = starts;
        _self = self;
        Pairs = pairs;
        Constant = constant;
        Limit = limit;
    }

    /// <summary>The number of positions.</summary>
    public int PositionCount => _starts.Length - 1;

    internal int TotalRotamers => _starts[^1];

    /// <summary>At most one table for each two positions.</summary>
    internal PairTable[] Pairs { get; }

    internal double Constant { get; }

    /// <summary>An allowed assignment totals strictly less than this (CFN's <c>mustbe</c>, WCSP's <c>top</c>).</summary>
    internal double Limit { get; }

    /// <summary>The number of rotamers at a position.</summary>
    /// <param name="position">A 0-based position.</param>
    public int RotamerCount(int position) => _starts[position + 1] - _starts[position];

    /// <summary>The energy of an assignment, or +∞ if it is forbidden.</summary>
    /// <param name="rotamers">One 0-based rotamer for each position.</param>
    /// <exception cref="ArgumentException">The assignment does not fit the problem.</exception>
    public double EnergyOf(IReadOnlyList<int> rotamers)
    {
        ArgumentNullException.ThrowIfNull(rotamers);
        int[] choice = rotamers as int[] ?? [.. rotamers];
        if (choice.Length != PositionCount)
        {
            throw new ArgumentException($"Expected {PositionCount} rotamers, found {choice.Length}.", nameof(rotamers));
        }

        for (int i = 0; i < choice.Length; i++)
        {
            if ((uint)choice[i] >= (uint)RotamerCount(i))
            {
                throw new ArgumentException($"Position {i} has no rotamer {choice[i]}.", nameof(rotamers));
            }
        }

        double total = Total(choice);
        return Allows(total) ? total : double.PositiveInfinity;
    }

    /// <summary>The sum of an assignment's terms, whatever the <see cref="Limit"/>.</summary>
    internal double Total(ReadOnlySpan<int> choice)
    {
        var total = new CompensatedSum(Constant);
        for (int i = 0; i < choice.Length; i++)
        {
            total.Add(_self[_starts[i] + choice[i]]);
        }

        foreach (ref readonly PairTable table in Pairs.AsSpan())
        {
            total.Add(table[choice[table.First], choice[table.Second]]);
        }

        return total.Value;
    }

    internal bool Allows(double total) => total < Limit;

    internal ReadOnlySpan<double> SelfEnergies(int position) => _self.AsSpan(_starts[position], RotamerCount(position));
}
