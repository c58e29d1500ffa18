using SidechainLR.Packing.Chemistry;
using SidechainLR.Packing.Energy;
using SidechainLR.Packing.Models;
using SidechainLR.Packing.Sites;
using SidechainLR.Solver;
using SidechainLR.Solver.Model;

namespace SidechainLR.Fit;

/// <summary>Packs samples as the product does, and scores them.</summary>
internal sealed class Validation(EnergyModel model)
{
    private readonly Accuracy[] _byRound = [.. Enumerable.Range(0, EnergyModel.Rounds).Select(_ => new Accuracy())];
    private readonly Accuracy _besideLigands = new();
    private readonly Accuracy _input = new();
    private int _clashes;

    public Accuracy Packed { get; } = new();

    public void Add(Sample sample)
    {
        var protein = new Protein(sample);
        PreparedStructure structure = protein.Structure;
        void Score(Accuracy accuracy, Func<Site, Conformation?> shapeOf)
        {
            foreach (Site site in structure.Sites)
            {
                if (protein.Natives[site.Index] is { } native && shapeOf(site) is { } shape)
                {
                    accuracy.Add(site.Kind, shape, native);
                }
            }
        }

        for (var rounds = new RotamerRounds(structure, model); rounds.Round < EnergyModel.Rounds; rounds.Advance())
        {
            structure.ForEachQuery(model, rounds.Ask, rounds.Conclude);
            Score(_byRound[rounds.Round], site => site.Rotamers[0].Shape);
        }

        EnergySet energies = EnergyTables.Build(structure, model, structure.Sites, new TablePool(mostBytes: 0));
        Contacts built = Refinement.Run(structure, model, [.. GmecSolver.Solve(energies, new SolverOptions()).Ranked[0].Rotamers]);
        Conformation ShapeOf(Site site) => SideChainBuilder.Measure(site.Kind, built[site]);
        Score(Packed, site => ShapeOf(site));
        Score(_besideLigands, site => site.Obstacles.Length + site.Metals.Length > 0 ? ShapeOf(site) : null);
        Score(_input, site => site.Input is { } input && input.Kind == site.Kind ? input.Shape : null);
        _clashes += built.Clashes().Count;
    }

    public IEnumerable<string> Report(string name)
    {
        yield return $"{name}: {Packed} of {Packed.Count} side chains, with {_clashes} clashes";
        yield return $"    most probable after each round: {string.Join(";  ", _byRound.AsEnumerable())}";
        foreach ((string what, Accuracy accuracy) in new[] { ("near ligands", _besideLigands), ("the input's own", _input) })
        {
            if (accuracy.Count > 0)
            {
                yield return $"    {what}: {accuracy} of {accuracy.Count}";
            }
        }
    }
}
