using System.ComponentModel;
using System.Diagnostics;
using SidechainLR.Pipeline.Invocation;
using SidechainLR.Pipeline.Terminal;

namespace SidechainLR.Pipeline.Cluster;

/// <summary>A submitted job. Slurm names the cluster only where there are several.</summary>
internal sealed record JobId(string Number, string? Cluster)
{
    public string[] ClusterOption => Cluster is null ? [] : [$"--clusters={Cluster}"];
}

/// <summary>Calls Slurm's commands, with no shell in between.</summary>
internal static class Slurm
{
    public static string[] SubmitCall(BatchJob job, SubmissionFolder submission) =>
        ["sbatch", "--parsable", .. job.Options, Path.Combine(submission.Folder, job.File)];

    /// <exception cref="UsageException">Slurm is not installed.</exception>
    public static void Require()
    {
        string[] folders = Environment.GetEnvironmentVariable("PATH")?.Split(Path.PathSeparator) ?? [];
        if (!folders.Any(folder => File.Exists(Path.Combine(folder, "sbatch"))))
        {
            throw new UsageException(
                "Slurm is not available here: sbatch is not on the PATH. Submit from a cluster's login node, "
                + "or solve on this machine with 'sidechainlr run'. --dry-run prints the scripts without Slurm.");
        }
    }

    /// <exception cref="UsageException">Slurm refused the job.</exception>
    public static JobId Submit(BatchJob job, SubmissionFolder submission, Streams streams)
    {
        (int code, string output, string[] messages) = Call(SubmitCall(job, submission));

        // A site's wrapper may print more than "id" or "id;cluster".
        string[]? id =
            Lines(output).Select(line => line.Split(';')).LastOrDefault(parts => parts[0].Length > 0 && parts[0].All(char.IsAsciiDigit));
        if (code != 0 || id is null)
        {
            throw new UsageException(
                $"Slurm did not take the job {job.File}: {string.Join("; ", messages.Length > 0 ? messages : Lines(output))}");
        }

        streams.Say(messages);
        return new JobId(id[0], id.ElementAtOrDefault(1));
    }

    public static void Cancel(JobId job) => Call(["scancel", .. job.ClusterOption, job.Number]);

    /// <summary>Whether a job is known to have ended. It is not, while the controller cannot be reached.</summary>
    /// <remarks>It asks by name, since an id that the controller has forgotten is an error like any other.</remarks>
    public static bool HasEnded(JobId job, string name) =>
        Call(["squeue", .. job.ClusterOption, "--all", "--noheader", $"--name={name}", "--format=%i"]) is (0, string listed, _)
        && !Lines(listed).Contains(job.Number);

    private static string[] Lines(string text) => text.Split('\n', StringSplitOptions.RemoveEmptyEntries | StringSplitOptions.TrimEntries);

    private static (int Code, string Output, string[] Messages) Call(string[] words)
    {
        var start = new ProcessStartInfo(words[0], words[1..]) { RedirectStandardOutput = true, RedirectStandardError = true };

        // A user's standing filters would hide our jobs, and SBATCH_WAIT would hold up the next one.
        // A job inherits the environment, and Slurm sets only those of its variables that apply: the rest would describe the job
        // from which we are called.
        static bool IsUnwanted(string key) => key is "SBATCH_WAIT" or "SBATCH_ARRAY_INX"
            || key.Split('_') is ["SQUEUE" or "SCANCEL", ..] or ["SLURM", "MEM" or "CPUS" or "NTASKS" or "NPROCS" or "ARRAY", ..];
        foreach (string variable in start.Environment.Keys.Where(IsUnwanted).ToList())
        {
            start.Environment.Remove(variable);
        }

        try
        {
            using Process process = Process.Start(start)!;
            Task<string> messages = process.StandardError.ReadToEndAsync();
            string output = process.StandardOutput.ReadToEnd();
            process.WaitForExit();
            return (process.ExitCode, output, Lines(messages.Result));
        }
        catch (Win32Exception fault)
        {
            return (-1, "", [fault.Message]);
        }
    }
}
