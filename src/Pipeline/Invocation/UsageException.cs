namespace SidechainLR.Pipeline.Invocation;

/// <summary>The call or the settings are at fault. The message is for the user, and the exit code is 2.</summary>
internal sealed class UsageException(string message) : Exception(message);
