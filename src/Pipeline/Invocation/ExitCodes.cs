namespace SidechainLR.Pipeline.Invocation;

internal static class ExitCodes
{
    public const int Success = 0;

    /// <summary>Some target failed, is unknown or does not verify.</summary>
    public const int TargetFailed = 1;

    /// <summary>The call, the settings, the store or the output folder is at fault.</summary>
    public const int Fault = 2;

    public const int Interrupted = 130;
    public const int Terminated = 143;
}
