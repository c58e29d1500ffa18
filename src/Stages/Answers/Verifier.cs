using System.Globalization;
using SidechainLR.Solver;
using SidechainLR.Stages.Budgets;
using SidechainLR.Stages.Files;
using SidechainLR.Stages.Parts;
using SidechainLR.Stages.Targets;
using SidechainLR.Store;
using SidechainLR.Store.Queries;

namespace SidechainLR.Stages.Answers;

internal enum Agreement
{
    Agrees,

    /// <summary>All agrees that can be checked: the energies of a structure came from a model that this release no longer has.</summary>
    AgreesInPart,

    /// <summary>The file was deleted, which is no fault of the store.</summary>
    Gone,
    Mismatch,
}

/// <summary>Checks a stored answer against its input, without solving.</summary>
internal static class Verifier
{
    // Energies are compensated sums of the same doubles, but a structure's terms may round otherwise on another processor.
    private const double RelativeTolerance = 1e-9;
    private const double StructureTolerance = 1e-5;

    private const string SolveAgain = "; 'sidechainlr run' solves it again";
    private const string OtherModel = "the input, the side chains and the bound agree, but the energy came from another release's model";

    /// <summary>Returns the agreement and, unless the answer agrees, its cause.</summary>
    public static (Agreement Agreement, string Cause) Check(ResultRow result, StoredAnswer stored, SharedInput shared, MemoryBudget memory)
    {
        (AnswerRow answer, IEnumerable<StoredAssignment> assignments) = stored;
        try
        {
            var settings = AnswerSettings.FromJson(answer.Settings);
            Target target = StoredTarget.Of(result, answer, shared, memory);
            (ParsedInput input, MemoryBudget.Lease lease) =
                new BudgetedReader(settings.Packing, memory).Parse(target, shared, CancellationToken.None);
            using MemoryBudget.Lease held = lease;
            bool isCurrent = input.Fingerprint.KeyUnder(settings) == answer.Key;
            bool hasEnergies = isCurrent || input.Structure is null;
            string? cause = Change(input.Fingerprint, answer)
                ?? (hasEnergies ? Disagreement(input.WithEnergies(), answer, assignments) : Disorder(answer, assignments))
                ?? Misfit(input, stored)
                ?? Contradiction(answer, settings.Solver.Tolerance);
            return cause is not null ? (Agreement.Mismatch, isCurrent ? cause : cause + SolveAgain)
                : hasEnergies ? (Agreement.Agrees, "")
                : (Agreement.AgreesInPart, OtherModel + SolveAgain);
        }
        catch (Exception fault) when (FileFaults.IsAbsence(fault))
        {
            return (Agreement.Gone, "the file is gone");
        }
        catch (Exception fault) when (fault is OverBudgetException || FileFaults.IsFileFault(fault))
        {
            return (Agreement.Mismatch, $"cannot be read: {FileFaults.Describe(fault)}");
        }
        catch (ContentException fault)
        {
            return (Agreement.Mismatch, $"no longer reads as it did: {fault.Message}");
        }
    }

    /// <summary>How the input differs from what was solved; null if it does not.</summary>
    public static string? Change(Fingerprint now, AnswerRow answer) =>
        now.ContentHash != answer.ContentHash ? "the file has changed since it was solved"
        : now.SequenceHash != answer.SequenceHash ? "its sequence file has changed since it was solved"
        : null;

    /// <summary>The first assignment to which the input gives another energy; null if there is none.</summary>
    private static string? Disagreement(LoadedInput input, AnswerRow answer, IEnumerable<StoredAssignment> assignments)
    {
        EnergySet energies = input.Named.Energies;
        double tolerance = input.Packing is null ? RelativeTolerance : StructureTolerance;
        bool hasBest = false;
        foreach (StoredAssignment assignment in assignments)
        {
            int[] rotamers = assignment.Rotamers;
            if (rotamers.Length != energies.PositionCount
                || rotamers.Where((rotamer, i) => (uint)rotamer >= energies.RotamerCount(i)).Any())
            {
                return $"the assignment of rank {assignment.Rank} does not fit the input's positions and rotamers";
            }

            double actual = energies.EnergyOf(rotamers);
            hasBest |= assignment.Rank == 0;
            foreach (double stored in assignment.Rank == 0 ? [answer.Energy ?? double.NaN, assignment.Energy] : new[] { assignment.Energy })
            {
                if (!(Math.Abs(actual - stored) <= tolerance * Math.Max(1, Math.Abs(stored))))
                {
                    string found = double.IsFinite(actual) ? $"gives {Text(answer.Sign * actual)}" : "forbids that assignment";
                    return $"rank {assignment.Rank} is stored with energy {Text(answer.Sign * stored)}, but the input {found}";
                }
            }
        }

        bool needsBest = answer.Status is Statuses.Optimal or Statuses.Feasible;
        return needsBest && !hasBest ? $"it is stored as {answer.Status}, but has no assignment" : null;
    }

    // What can be said of energies that cannot be recomputed.
    private static string? Disorder(AnswerRow answer, IEnumerable<StoredAssignment> assignments)
    {
        double[] energies = [.. assignments.Select(assignment => assignment.Energy)];
        double rounding = RelativeTolerance * Math.Max(1, Math.Abs(answer.Energy ?? 0));
        bool startsAtBest =
            energies is [double best, ..] ? Math.Abs(best - (answer.Energy ?? double.NaN)) <= rounding : answer.Energy is null;
        return !startsAtBest ? "its energy is not that of its best assignment"
            : energies.Zip(energies.Skip(1)).Any(pair => pair.Second < pair.First - rounding) ? "its ranks are out of order"
            : null;
    }

    /// <summary>Why the stored side chains cannot be put on the input; null if they can.</summary>
    private static string? Misfit(ParsedInput input, StoredAnswer stored)
    {
        try
        {
            if (stored.Models is { } models)
            {
                var restored = new RestoredAnswer(input, models);
                foreach (StoredAssignment assignment in stored.Assignments.Take(AnswerFactory.ModelledRanks))
                {
                    restored.Model(assignment.Rank);
                }
            }

            return null;
        }
        catch (InvalidDataException fault)
        {
            return fault.Message;
        }
    }

    private static string? Contradiction(AnswerRow answer, double tolerance)
    {
        double? gap = answer.Energy - answer.LowerBound;
        double rounding = RelativeTolerance * Math.Max(1, Math.Abs(answer.Energy ?? 0));
        return gap < -rounding ? "its bound lies beyond its energy"
            : answer.Status == Statuses.Optimal && !(gap <= tolerance + rounding) ? "it is stored as optimal, but its gap is open"
            : null;
    }

    private static string Text(double energy) => energy.ToString("G12", CultureInfo.InvariantCulture);
}
