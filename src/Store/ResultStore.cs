using Dapper;
using Microsoft.Data.Sqlite;
using SidechainLR.Store.Disk;

namespace SidechainLR.Store;

/// <summary>The one connection through which a run writes. Each method is one transaction, and may be called from any thread.</summary>
internal sealed class ResultStore : IDisposable
{
    private const string SaveRun = """
        INSERT OR REPLACE INTO run VALUES (
            @Id, @Uid, @State, @StartedAt, @FinishedAt, @Release, @CommitId, @Host, @Pid, @Arguments, @Shard,
            @Targets, @Solved, @Reused, @Failed, @Skipped, @ExitCode, @Notes)
        """;

    private const string SaveInput = """
        INSERT INTO input (path, part, parts, part_name, target, answer_id, seen_run_id, reason, warnings, sequence_path)
        VALUES (@Path, @Part, @Parts, @PartName, @Target, @AnswerId, @RunId, @Reason, @Warnings, @SequencePath)
        ON CONFLICT (path, part) DO UPDATE SET parts = @Parts, part_name = @PartName, target = @Target, answer_id = @AnswerId,
            seen_run_id = @RunId, reason = @Reason, warnings = @Warnings, sequence_path = @SequencePath
        """;

    private readonly Lock _gate = new();
    private readonly SqliteConnection _connection;
    private readonly string _path;
    private readonly TimeSpan _lockWait;
    private readonly bool _onNetwork;
    private readonly AnswerWriter _answers;

    // The answer that holds each target's latest checkpoint of this run.
    private readonly Dictionary<string, long> _checkpoints = [];

    /// <summary>Opens the store, creating or upgrading it as needed.</summary>
    /// <exception cref="StoreException">It cannot be used.</exception>
    public ResultStore(StoreLock held, TimeSpan lockWait)
    {
        _path = held.StorePath;
        _lockWait = lockWait;
        _onNetwork = FileSystemFacts.IsOnNetwork(Path.GetDirectoryName(_path)!);
        _connection = StoreRetry.Run(_path, lockWait, () => StoreConnection.OpenForWriting(_path, _onNetwork));
        _answers = new AnswerWriter(_connection, _path);
    }

    /// <summary>Records the start of a run and gives it its id.</summary>
    /// <param name="run">The new run.</param>
    /// <param name="leftActive">What the <see cref="ActiveTargetLog"/> of the run before still held.</param>
    public void Begin(RunRow run, IReadOnlyList<ActiveTarget> leftActive) => Write(durable: false, _lockWait, transaction =>
    {
        // This process holds the lock, so no other run is alive. Marking it in the same commit counts each crash once.
        if (_connection.Execute("UPDATE run SET state = 'died' WHERE state = 'running'", transaction: transaction) > 0)
        {
            _connection.Execute(
                "INSERT INTO suspect VALUES (@Path, 1) ON CONFLICT DO UPDATE SET deaths = deaths + 1", leftActive, transaction);
        }

        run.Id = _connection.ExecuteScalar<long>("SELECT coalesce(max(id), 0) + 1 FROM run", transaction: transaction);
        _connection.Execute(SaveRun, run, transaction);
    });

    /// <summary>Stores updates together with the run's own row: all of it, or nothing.</summary>
    /// <param name="run">The run's row as it stands.</param>
    /// <param name="updates">In the order in which they came about.</param>
    /// <param name="onCore">Runs the inserts, which need a core. Waiting for a lock or for the disk needs none.</param>
    public void Save(RunRow run, IReadOnlyList<StoreUpdate> updates, Action<Action>? onCore = null)
    {
        // Of a target's checkpoints and its final answer in one batch, only the last matters.
        List<StoreUpdate> latest = [.. updates.Reverse().DistinctBy(update => update.Label).Reverse()];
        lock (_gate)
        {
            onCore ??= work => work();
            Write(durable: true, _lockWait, transaction => onCore(() =>
            {
                SaveAnswers(run.Id, latest, transaction);
                SaveInputs(run.Id, latest, transaction);
                _connection.Execute(SaveRun, run, transaction);
            }));

            foreach (StoreUpdate update in latest.Where(update => update.IsCheckpoint))
            {
                _checkpoints[update.Label] = update.AnswerId;
            }
        }
    }

    /// <summary>Records a file of <c>--out</c> that holds the answers of several parts, under the latest of those.</summary>
    public void SaveOutput(OutputFile output, long answerId) => Write(durable: false, _lockWait, transaction => _connection.Execute(
        "INSERT OR REPLACE INTO output VALUES (@Path, @answerId, @ContentHash)", new { output.Path, answerId, output.ContentHash },
        transaction));

    /// <summary>Records the end of a run.</summary>
    /// <param name="run">Its final row.</param>
    /// <param name="patiently">False after a fault of the store, which is not waited out a second time.</param>
    public void End(RunRow run, bool patiently) =>
        Write(durable: false, patiently ? _lockWait : TimeSpan.Zero, transaction => _connection.Execute(SaveRun, run, transaction));

    /// <summary>Reads through the writer's connection.</summary>
    public T Read<T>(Func<SqliteConnection, T> read)
    {
        lock (_gate)
        {
            return StoreRetry.Run(_path, _lockWait, () => read(_connection));
        }
    }

    public void Dispose()
    {
        lock (_gate)
        {
            _answers.Dispose();
            _connection.Dispose();
        }
    }

    private void SaveAnswers(long runId, List<StoreUpdate> updates, SqliteTransaction transaction)
    {
        long firstNewId = _connection.ExecuteScalar<long>("SELECT coalesce(max(id), 0) + 1 FROM answer", transaction: transaction);
        long nextId = firstNewId;
        var answers = new List<Answer>();
        foreach (StoreUpdate update in updates)
        {
            if (update.Fresh is { } answer)
            {
                // A checkpoint outlives a failure that follows it, so that the next run can continue from it.
                bool replaces = _checkpoints.TryGetValue(update.Label, out long checkpoint) && answer.Row.Status != Statuses.Failed;
                answer.Row.Id = replaces ? checkpoint : nextId++;
                answer.Row.Uid = StoreText.NewUid();
                answer.Row.RunId = runId;
                answers.Add(answer);
            }
        }

        _answers.Write(answers, firstNewId, transaction);
    }

    private void SaveInputs(long runId, List<StoreUpdate> updates, SqliteTransaction transaction)
    {
        List<InputChange> Rows(Func<StoreUpdate, bool> wanted) =>
            [.. updates.Where(wanted).Select(update => new InputChange(update, runId))];

        _connection.Execute(
            "UPDATE OR IGNORE input SET path = @Path, target = @Target WHERE path = @MovedFrom",
            Rows(o => o.MovedFrom is not null),
            transaction);
        using var statements = new StoreStatements(_connection, _path);
        foreach (StoreUpdate update in updates.Where(update => update.RetiresParts).DistinctBy(update => update.Path))
        {
            Part.KeepOnly(statements, update.Path, update.Part.Count);
        }

        _connection.Execute(SaveInput, Rows(_ => true), transaction);
        _connection.Execute(
            "INSERT OR REPLACE INTO history SELECT id, @RunId, answer_id, reason, "
            + "@MovedFrom FROM input WHERE path = @Path AND part = @Part",
            Rows(o => o.Reason != Reasons.Unchanged),
            transaction);
        _connection.Execute(
            "INSERT OR REPLACE INTO output VALUES (@OutputPath, @AnswerId, @OutputHash)", Rows(o => o.Output is not null), transaction);
        if (_connection.ExecuteScalar<bool>("SELECT EXISTS (SELECT 1 FROM suspect)", transaction: transaction))
        {
            _connection.Execute("DELETE FROM suspect WHERE path = @Label", Rows(o => !o.IsCheckpoint), transaction);
        }
    }

    // A commit that holds no answer is synced by the next one that does, or by closing the store.
    private void Write(bool durable, TimeSpan lockWait, Action<SqliteTransaction> work)
    {
        lock (_gate)
        {
            StoreRetry.Run(_path, lockWait, () =>
            {
                _connection.SyncCommits(durable, _onNetwork);
                using SqliteTransaction transaction = _connection.BeginTransaction();
                work(transaction);
                transaction.Commit();
                return true;
            });
        }
    }

    /// <summary>An update as SQL parameters.</summary>
    internal sealed class InputChange(StoreUpdate update, long runId)
    {
        public string Path => update.Path;

        public int Part => update.Part.Number;

        public int Parts => update.Part.Count;

        public string? PartName => update.Part.Name;

        public string Label => update.Label;

        public string? SequencePath => update.SequencePath;

        public string Target => update.Target;

        public string? MovedFrom => update.MovedFrom;

        public long AnswerId => update.AnswerId;

        public long RunId => runId;

        public string Reason => update.Reason;

        public string? Warnings { get; } = StoreText.List(update.Warnings);

        public string? OutputPath => update.Output?.Path;

        public string? OutputHash => update.Output?.ContentHash;
    }
}
