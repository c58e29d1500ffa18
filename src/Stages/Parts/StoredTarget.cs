using SidechainLR.Formats.Inputs;
using SidechainLR.Packing.Sequences;
using SidechainLR.Stages.Budgets;
using SidechainLR.Stages.Targets;
using SidechainLR.Store;
using SidechainLR.Store.Queries;

namespace SidechainLR.Stages.Parts;

/// <summary>Finds, in the files as they are now, what a row of the store was solved from.</summary>
internal static class StoredTarget
{
    /// <summary>Rows that are equal in this may have one <see cref="SharedInput"/>.</summary>
    public static (string, string?, string) InputOf(ResultRow result) => (result.Path, result.SequencePath, result.Settings);

    /// <summary>A design is found by its content, so it may have moved within its file.</summary>
    public static Target Of(ResultRow result, AnswerRow answer, SharedInput shared, MemoryBudget memory)
    {
        Target file = Target.Named(result.Path, answer.Size) with { SequencePath = result.SequencePath };
        if (result.Part is null && answer.SequenceHash is null)
        {
            return file;
        }

        var splitter = new Splitter(AnswerSettings.FromJson(answer.Settings).Packing, memory);
        IReadOnlyList<Target> parts = shared.Parts(() => splitter.Split(file, wantsModels: true, CancellationToken.None));
        int index = (result.Part ?? 1) - 1;
        if (parts[0].Model is not null)
        {
            return parts.ElementAtOrDefault(index) ?? file;
        }

        bool IsSolved(Design? design) =>
            design is not null && (design.Hash == answer.SequenceHash || design.FormerHashes.Contains(answer.SequenceHash));
        Target? found = IsSolved(parts.ElementAtOrDefault(index)?.Design)
            ? parts[index]
            : parts.FirstOrDefault(part => IsSolved(part.Design));
        return found is not null ? found with { Design = found.Design! with { Hash = answer.SequenceHash! } }
            : parts.Count == 1 ? file
            : file with { SequenceFault = new InputException(parts[0].Design!.FileName, null, "the design that was packed is not in it") };
    }
}
