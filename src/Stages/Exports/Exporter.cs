using Microsoft.Data.Sqlite;
using SidechainLR.Formats.Inputs;
using SidechainLR.Packing.Files;
using SidechainLR.Packing.Models;
using SidechainLR.Stages.Answers;
using SidechainLR.Stages.Budgets;
using SidechainLR.Stages.Files;
using SidechainLR.Stages.Parts;
using SidechainLR.Stages.Targets;
using SidechainLR.Store;
using SidechainLR.Store.Queries;

namespace SidechainLR.Stages.Exports;

/// <summary>Writes stored answers as files, without solving. Thread-safe.</summary>
/// <param name="connection">A snapshot of the store.</param>
/// <param name="folder">Where the files go.</param>
/// <param name="top">The most ranks to write; null for all that are stored, or <see cref="DefaultModels"/> of a structure.</param>
/// <param name="withMargins">Put margins in the B-factors of structures.</param>
internal sealed class Exporter(SqliteConnection connection, ExportFolder folder, int? top, bool withMargins)
{
    public const int DefaultModels = 100;

    private readonly Lock _gate = new();
    private readonly MemoryBudget _budget = new(MemoryBudget.DefaultLimit);

    public static bool IsStructure(ResultRow result) => result.Format == AnswerSettings.NameOf(InputFormat.Structure);

    /// <summary>Writes the file of a target that has an assignment, and adds what the user should know to the notes.</summary>
    /// <exception cref="ExportException">The file is not written.</exception>
    public string Write(ResultRow result, ExportFormat format, SharedInput shared, ICollection<string> notes)
    {
        string path = folder.PathFor(result, format);
        int ranks = top ?? (format == ExportFormat.Structure ? DefaultModels : int.MaxValue);
        StoredAnswer answer = FromStore(() => StoredAnswers.Read(connection, result.AnswerId, ranks));
        Target target = StoredTarget.Of(result, answer.Row, shared, _budget);
        if (format == ExportFormat.Structure)
        {
            WriteStructure(result, answer, target, shared, notes);
            return path;
        }

        folder.Write(path, format, stream =>
        {
            if (format == ExportFormat.Csv)
            {
                IEnumerable<RankRow> listed = FromStore(() => ResultDetails.Ranks(connection, result.ResultId)).Take(ranks);
                CsvTables.WriteAssignments(stream, result, listed, rank => Positions(result, rank));
                return;
            }

            foreach (StoredAssignment assignment in answer.Assignments)
            {
                OwnOutput.WriteSolution(stream, assignment.Rotamers);
            }
        });
        if (ChangeTo(target, answer.Row, shared) is { } change)
        {
            notes.Add($"{change}; {path} holds the answer to the file as it was");
        }

        return path;
    }

    private static string? ChangeTo(Target target, AnswerRow answer, SharedInput shared)
    {
        try
        {
            return Verifier.Change(shared.FingerprintOf(target, CancellationToken.None), answer);
        }
        catch (Exception fault) when (FileFaults.IsFileFault(fault))
        {
            return WhyUnreadable(fault);
        }
    }

    private static string WhyUnreadable(Exception fault) =>
        FileFaults.IsAbsence(fault) ? "the file is gone" : $"the file cannot be read: {FileFaults.Describe(fault)}";

    // The store holds side chains alone, so the input is read again and must still be the one that was solved.
    private void WriteStructure(ResultRow result, StoredAnswer answer, Target target, SharedInput shared, ICollection<string> notes)
    {
        string path = folder.PathFor(result, ExportFormat.Structure);
        double?[]? margins = withMargins ? Margins(result, notes) : null;
        (ParsedInput input, MemoryBudget.Lease lease) = ReadAgain(target, answer.Row, shared);
        using (lease)
        {
            bool isAssembly = input.Structure!.File is AssemblyFile;
            (RestoredAnswer restored, Contacts[] models) =
                Restore(input, isAssembly ? answer with { Assignments = answer.Assignments.Take(1) } : answer);
            folder.Write(path, ExportFormat.Structure, stream => restored.Writer.Write(stream, models, margins));
            foreach (string note in restored.Notes)
            {
                notes.Add(note);
            }

            if (isAssembly && result.Ranks > 1 && top != 1)
            {
                notes.Add(
                    $"{path} holds only the best assignment, since its models are the assembly's copies; --format csv has the others");
            }
            else if (top is null && result.Ranks > models.Length)
            {
                notes.Add($"{path} holds the best {models.Length} of {result.Ranks} assignments; --top asks for more");
            }
        }
    }

    private static (RestoredAnswer Restored, Contacts[] Models) Restore(ParsedInput input, StoredAnswer answer)
    {
        static ExportException Refusal(string cause) => new($"no structure is written, because {cause}; 'sidechainlr run' solves it again");
        if (Verifier.Change(input.Fingerprint, answer.Row) is { } change)
        {
            throw Refusal(change);
        }

        try
        {
            var restored = new RestoredAnswer(input, answer.Models!);
            return (restored, [.. answer.Assignments.Select(assignment => restored.Model(assignment.Rank))]);
        }
        catch (Exception fault) when (fault is InvalidDataException or ContentException)
        {
            throw Refusal(fault.Message);
        }
    }

    private (ParsedInput Input, MemoryBudget.Lease Lease) ReadAgain(Target target, AnswerRow answer, SharedInput shared)
    {
        try
        {
            var reader = new BudgetedReader(AnswerSettings.FromJson(answer.Settings).Packing, _budget);
            return reader.Parse(target, shared, CancellationToken.None);
        }
        catch (ContentException fault)
        {
            string cause = ChangeTo(target, answer, shared) ?? "the file no longer reads as it did";
            throw new ExportException($"no structure is written, because {cause}: {fault.Message}");
        }
        catch (Exception fault) when (fault is OverBudgetException || FileFaults.IsFileFault(fault))
        {
            throw new ExportException($"no structure is written, because {WhyUnreadable(fault)}");
        }
    }

    private double?[] Margins(ResultRow result, ICollection<string> notes)
    {
        if (result.MarginsStatus is null)
        {
            throw new ExportException("no structure is written, because it has no margins; solve it with 'sidechainlr run --margins'");
        }

        // Left empty, a margin that was never reached would be coloured as the most certain.
        IReadOnlyList<PositionRow> positions = Positions(result, rank: 0);
        if (positions.Count(position => !position.HasMargin) is > 0 and int missing)
        {
            notes.Add($"the solve stopped before {missing} of its {positions.Count} margins; those residues get a B-factor of 0");
        }

        return [.. positions.Select(position => position.HasMargin ? position.Margin : 0)];
    }

    private IReadOnlyList<PositionRow> Positions(ResultRow result, int rank) =>
        FromStore(() => ResultDetails.Positions(connection, result.ResultId, rank));

    private T FromStore<T>(Func<T> read)
    {
        lock (_gate)
        {
            return read();
        }
    }
}
