namespace SidechainLR.Tests;

/// <summary>Finds the checkout, and the reference data that lies beside it.</summary>
internal static class TestData
{
    public static string Repository { get; } = FindRepository();

    /// <summary>A path under the reference data. Skips the calling <c>SkippableFact</c> where that is absent.</summary>
    public static string Shared(string relative)
    {
        string path = Path.GetFullPath(Path.Combine(Repository, "..", "shared", relative));
        Skip.IfNot(Path.Exists(path), $"../shared/{relative} is absent");
        return path;
    }

    private static string FindRepository()
    {
        var folder = new DirectoryInfo(AppContext.BaseDirectory);
        while (!File.Exists(Path.Combine(folder.FullName, "SidechainLR.sln")))
        {
            folder = folder.Parent ?? throw new InvalidOperationException("The tests must run inside the checkout.");
        }

        return folder.FullName;
    }
}
