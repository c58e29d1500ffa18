using System.Diagnostics;
using SidechainLR.Formats.Inputs;
using SidechainLR.Packing;
using SidechainLR.Packing.Models;
using SidechainLR.Solver;
using SidechainLR.Stages.Budgets;
using SidechainLR.Stages.Files;
using SidechainLR.Stages.Targets;
using SidechainLR.Store;

namespace SidechainLR.Stages.Answers;

/// <summary>Turns a solution, a checkpoint or a fault into the rows of an answer.</summary>
internal sealed class AnswerFactory(AnswerSettings settings, TimeProvider time)
{
    /// <summary>So many ranks of a structure are refined. Later ones are put together from their side chains.</summary>
    public const int ModelledRanks = 100;

    /// <summary>One of the <see cref="Statuses"/>.</summary>
    public static string StatusOf(Solution solution) => solution.Status switch
    {
        SolveStatus.Optimal => Statuses.Optimal,
        SolveStatus.Feasible => Statuses.Feasible,
        SolveStatus.Infeasible => Statuses.Infeasible,
        _ => Statuses.Unknown,
    };

    /// <param name="input">What was solved.</param>
    /// <param name="solution">What the solver found.</param>
    /// <param name="cancellation">Stops the building of models after the best.</param>
    /// <param name="best">The model of the best assignment, for a structure that has one.</param>
    public Answer Solved(LoadedInput input, Solution solution, CancellationToken cancellation, out PackedModel? best)
    {
        AnswerRow row = RowFor(input);
        SolveStatistics statistics = solution.Statistics;
        row.Status = StatusOf(solution);
        row.StopReason = solution.StopReason switch
        {
            StopReason.Finished => Stops.Finished,
            StopReason.TimeLimit => Stops.TimeLimit,
            _ => Stops.Interrupted,
        };
        row.Energy = solution.Best?.Energy;
        row.LowerBound = Finite(solution.LowerBound);
        row.RotamersAfterDee = statistics.RotamersAfterDee;
        row.Iterations = statistics.Iterations;
        row.DPrimePairs = statistics.DPrimePairs;
        row.NPlusPairs = statistics.NPlusPairs;
        row.PruneSeconds = statistics.PruneSeconds;
        row.BuildSeconds = statistics.BuildSeconds;
        row.SolveSeconds = statistics.SolveSeconds;
        bool marginsComplete = solution.StopReason == StopReason.Finished || solution.Margins.Count == row.Positions;
        SetListStates(row, solution.RankedStatus, marginsComplete);

        Answer answer = WithAssignments(row, input, solution.Ranked) with
        {
            Trace = RowsOf(solution.Trace),
            Margins = [.. solution.Margins.Select(margin => RowOf(margin, input.Named))],
        };
        return WithModels(answer, input.Packing, solution.Ranked, cancellation, out best);
    }

    /// <summary>A whole answer from a solve that is still going.</summary>
    public Answer Checkpoint(LoadedInput input, Assignment best, IReadOnlyList<TracePoint> trace)
    {
        AnswerRow row = RowFor(input);
        row.Status = Statuses.Feasible;
        row.StopReason = Stops.Checkpoint;
        row.Energy = best.Energy;
        row.LowerBound = Finite(Math.Min(trace[^1].LowerBound, best.Energy));
        row.Iterations = trace[^1].Iteration;
        row.SolveSeconds = trace[^1].Seconds;
        SetListStates(row, ListStatus.Unfinished, marginsComplete: false);
        Answer answer = WithAssignments(row, input, [best]) with { Trace = RowsOf(trace) };
        return WithModels(answer, input.Packing, [best], CancellationToken.None, out _);
    }

    /// <param name="target">The target that failed.</param>
    /// <param name="fault">Why.</param>
    /// <param name="fingerprint">Its content, where that is known.</param>
    public Answer Failed(Target target, Exception fault, Fingerprint? fingerprint)
    {
        AnswerRow row = RowFor(target.Input?.Format, (fault as ContentException)?.Fingerprint ?? fingerprint);
        string file = target.FileName;
        (row.Failure, row.Error) = fault switch
        {
            ContentException { Fault.IsForeign: true } => (Failures.Foreign, fault.Message),
            ContentException { Fault.IsOverBudget: true } => (Failures.Memory, fault.Message),
            ContentException => (Failures.Content, fault.Message),
            OverBudgetException => (Failures.Memory, $"{file}: {fault.Message}"),
            OutOfMemoryException =>
                (Failures.Memory, $"{file}: the process ran out of memory; give it more, or lower --jobs or --memory-limit"),
            _ when FileFaults.IsFileFault(fault) => (Failures.Io, $"{file}: cannot be read: {WhyUnreadable(target.Path, fault)}"),
            _ => (Failures.Internal, $"{file}: a fault in sidechainlr itself; please report it with this file: {fault.Message}"),
        };
        return new Answer(row);
    }

    private static string WhyUnreadable(string path, Exception fault) =>
        !FileFaults.IsAbsence(fault) ? FileFaults.Describe(fault)
        : path.Contains('\uFFFD', StringComparison.Ordinal) ? "its name is not valid UTF-8; rename it"
        : new FileInfo(path).LinkTarget is { } destination ? $"it is a link to {destination}, which does not exist"
        : "it vanished";

    private static TraceEntry[] RowsOf(IReadOnlyList<TracePoint> trace) =>
        [.. trace.Select(point => new TraceEntry(point.Iteration, point.LowerBound, point.UpperBound, point.Step, point.Seconds))];

    private static MarginRow RowOf(Margin margin, NamedEnergySet names)
    {
        string? runnerUpName = margin.RunnerUp is { } other ? names.RotamerName(margin.Position, other) : null;
        return new MarginRow(margin.Position, margin.ExtraEnergy, margin.RunnerUp, runnerUpName);
    }

    private static double? Finite(double value) => double.IsFinite(value) ? value : null;

    private static Answer WithAssignments(AnswerRow row, LoadedInput input, IReadOnlyList<Assignment> ranked)
    {
        var choices = new List<ChoiceRow>(row.Positions ?? 0);
        for (int rank = 0; rank < ranked.Count; rank++)
        {
            int[] best = ranked[0].Choice;
            int[] rotamers = ranked[rank].Choice;
            for (int position = 0; position < rotamers.Length; position++)
            {
                if (rank == 0 || rotamers[position] != best[position])
                {
                    string name = rank == 0 ? input.Named.PositionName(position) : choices[position].PositionName;
                    string rotamerName = input.Named.RotamerName(position, rotamers[position]);
                    choices.Add(new ChoiceRow(rank, position, name, rotamers[position], rotamerName));
                }
            }
        }

        return new Answer(row)
        {
            Warnings = input.Named.Warnings,
            Solutions = [.. ranked.Select((assignment, rank) => new SolutionRow(rank, assignment.Energy, Clashes: null))],
            Choices = choices,
        };
    }

    private static Answer WithModels(
        Answer answer, PackingProblem? packing, IReadOnlyList<Assignment> ranked, CancellationToken cancellation, out PackedModel? best)
    {
        best = null;
        if (packing is null || ranked.Count == 0)
        {
            return answer;
        }

        long started = Stopwatch.GetTimestamp();
        SolutionRow[] solutions = [.. answer.Solutions];
        var residues = new List<ResidueRow>();
        var models = new List<ModelRow>(ranked.Count);
        ModelSaver saver = packing.NewSaver();
        for (int rank = 0; rank < Math.Min(ranked.Count, ModelledRanks); rank++)
        {
            if (rank > 0 && cancellation.IsCancellationRequested)
            {
                answer.Row.StopReason = Stops.Interrupted;
                break;
            }

            PackedModel model = packing.Build(ranked[rank].Choice);
            best ??= model;
            models.Add(new ModelRow(rank, saver.Save(ranked[rank].Choice, model)));
            solutions[rank] = solutions[rank] with { Clashes = model.Clashes.Count };
            foreach (PackedResidue residue in model.Residues)
            {
                var row = new ResidueRow(
                    0, residue.Position, residue.Chain, residue.Number, residue.InsertionCode, residue.AminoAcid,
                    residue.Chi1, residue.Chi2, residue.Chi3, residue.Chi4);
                if (rank == 0 || row != residues[residue.Position])
                {
                    residues.Add(row with { Rank = rank });
                }
            }
        }

        for (int rank = models.Count; rank < ranked.Count; rank++)
        {
            models.Add(new ModelRow(rank, saver.Save(ranked[rank].Choice)));
        }

        answer = answer with { Warnings = packing.WarningsAbout(best!) };
        answer.Row.Warnings = StoreText.List(answer.Warnings);
        answer.Row.ModelSeconds = Stopwatch.GetElapsedTime(started).TotalSeconds;
        IEnumerable<ClashRow> clashes = best!.Clashes.Select(clash =>
            new ClashRow(clash.First.ResidueLabel, clash.First.Atom, clash.Second.ResidueLabel, clash.Second.Atom, clash.Distance));
        return answer with { Solutions = solutions, Residues = residues, Models = models, Clashes = [.. clashes] };
    }

    private void SetListStates(AnswerRow row, ListStatus list, bool marginsComplete)
    {
        if (settings.Solver.Top is not null || settings.Solver.Window is not null)
        {
            row.ListStatus = list switch
            {
                ListStatus.Complete => ListStates.Complete,
                ListStatus.Capped => ListStates.Capped,
                _ => ListStates.Unfinished,
            };
        }

        if (settings.Solver.Margins)
        {
            row.MarginsStatus = marginsComplete ? ListStates.Complete : ListStates.Unfinished;
        }
    }

    private AnswerRow RowFor(LoadedInput input)
    {
        AnswerRow row = RowFor(input.Fingerprint.Format, input.Fingerprint);
        row.Sign = input.Named.Maximise ? -1 : 1;
        row.Positions = input.Named.Energies.PositionCount;
        row.Rotamers = input.Named.Energies.TotalRotamers;
        row.Warnings = StoreText.List(input.Named.Warnings);
        return row;
    }

    private AnswerRow RowFor(InputFormat? format, Fingerprint? fingerprint) => new()
    {
        Key = fingerprint?.KeyUnder(settings),
        ContentHash = fingerprint?.ContentHash,
        SequenceHash = fingerprint?.SequenceHash,
        Size = fingerprint?.Size ?? -1,
        Format = format is { } known ? AnswerSettings.NameOf(known) : null,
        Settings = settings.ToJson(format),
        Revision = GmecSolver.Revision,
        Method = settings.Method,
        TimeLimit = settings.Solver.TimeLimit?.TotalSeconds,
        FinishedAt = StoreText.Time(time),
    };
}
