namespace SidechainLR.Packing.Network;

/// <summary>Lets the fit silence hidden units, by making their sums very negative. All rotamers of a site lose the same ones.</summary>
internal interface IDropout
{
    void SilenceContextUnits(Span<float> sums);

    void SilenceAtomUnits(Span<float> sums);
}
