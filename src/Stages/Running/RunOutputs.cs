using SidechainLR.Stages.Answers;
using SidechainLR.Stages.Files;
using SidechainLR.Stages.Targets;
using SidechainLR.Store;

namespace SidechainLR.Stages.Running;

/// <summary>Writes and removes the files of <c>--out</c>. What goes wrong is a note of the run, and costs no answer.</summary>
internal sealed class RunOutputs(OutputFolder folder, IRunLog log)
{
    /// <summary>Returns null unless a file was written.</summary>
    /// <param name="target">Whose file it is.</param>
    /// <param name="write">Null if the file is current.</param>
    public OutputFile? Write(Target target, Action<Stream>? write)
    {
        try
        {
            if (folder.Objection(target) is not { } objection)
            {
                return write is null ? null : folder.Write(target, write);
            }

            // x.pdb1 may well lie beside x.pdb1.gz.
            bool isSpare = target is { IsNamed: false, Input.IsDerived: true } && folder.IsOutranked(target);
            log.Note($"{target.Label}: {objection}", isSpare ? Severity.Notice : Severity.TargetFault);
        }
        catch (Exception fault) when (FileFaults.IsFileFault(fault) || fault is ArgumentOutOfRangeException)
        {
            log.Note(
                $"{target.Label}: {folder.PathFor(target)} cannot be written: {FileFaults.Describe(fault)}; "
                + "the same command writes it once that is mended",
                Severity.RunFault);
        }

        return null;
    }

    /// <summary>Removes the file of a target that has no assignment now. It would pass for the answer to the present content.</summary>
    public void Withdraw(Target target)
    {
        if (folder.HasOwnFile(target) && Delete(folder.PathFor(target)))
        {
            log.Note($"{target.Label}: has no assignment now, so its earlier {folder.PathFor(target)} was removed", Severity.Notice);
        }
    }

    /// <summary>Removes the files of the designs that a target's file no longer has.</summary>
    public void WithdrawOutdated(Target target)
    {
        if (folder.Outdated(target).Where(Delete).ToList() is [string first, .. var others])
        {
            string files = others.Count == 0 ? $"{first} was" : $"{first} and {others.Count} more were";
            log.Note($"{target.Path}: has other designs now, so its earlier {files} removed", Severity.Notice);
        }
    }

    private bool Delete(string path)
    {
        try
        {
            File.Delete(path);
            return true;
        }
        catch (Exception fault) when (FileFaults.IsFileFault(fault))
        {
            log.Note($"{path} is out of date, and cannot be removed: {FileFaults.Describe(fault)}", Severity.RunFault);
            return false;
        }
    }
}
