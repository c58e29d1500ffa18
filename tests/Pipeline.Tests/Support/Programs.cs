namespace SidechainLR.Pipeline.Tests.Support;

internal static class Programs
{
    /// <summary>The first of these programs that is on the PATH. Skips the calling <c>SkippableFact</c> where there is none.</summary>
    public static string Require(params string[] names)
    {
        string[] folders = Environment.GetEnvironmentVariable("PATH")?.Split(Path.PathSeparator) ?? [];
        string? found = names.SelectMany(name => folders.Select(folder => Path.Combine(folder, name))).FirstOrDefault(File.Exists);
        Skip.If(found is null, $"{names[0]} is not installed");
        return found;
    }
}
