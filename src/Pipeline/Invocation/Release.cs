using System.Reflection;

namespace SidechainLR.Pipeline.Invocation;

/// <summary>Which build this is.</summary>
internal static class Release
{
    /// <summary>The version and, if it was built in a git checkout, "+" and the commit.</summary>
    public static string Full { get; } =
        typeof(Release).Assembly.GetCustomAttribute<AssemblyInformationalVersionAttribute>()!.InformationalVersion;

    public static string Version => Full.Split('+', 2)[0];

    public static string? Commit => Full.Split('+', 2) is [_, string commit] ? commit : null;
}
