using SidechainLR.Solver.Pruning;
using SidechainLR.Solver.Subproblems;

namespace SidechainLR.Solver.Relaxation;

/// <summary>The paper's loop: bound, Lagrange heuristic, a step of π (UB − L) / ΣG², and its three stopping rules.</summary>
internal static class SubgradientMethod
{
    /// <summary>
    /// The share of the gap that makes a bound "better". A cycle that creeps upward by less would keep π from ever halving.
    /// </summary>
    private const double LeastGain = 1e-4;

    /// <summary>Starts from the carried assignment, and returns the best bound.</summary>
    /// <remarks>While that assignment is forbidden, its capped energy is the finite stand-in for UB.</remarks>
    public static double Run(Subproblem problem, SearchContext context, SolverOptions options)
    {
        // A position with one rotamer needs no multipliers, and hundreds of idle ones would stall the step rule.
        Folding.FoldDecided(problem, context.Budget);
        var relaxation = new Subgradient(problem, context.Budget);
        double upper = problem.EnergyOf(problem.Carried());
        double lower = double.NegativeInfinity;
        double lastBetter = lower;
        double pi = options.InitialStep;
        Offer(problem.Carried());
        for (int stale = 0; ;)
        {
            double bound = relaxation.Evaluate();
            bool better = bound - lastBetter > Math.Max(context.Noise, LeastGain * (upper - bound));
            stale = better ? 0 : stale + 1;
            lastBetter = better ? bound : lastBetter;
            lower = Math.Max(lower, bound);
            Consider(LagrangeHeuristic.Choose(problem, context.Budget));
            if (relaxation.SquaredNorm == 0)
            {
                Consider(relaxation.Relaxed);
            }

            context.Record(lower, pi);
            if (stale >= options.Patience)
            {
                pi = pi / 2;
                stale = 0;
            }

            if (pi < options.StepFloor || upper - lower <= Math.Max(context.Tolerance, context.Noise) || relaxation.SquaredNorm == 0
                || lower >= context.Ceiling || context.Budget.Exhausted)
            {
                return lower;
            }

            relaxation.Step(pi * (upper - bound) / relaxation.SquaredNorm);
        }

        void Consider(int[] choice)
        {
            double energy = problem.EnergyOf(choice);
            if (energy < upper)
            {
                upper = energy;
                Offer(choice);
            }
        }

        void Offer(int[] choice)
        {
            problem.Lift(choice, context.Rotamers);
            context.Offer();
        }
    }
}
