namespace SidechainLR.Pipeline.Cluster;

/// <summary>One call of <c>sbatch</c>.</summary>
/// <param name="File">The script's name in the submission's folder.</param>
/// <param name="Options">In order; a later one wins. All go on the command line, where no SBATCH_ variable overrides them.</param>
/// <param name="Commands">The script's lines.</param>
internal sealed record BatchJob(string File, IReadOnlyList<string> Options, IReadOnlyList<string> Commands)
{
    /// <summary>The options that need no quoting are directives as well, so that the script says what it asks for.</summary>
    public string Script =>
        string.Join('\n', ["#!/bin/sh", .. Options.Where(Shell.IsPlain).Select(option => $"#SBATCH {option}"), "", .. Commands, ""]);
}
