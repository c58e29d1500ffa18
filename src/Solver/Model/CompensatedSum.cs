namespace SidechainLR.Solver.Model;

/// <summary>Neumaier's summation: the rounding error does not grow with the number of terms.</summary>
internal struct CompensatedSum(double first)
{
    private double _sum = first;
    private double _lost;

    public readonly double Value => double.IsFinite(_sum) ? _sum + _lost : _sum;

    public void Add(double term)
    {
        double next = _sum + term;
        _lost += Math.Abs(_sum) >= Math.Abs(term) ? _sum - next + term : term - next + _sum;
        _sum = next;
    }
}
