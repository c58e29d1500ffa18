using System.Diagnostics;
using System.Globalization;
using Microsoft.Data.Sqlite;

namespace SidechainLR.Pipeline.Tests.Support;

/// <summary>A scratch folder in which the real executable runs: the one just built, or the one that SIDECHAINLR_EXE names.</summary>
internal sealed class Workspace : IDisposable
{
    private readonly ScratchFolder _folder = new();

    public static string Executable { get; } = Environment.GetEnvironmentVariable("SIDECHAINLR_EXE") is { Length: > 0 } native
        ? Path.GetFullPath(native, TestData.Repository)
        : Path.Combine(AppContext.BaseDirectory, OperatingSystem.IsWindows() ? "sidechainlr.exe" : "sidechainlr");

    public static bool IsNative { get; } = !File.Exists(Path.ChangeExtension(Executable, ".dll"));

    public string Root => _folder.Root;

    public string this[string relative] => _folder[relative];

    public string Write(string relative, string text) => _folder.Write(relative, text);

    public Started Start(params string[] arguments) => StartProgram(Executable, arguments);

    public Finished Run(params string[] arguments) => Start(arguments).Wait();

    /// <summary>Runs the executable and requires an exit code.</summary>
    public Finished Expect(int exitCode, params string[] arguments) => Run(arguments).Expect(exitCode);

    public Started StartProgram(string program, IEnumerable<string> arguments, string? user = null)
    {
        var start = new ProcessStartInfo(program, arguments)
        {
            WorkingDirectory = Root,
            RedirectStandardOutput = true,
            RedirectStandardError = true,
        };
        start.UserName = user;

        // The launcher must find the runtime wherever the SDK was unpacked.
        start.Environment.TryAdd(
            "DOTNET_ROOT", Path.GetFullPath(Path.Combine(Path.GetDirectoryName(typeof(object).Assembly.Location)!, "../../..")));
        return new Started(Process.Start(start)!);
    }

    /// <summary>Runs a shell script with the executable as $0.</summary>
    public Finished Shell(string script)
    {
        Skip.If(OperatingSystem.IsWindows(), "needs a POSIX shell");
        return StartProgram("/bin/sh", ["-c", script, Executable]).Wait();
    }

    /// <summary>A plain SQLite connection, as any other program would open.</summary>
    public SqliteConnection Connect(string store = "results.db")
    {
        var connection = new SqliteConnection(new SqliteConnectionStringBuilder { DataSource = this[store], Pooling = false }.ToString());
        connection.Open();
        return connection;
    }

    /// <summary>Each row with its cells joined by "|"; NULL is empty.</summary>
    public List<string> Rows(string sql, string store = "results.db")
    {
        using SqliteConnection connection = Connect(store);
        using SqliteCommand command = connection.CreateCommand();
        command.CommandText = sql;
        using SqliteDataReader reader = command.ExecuteReader();
        var rows = new List<string>();
        while (reader.Read())
        {
            rows.Add(string.Join('|', Enumerable.Range(0, reader.FieldCount)
                .Select(i => Convert.ToString(reader.GetValue(i), CultureInfo.InvariantCulture))));
        }

        return rows;
    }

    public string Row(string sql, string store = "results.db") => Assert.Single(Rows(sql, store));

    public double Number(string sql, string store = "results.db") => double.Parse(Row(sql, store), CultureInfo.InvariantCulture);

    /// <summary>Waits until a query on a store that is being written returns a row.</summary>
    public void AwaitRow(string sql) => Await(() =>
        File.Exists(this["results.db"]) && Rows("SELECT 1 FROM sqlite_master WHERE name = 'results'").Count > 0 && Rows(sql).Count > 0);

    public static void Await(Func<bool> condition)
    {
        var clock = Stopwatch.StartNew();
        while (!condition())
        {
            Assert.True(clock.Elapsed < Started.Patience, "The awaited state never came.");
            Thread.Sleep(20);
        }
    }

    public void Dispose() => _folder.Dispose();
}
