namespace SidechainLR.Store.Merging;

/// <summary>As much of an answer as it takes to tell the better of two to one question. Energies are as minimised.</summary>
internal sealed record Contender(
    long Id, string Uid, string Status, string? StopReason, double? Energy, double? LowerBound, double? TimeLimit, string FinishedAt)
{
    public const string Columns = "id, uid, status, stop_reason, energy, lower_bound, time_limit, finished_at";

    // A continued solve sums the same energies in another order, and must not lose to its own checkpoint by that.
    private const double Rounding = 1e-12;

    private bool IsProven => Status is Statuses.Optimal or Statuses.Infeasible;

    private int Completeness => StopReason switch
    {
        Stops.Finished => 2,
        Stops.TimeLimit => 1,
        _ => 0,
    };

    /// <summary>Reads a row that starts with <see cref="Columns"/>.</summary>
    public static Contender Read(Statement row) =>
        new(row.Number(0), row.Text(1)!, row.Text(2)!, row.Text(3), row.Real(4), row.Real(5), row.Real(6), row.Text(7)!);

    /// <summary>
    /// A proof wins; without one, the lower energy and then the higher bound. Among equals, the solve that got further wins,
    /// and then the later one. Nothing depends on which store holds which, so neither does the update on the order of merging.
    /// </summary>
    public bool Beats(Contender other)
    {
        int[] criteria =
        [
            IsProven.CompareTo(other.IsProven),
            IsProven ? 0 : Compare(other.Energy ?? double.PositiveInfinity, Energy ?? double.PositiveInfinity),
            IsProven ? 0 : Compare(LowerBound ?? double.NegativeInfinity, other.LowerBound ?? double.NegativeInfinity),
            Completeness.CompareTo(other.Completeness),
            StopReason == Stops.TimeLimit ? Nullable.Compare(TimeLimit, other.TimeLimit) : 0,
            string.CompareOrdinal(FinishedAt, other.FinishedAt),
            string.CompareOrdinal(Uid, other.Uid),
        ];
        return Array.Find(criteria, criterion => criterion != 0) > 0;
    }

    private static int Compare(double first, double second) =>
        Math.Abs(first - second) < Rounding * Math.Max(1, Math.Min(Math.Abs(first), Math.Abs(second))) ? 0 : first.CompareTo(second);
}
