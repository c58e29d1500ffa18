using SidechainLR.Solver.Control;
using SidechainLR.Solver.Model;
using SidechainLR.Solver.Pruning;

namespace SidechainLR.Solver.Relaxation;

/// <summary>The paper's loop: bound, Lagrange heuristic, a step of π (UB − L) / ΣG², and its three stopping rules.</summary>
internal static class SubgradientMethod
{
    /// <summary>Starts from the carried assignment, and returns the best bound.</summary>
    /// <remarks>While that assignment is forbidden, its capped energy is the finite stand-in for UB.</remarks>
    public static double Run(Subproblem problem, SearchContext context, SolverOptions options)
    {
        Folding.FoldDecided(problem, context.Effort);
        var relaxation = new Subgradient(problem, context.Effort);
        double upper = problem.EnergyOf(problem.Carried()), lower = double.NegativeInfinity, pi = options.InitialStep;
        Offer(problem.Carried());
        for (int stale = 0; ;)
        {
            double bound = relaxation.Evaluate();
            stale = bound > lower + context.Noise ? 0 : stale + 1;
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
