using SidechainLR.Pipeline.Tests.Support;

namespace SidechainLR.Pipeline.Tests.OneFile;

/// <summary>Runs each file of <c>tests/python</c> against the package's source and the executable under test.</summary>
public sealed class PythonTests : IDisposable
{
    private static readonly string Folder = Path.Combine(TestData.Repository, "tests", "python");

    private readonly Workspace _here = new();

    public static TheoryData<string> Modules => [.. Directory.GetFiles(Folder, "test_*.py").Select(path => Path.GetFileName(path))];

    public void Dispose() => _here.Dispose();

    [SkippableTheory]
    [MemberData(nameof(Modules))]
    public void The_Python_package_passes(string module)
    {
        // The system's own Python is the one that has the system's NumPy and pandas.
        Skip.If(OperatingSystem.IsWindows(), "the package is for Linux and macOS");
        string python = File.Exists("/usr/bin/python3") ? "/usr/bin/python3" : Programs.Require("python3");
        string[] environment = [$"PYTHONPATH={Path.Combine(TestData.Repository, "python")}", $"SIDECHAINLR_EXE={Workspace.Executable}"];

        Finished tests = _here.StartProgram("env", [.. environment, python, "-B", "-m", "unittest", "discover", Folder, module]).Wait();

        Assert.True(tests.ExitCode == 0, tests.Error);
        Assert.Matches(@"Ran [1-9]\d* test", tests.Error);
        Skip.If(tests.Error.Contains("skipped", StringComparison.Ordinal), "NumPy or pandas is not installed");
    }
}
