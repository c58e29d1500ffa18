using System.Diagnostics;
using Dapper;
using Microsoft.Data.Sqlite;
using SidechainLR.Store.Disk;
using SidechainLR.Store.Queries;

namespace SidechainLR.Store.Merging;

/// <summary>Adds other stores to one. It commits between answers, so a kill leaves whole ones, and a repeat adds the rest.</summary>
internal sealed class StoreMerger : IDisposable
{
    private static readonly TimeSpan CommitInterval = TimeSpan.FromSeconds(1);

    private readonly string _path;
    private readonly TimeSpan _lockWait;
    private readonly CancellationToken _cancellation;
    private readonly SqliteConnection _connection;
    private long _begun;

    /// <summary>Opens the destination, creating or upgrading it as needed.</summary>
    /// <exception cref="StoreException">It cannot be used.</exception>
    public StoreMerger(StoreLock held, TimeSpan lockWait, CancellationToken cancellation)
    {
        _path = held.StorePath;
        _lockWait = lockWait;
        _cancellation = cancellation;
        bool onNetwork = FileSystemFacts.IsOnNetwork(Path.GetDirectoryName(_path)!);
        _connection = StoreRetry.Run(_path, lockWait, () => StoreConnection.OpenForWriting(_path, onNetwork));

        // Durable, because a source may be deleted once it is merged.
        _connection.SyncCommits(durable: true, onNetwork);
    }

    /// <summary>Adds all of a store that nothing is writing to, and returns how many answers were new.</summary>
    /// <exception cref="StoreException">One of the two stores cannot be used.</exception>
    /// <exception cref="OperationCanceledException">It was interrupted; what it had added stays.</exception>
    public int Add(string source) => Carry(source, (from, transfer) =>
    {
        ForEach(from["SELECT id FROM run ORDER BY id"].Rows(), row => transfer.Run(row.Number(0)));
        ForEach(from["SELECT id FROM answer ORDER BY id"].Rows(), row => transfer.Answer(row.Number(0)));
        ForEach(from["SELECT id FROM input ORDER BY id"].Rows(), row => transfer.Input(row.Number(0), withHistory: true));
        ForEach(from["SELECT path, answer_id FROM output"].Rows(), row => transfer.Output(row.Text(0)!, row.Number(1)));
        ForEach(from["SELECT path FROM suspect"].Rows(), row => transfer.Suspect(row.Text(0)!, uncounted: 0));
        if (from["SELECT 1 FROM run WHERE state = 'running'"].Run() is not null)
        {
            foreach (ActiveTarget active in ActiveTargetLog.Read(source))
            {
                transfer.Suspect(active.Path, uncounted: 1);
            }
        }
    });

    /// <summary>Adds what a store holds about some targets, and returns how many answers were new.</summary>
    public int Add(string source, Excerpt excerpt) => Carry(source, (from, transfer) =>
    {
        var answers = new SortedSet<long>(excerpt.Answers(from));
        List<(long Id, long AnswerId)> inputs = excerpt.Inputs(from);
        answers.UnionWith(inputs.Select(input => input.AnswerId));
        ForEach(answers, transfer.Answer);
        ForEach(inputs, input => transfer.Input(input.Id, withHistory: false));
        ForEach(excerpt.Outputs(from, answers), output => transfer.Output(output.Path, output.AnswerId));
        ForEach(excerpt.Suspects(from), path => transfer.Suspect(path, uncounted: 0));
    });

    /// <summary>The number of inputs with each status.</summary>
    public Dictionary<string, int> Counts() => StoreRetry.Run(_path, _lockWait, () => _connection
        .Query<StoreStatus.Tally>("SELECT status, count(*) AS Count FROM results GROUP BY status")
        .ToDictionary(tally => tally.Status, tally => tally.Count));

    /// <summary>The runs whose arguments contain a word, in the order of their starts.</summary>
    public List<RunRow> RunsCalledWith(string word) => StoreRetry.Run(_path, _lockWait, () => _connection
        .Query<RunRow>("SELECT * FROM run WHERE instr(arguments, @word) ORDER BY started_at", new { word }).AsList());

    public void Dispose() => _connection.Dispose();

    private int Carry(string source, Action<StoreStatements, Transfer> work)
    {
        using SqliteConnection reading = StoreConnection.OpenForReading(source);

        // The first read takes the snapshot that all the others see.
        reading.ExecuteScript("BEGIN");
        StoreRetry.Run(source, _lockWait, () => reading.ExecuteScalar<int>("SELECT count(*) FROM suspect"));
        Execute("BEGIN IMMEDIATE");
        try
        {
            Execute(Transfer.Indexes);
            using var from = new StoreStatements(reading, source);
            using var to = new StoreStatements(_connection, _path);
            var transfer = new Transfer(from, to);
            _begun = Stopwatch.GetTimestamp();
            work(from, transfer);
            Execute("COMMIT");
            return transfer.AnswersAdded;
        }
        finally
        {
            // This fails, harmlessly, where no transaction is left open.
            _ = SQLitePCL.raw.sqlite3_exec(_connection.Handle, "ROLLBACK");
        }
    }

    private void ForEach<T>(IEnumerable<T> items, Action<T> carry)
    {
        foreach (T item in items)
        {
            if (_cancellation.IsCancellationRequested || Stopwatch.GetElapsedTime(_begun) > CommitInterval)
            {
                Execute("COMMIT");
                _cancellation.ThrowIfCancellationRequested();
                Execute("BEGIN IMMEDIATE");
                _begun = Stopwatch.GetTimestamp();
            }

            carry(item);
        }
    }

    // A full disk, an I/O error, a lack of memory and even a busy store may make SQLite roll the transaction back.
    // What was to run inside it must then not be repeated, and the first fault is the one to report.
    private void Execute(string script)
    {
        bool IsInTransaction() => SQLitePCL.raw.sqlite3_get_autocommit(_connection.Handle) == 0;
        bool RunScript()
        {
            _connection.ExecuteScript(script);
            return true;
        }

        bool wasInTransaction = IsInTransaction();
        StoreRetry.Run(_path, _lockWait, RunScript, isRepeatable: () => IsInTransaction() == wasInTransaction);
    }
}
