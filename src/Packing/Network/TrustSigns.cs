using SidechainLR.Packing.Chemistry;
using SidechainLR.Packing.Sites;

namespace SidechainLR.Packing.Network;

/// <summary>
/// The signs from which the network judges how far to trust the input's side chains: how well they agree with the first
/// round, which has not seen them; how much of the sequence is conserved; and what the B-factor column says.
/// </summary>
internal sealed class TrustSigns
{
    private const float Neighbourhood = 10;

    // A sign is given as its distance from a usual value, in units of its spread.
    private const float UsualFirstChi = 0.75f;
    private const float UsualAllChis = 0.55f;
    private const float AgreementSpread = 0.15f;
    private const float ChangeSpread = 0.3f;
    private const float UsualConfidence = 0.9f;
    private const float ConfidenceSpread = 0.15f;
    private const float Largest = 3;

    private readonly Tally _overall;
    private readonly BFactorColumn _column;

    /// <param name="sites">All sites of a structure, of which at least one has an input side chain.</param>
    public TrustSigns(Site[] sites)
    {
        foreach (Site site in sites)
        {
            _overall.Add(site);
        }

        _column = new BFactorColumn([.. sites.Select(site => site.Input).OfType<InputSideChain>()]);
    }

    public float[] Of(Site site)
    {
        Tally nearby = default;
        foreach (AtomGroup group in site.Neighbours)
        {
            if (group.Site is { } other && other != site && other.CA.IsWithin(Neighbourhood, site.CA))
            {
                nearby.Add(other);
            }
        }

        InputSideChain? input = site.Input;
        bool isConserved = input?.Kind == site.Kind;
        bool hasPlddt = _column.PlddtScale > 0;
        float[] original = new float[AminoAcid.All.Length];
        if (site.Residue is { IsMutated: true, Original: { } kind })
        {
            original[kind.Index] = 1;
        }

        return
        [
            1,
            isConserved ? 1 : 0,
            site.Residue.IsMutated ? 1 : 0,
            isConserved ? input!.Support.FirstChi - UsualFirstChi : 0,
            isConserved ? input!.Support.AllChis - UsualAllChis : 0,
            .. nearby.Signs(),
            .. _overall.Signs(),
            hasPlddt ? 1 : 0,
            hasPlddt && input is not null ? Scaled(input.AlphaBFactor / _column.PlddtScale, UsualConfidence, ConfidenceSpread) : 0,
            _column.IsThermal ? 1 : 0,
            _column.IsThermal && input is not null ? Scaled(input.AlphaBFactor, _column.Median, _column.Median) : 0,
            _column.IsThermal && input is not null ? Scaled(input.TipBFactor, _column.Median, _column.Median) : 0,
            .. original,
        ];
    }

    private static float Scaled(float value, float usual, float spread) => Math.Clamp((value - usual) / spread, -Largest, Largest);

    private struct Tally
    {
        private int _sites;
        private int _mutated;
        private int _compared;
        private float _firstChi;
        private float _allChis;

        public void Add(Site site)
        {
            _sites++;
            _mutated += site.Residue.IsMutated ? 1 : 0;
            if (site.Input is { } input && input.Kind == site.Kind)
            {
                _compared++;
                _firstChi += input.Support.FirstChi;
                _allChis += input.Support.AllChis;
            }
        }

        // One imagined site of usual agreement steadies the mean of a few.
        public readonly float[] Signs() =>
        [
            Scaled(_mutated / (_sites + 1f), 0, ChangeSpread),
            Scaled((_firstChi + UsualFirstChi) / (_compared + 1), UsualFirstChi, AgreementSpread),
            Scaled((_allChis + UsualAllChis) / (_compared + 1), UsualAllChis, AgreementSpread),
        ];
    }
}
