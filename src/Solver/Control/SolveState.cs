namespace SidechainLR.Solver.Control;

/// <summary>What all stages of one solve share.</summary>
internal sealed record SolveState(EnergySet Energies, SolverOptions Options, WorkBudget Budget, Convergence Convergence);
