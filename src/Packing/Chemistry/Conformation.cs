using System.Runtime.CompilerServices;

namespace SidechainLR.Packing.Chemistry;

/// <summary>A side chain's shape in radians: χ1 to χ4, then how far three bond angles are bent from their medians.</summary>
[InlineArray(Length)]
internal struct Conformation
{
    public const int MaxChis = 4;
    public const int BendNCaCb = 4;
    public const int BendCCaCb = 5;
    public const int BendCaCbGamma = 6;
    public const int Length = 7;
    public const float LargestBend = 7 * Angles.Degree;

    private float _first;
}
