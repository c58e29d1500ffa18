namespace SidechainLR.Solver;

internal static class Tune
{
    public const int NodeChallengers = 2, RootChallengers = 4, NodeSweeps = 3, RootSweeps = 3, DivePasses = 200;
    public const double NodeShrink = 0.9, NodeGain = 0.1, RootShrink = 0.97, RootGain = 0.01;

    public const double MarginStall = 0.97, Tournament = 2, PatchGrowth = 1.04, PatchShare = 0.5;
    public const int Candidates = 20, PatchPasses = 100;

    [System.Diagnostics.Conditional("TUNE")]
    public static void Log(string line) => _ = line;
}
