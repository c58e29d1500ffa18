using SidechainLR.Solver.Subproblems;

namespace SidechainLR.Solver;

/// <summary>The second stage's result: the pruned set with its D′ and N⁺ structures, and the time they took.</summary>
internal sealed record LinkedSet(PrunedSet Pruned, LinkedProblem Problem, double Seconds);
