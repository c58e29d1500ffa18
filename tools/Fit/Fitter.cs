using System.Globalization;
using SidechainLR.Packing.Chemistry;
using SidechainLR.Packing.Energy;
using SidechainLR.Packing.Models;
using SidechainLR.Packing.Network;
using SidechainLR.Solver;
using SidechainLR.Solver.Model;

namespace SidechainLR.Fit;

/// <summary>Fits the networks in the order in which they run, each on what the product makes of the ones before it.</summary>
internal sealed class Fitter(Protein[] proteins, TextWriter log)
{
    private static readonly int[] Epochs = [6, 5, 3, 3];

    private readonly Example[] _fitted = ExamplesOf(proteins.Where(protein => !protein.IsLeftOut));
    private readonly Example[] _leftOut = ExamplesOf(proteins.Where(protein => protein is { IsLeftOut: true, IsDistorted: false }));
    private readonly Example[] _leftOutDistorted = ExamplesOf(proteins.Where(protein => protein is { IsLeftOut: true, IsDistorted: true }));
    private readonly Random _random = new(1);
    private EnergyModel _model = new();

    public EnergyModel Fit()
    {
        log.WriteLine($"{_fitted.Length} side chains to fit, {_leftOut.Length} left out");
        StartingWeights.Fill(_model.Networks[0], _random);
        for (int round = 0; round < EnergyModel.Rounds; round++)
        {
            bool isLast = round == EnergyModel.Rounds - 1;
            if (isLast)
            {
                PairTerms.Repulsion().CopyTo(_model.Pairs, 0);
                Array.ForEach(proteins, PairTerms.Collect);
            }

            Train(round, isLast ? Stage.Score : Stage.Move);
            foreach (Protein protein in proteins)
            {
                protein.Cloud = RotamerRounds.Run(protein.PreparedStructure, _model, round, protein.Cloud);
            }

            Report("most probable", example => example.Site.Rotamers[0].Shape);
        }

        Array.ForEach(proteins, Solve);
        Report("optimum", example => example.Site.Rotamers[example.Protein.Choices[example.Site.Index]].Shape);
        Train(EnergyModel.Rounds, Stage.Refine);
        Dictionary<Protein, Contacts> built = proteins.ToDictionary(protein => protein, protein => Refinement.Run(protein.PreparedStructure, _model, protein.Choices));
        Report("refined", example => SideChainBuilder.Measure(example.Site.Kind, built[example.Protein][example.Site]));
        return _model;
    }

    private static Example[] ExamplesOf(IEnumerable<Protein> proteins) => [.. proteins.SelectMany(protein => protein.Examples.OfType<Example>())];

    private void Train(int network, Stage stage)
    {
        float[] weights = _model.Networks[network];
        if (network > 0)
        {
            // A network starts from the features of the latest one that moves rotamers, with outputs that change nothing.
            _model.Networks[Math.Min(network - 1, EnergyModel.Rounds - 2)].CopyTo(weights, 0);
            weights.AsSpan(NetworkLayout.Head.Offset..NetworkLayout.Head.End).Clear();
            weights.AsSpan(NetworkLayout.AtomForce.Offset..NetworkLayout.AtomForce.End).Clear();
        }

        var trainer = new StageTrainer(stage, weights, _model.Pairs, _random);
        trainer.Train(
            _fitted, Epochs[network], (epoch, loss) => log.WriteLine(string.Create(CultureInfo.InvariantCulture, $"network {network}, epoch {epoch}: loss {loss:F4}")));

        // Later stages must see the weights as they will be shipped, in half precision.
        PairTerms.Mirror(_model.Pairs);
        _model = EnergyModel.Load(_model.Save());
    }

    private void Solve(Protein protein)
    {
        EnergySet energies = EnergyTables.Build(protein.PreparedStructure, _model, protein.PreparedStructure.Sites, new TablePool(mostBytes: 0));
        protein.Choices = [.. GmecSolver.Solve(energies, new SolverOptions()).Ranked[0].Rotamers];
        protein.Cloud = Refinement.CloudOf(protein.PreparedStructure, protein.Choices);
    }

    private void Report(string what, Func<Example, Conformation> shapeOf)
    {
        foreach ((string part, Example[] examples) in
            (ReadOnlySpan<(string, Example[])>)[("fitted", _fitted), ("left out", _leftOut), ("left out and distorted", _leftOutDistorted)])
        {
            if (examples.Length > 0)
            {
                var accuracy = new Accuracy();
                Array.ForEach(examples, example => accuracy.Add(example, shapeOf(example)));
                log.WriteLine($"  {what}, {part}: {accuracy}");
            }
        }
    }
}
