using SidechainLR.Solver.Control;
using SidechainLR.Solver.Model;
using SidechainLR.Solver.Pruning;

namespace SidechainLR.Solver.Relaxation;

/// <summary>The paper's loop: bound, Lagrange heuristic, a step of π (UB − L) / ΣG², and its three stopping rules.</summary>
internal static class SubgradientMethod
{
    /// <summary>The share of the gap that makes a bound "better". A cycle that creeps upward by less would keep π from ever halving.</summary>
    private const double LeastGain = 1e-4;

    /// <summary>Starts from the carried assignment, and returns the best bound.</summary>
    /// <remarks>While that assignment is forbidden, its capped energy is the finite stand-in for UB.</remarks>
    public static double Run(Subproblem problem, SearchContext context, SolverOptions options)
    {
        // A position with one rotamer needs no multipliers, and hundreds of idle ones would stall the step rule.
        Folding.FoldDecided(problem, context.Effort);
        var relaxation = new Subgradient(problem, context.Effort);
        double upper = problem.EnergyOf(problem.Carried()), lower = double.NegativeInfinity, lastBetter = lower, pi = options.InitialStep;
        Offer(problem.Carried());
        for (int stale = 0; ;)
        {
            double bound = relaxation.Evaluate();
            bool better = bound - lastBetter > Math.Max(context.Noise, LeastGain * (upper - bound));
            (stale, lastBetter) = better ? (0, bound) : (stale + 1, lastBetter);
            lower = Math.Max(lower, bound);
            Consider(LagrangeHeuristic.Choose(problem, context.Effort));
            if (relaxation.SquaredNorm == 0)
            {
                Consider(relaxation.Relaxed);
            }

            context.Record(lower, pi);
            if (stale >= options.Patience)
            {
                (pi, stale) = (pi / 2, 0);
            }

            if (pi < options.StepFloor || upper - lower <= Math.Max(context.Tolerance, context.Noise) || relaxation.SquaredNorm == 0
                || lower >= context.Ceiling || context.Effort.Exhausted)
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
