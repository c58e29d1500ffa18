using SidechainLR.Pipeline.Tests.Support;

namespace SidechainLR.Pipeline.Tests.Promises;

/// <summary>The build of release 1.0 that SIDECHAINLR_RELEASED names. <c>.ci/run</c> makes it from the history.</summary>
internal static class ReleasedBuild
{
    /// <summary>Runs it. Skips the calling <c>SkippableFact</c> where there is none.</summary>
    public static Finished Released(this Workspace here, params string[] arguments) => here.StartReleased(arguments).Wait();

    public static Started StartReleased(this Workspace here, params string[] arguments)
    {
        string? program = Environment.GetEnvironmentVariable("SIDECHAINLR_RELEASED");
        Skip.If(string.IsNullOrEmpty(program), "SIDECHAINLR_RELEASED names no build of release 1.0");
        return here.StartProgram(program, arguments);
    }
}
