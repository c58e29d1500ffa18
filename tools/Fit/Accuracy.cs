using System.Globalization;
using SidechainLR.Packing.Chemistry;

namespace SidechainLR.Fit;

/// <summary>The shares of side chains that are right in χ1 and in χ1 and χ2 within 40°, and in every χ within 20°.</summary>
internal sealed class Accuracy
{
    private int _count;
    private int _chi1;
    private int _withChi2;
    private int _chi12;
    private int _allChis;

    public int Count => _count;

    public void Add(AminoAcid kind, in Conformation shape, in Conformation native)
    {
        int agreeing = kind.AgreeingChis(shape, native, 40 * Angles.Degree);
        _count++;
        _chi1 += agreeing >= 1 ? 1 : 0;
        _withChi2 += kind.ChiCount >= 2 ? 1 : 0;
        _chi12 += agreeing >= 2 ? 1 : 0;
        _allChis += kind.AgreeingChis(shape, native, 20 * Angles.Degree) == kind.ChiCount ? 1 : 0;
    }

    public override string ToString() => string.Create(
        CultureInfo.InvariantCulture,
        $"{100.0 * _chi1 / _count:F2} / {100.0 * _chi12 / _withChi2:F2} / {100.0 * _allChis / _count:F2}");
}
