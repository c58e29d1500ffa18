using SidechainLR.Solver.Relaxation;
using SidechainLR.Solver.Subproblems;

namespace SidechainLR.Solver.Alternatives;

/// <summary>The optimum with one rotamer changed: cheap assignments that bound both a list's window and the margins.</summary>
internal static class SingleChanges
{
    /// <summary>A view that carries the optimum, with each rotamer's extra energy as its <see cref="Position.Reduced"/>.</summary>
    public static Subproblem Around(EnergySet energies, Assignment optimum)
    {
        Subproblem view = Subproblem.Borrow(energies);
        view.Carry(optimum.Choice);
        foreach (Position position in view.Positions)
        {
            LagrangeHeuristic.LocalEnergies(position, optimum.Choice, position.Reduced);
            Kernels.Elementwise.ShiftAndClamp(position.Reduced, position.Reduced[position.Choice], double.PositiveInfinity);
        }

        return view;
    }

    /// <summary>The cheapest other rotamer of a position in that view, and what it costs; −1 and +∞ if none is allowed.</summary>
    public static (int Rotamer, double Extra) Cheapest(Position position)
    {
        (int Rotamer, double Extra) cheapest = (-1, double.PositiveInfinity);
        for (int v = 0; v < position.Count; v++)
        {
            cheapest = v != position.Choice && position.Reduced[v] < cheapest.Extra ? (v, position.Reduced[v]) : cheapest;
        }

        return cheapest;
    }

    /// <summary>The lowest combinations of changes at positions that do not interact, whose extra energies therefore add up.</summary>
    public static List<Variant> Combined(Subproblem view, int most, double window)
    {
        List<Variant> variants = [new Variant(0, null)];
        bool[] blocked = new bool[view.Positions.Count];
        var cheapestFirst = view.Positions.Select(next => (next, Cheapest(next).Extra)).OrderBy(pair => pair.Extra);
        foreach ((Position position, double cheapest) in cheapestFirst)
        {
            window = variants.Count == most ? variants[^1].Extra : window;
            if (cheapest < window && !blocked[position.Order])
            {
                position.Links.ForEach(link => blocked[link.Other(position).Order] = true);
                IEnumerable<Variant> own = Enumerable.Range(0, position.Count).Where(v => v != position.Choice)
                    .Select(v => new Variant(Math.Max(0, position.Reduced[v]), new Changes(position.Id, v)));
                variants = Variant.Combine(
                    variants, [new Variant(0, null), .. own.OrderBy(variant => variant.Extra)], most, Math.BitIncrement(window));
            }
        }

        return variants.FindAll(variant => double.IsFinite(variant.Extra));
    }
}
