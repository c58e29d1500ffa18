using SidechainLR.Solver.Subproblems;

namespace SidechainLR.Solver.Alternatives;

/// <summary>A way to find the best assignment with another rotamer at one position of a subproblem that carries its optimum.</summary>
internal interface IMarginProof
{
    /// <summary>The same proof for a task that runs beside others. <see cref="Improve"/> only reads what they share.</summary>
    IMarginProof For(SearchContext task);

    /// <summary>
    /// Passes ever better assignments with another rotamer at the position to <paramref name="offer"/>, as their changes,
    /// until none costs less extra than <paramref name="cutoff"/> gives. Returns false if the solve had to stop first.
    /// </summary>
    bool Improve(Position position, Func<double> cutoff, Action<List<(Position Position, int Rotamer)>> offer);
}
