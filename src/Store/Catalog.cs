using System.Data.Common;
using Dapper;
using Microsoft.Data.Sqlite;

namespace SidechainLR.Store;

/// <summary>As much of a stored answer as it takes to decide whether it still stands, and to log it.</summary>
internal sealed record KnownAnswer(
    long Id, string? Key, string? ContentHash, string? SequenceHash, long Size, string Status, string? StopReason, string? Failure,
    string? Error, double? TimeLimit, double? Energy, double? Gap, string Settings, string Release, string? Format)
{
    public bool IsProven => Status is Statuses.Optimal or Statuses.Infeasible;

    /// <summary>Has a proof, and all the lists that were asked for.</summary>
    public bool IsFinal => IsProven && StopReason == Stops.Finished;

    public static KnownAnswer Of(AnswerRow row, string release) => new(
        row.Id, row.Key, row.ContentHash, row.SequenceHash, row.Size, row.Status, row.StopReason, row.Failure,
        row.Error, row.TimeLimit, (row.Sign * row.Energy) + 0.0, row.Energy - row.LowerBound, row.Settings, release, row.Format);
}

/// <summary>What a store knew when the run began, and the answers added since. Thread-safe.</summary>
internal sealed class Catalog
{
    private readonly Lock _gate = new();
    private readonly Dictionary<string, KnownAnswer> _byKey = [];
    private readonly Dictionary<(string Path, int Part), KnownAnswer> _byPart = [];
    private readonly Dictionary<string, int> _lastParts = [];
    private readonly Dictionary<string, (long AnswerId, string ContentHash)> _outputs = [];
    private readonly Dictionary<string, int> _crashes = [];
    private readonly HashSet<long> _sizes = [];
    private readonly Dictionary<string, List<string>> _vanishedByContent = [];
    private readonly Dictionary<string, string> _movedFrom = [];
    private ILookup<string?, string>? _pathsByContent;
    private long _lastOldId;

    /// <summary>Reads a store, through a connection for reading or for writing.</summary>
    public static Catalog Load(SqliteConnection connection)
    {
        var catalog = new Catalog();
        var byId = new Dictionary<long, KnownAnswer>();
        foreach (KnownAnswer answer in Answers(connection))
        {
            byId[answer.Id] = answer;
            catalog._sizes.Add(answer.Size);
            catalog._lastOldId = answer.Id;
            catalog.Add(answer);
        }

        foreach (PathRow input in connection.Query<PathRow>(
            "SELECT path, part, answer_id AS Number FROM input ORDER BY path, part", buffered: false))
        {
            if (byId.TryGetValue(input.Number, out KnownAnswer? answer))
            {
                catalog._byPart[(input.Path, input.Part)] = answer;
            }

            if (input.Part > 0)
            {
                catalog._lastParts[input.Path] = input.Part;
            }
        }

        foreach (PathRow output in connection.Query<PathRow>("SELECT path, answer_id AS Number, content_hash FROM output", buffered: false))
        {
            catalog._outputs[output.Path] = (output.Number, output.ContentHash);
        }

        foreach (PathRow suspect in connection.Query<PathRow>("SELECT path, deaths AS Number FROM suspect"))
        {
            catalog._crashes[suspect.Path] = (int)suspect.Number;
        }

        return catalog;
    }

    /// <summary>The answer that a file, or a part of it, had when the run began. Its only answer and its first part are one.</summary>
    public KnownAnswer? ForPath(string path, int part = 0) =>
        _byPart.GetValueOrDefault((path, part)) ?? (part <= 1 ? _byPart.GetValueOrDefault((path, 1 - part)) : null);

    /// <summary>The parts, or 0 for an only answer, that a file had when the run began and lacks if it now has so many.</summary>
    public IEnumerable<int> StaleParts(string path, int count) => Enumerable
        .Range(count + 1, Math.Max(0, _lastParts.GetValueOrDefault(path) - count))
        .Concat(count > 0 ? [0] : [])
        .Where(part => _byPart.ContainsKey((path, part)));

    public bool HasPath(string path) => _byPart.ContainsKey((path, 0)) || _lastParts.ContainsKey(path);

    /// <summary>The best answer to a question: a final one, else the latest. Never a failure.</summary>
    public KnownAnswer? ForKey(string key)
    {
        lock (_gate)
        {
            return _byKey.GetValueOrDefault(key);
        }
    }

    /// <summary>If not, no earlier answer can be to a file of this size, whatever its content.</summary>
    public bool HasSize(long size) => _sizes.Contains(size);

    public bool IsFromThisRun(KnownAnswer answer) => answer.Id > _lastOldId;

    public int Crashes(string path) => _crashes.GetValueOrDefault(path);

    public (long AnswerId, string ContentHash)? Output(string path) =>
        _outputs.TryGetValue(path, out (long, string) output) ? output : null;

    public void Add(KnownAnswer answer)
    {
        if (answer.Key is null || answer.Status == Statuses.Failed)
        {
            return;
        }

        lock (_gate)
        {
            if (answer.IsFinal || _byKey.GetValueOrDefault(answer.Key) is not { IsFinal: true })
            {
                _byKey[answer.Key] = answer;
            }
        }
    }

    /// <summary>Finds where a file was moved from: a path with this content whose file is gone. No two files get the same.</summary>
    public string? TakeVanished(string contentHash, string path)
    {
        lock (_gate)
        {
            _pathsByContent ??= _byPart.DistinctBy(input => input.Key.Path).ToLookup(
                input => input.Value.ContentHash, input => input.Key.Path);
            if (_movedFrom.TryGetValue(path, out string? from) || !_pathsByContent.Contains(contentHash))
            {
                return from;
            }

            if (!_vanishedByContent.TryGetValue(contentHash, out List<string>? vanished))
            {
                _vanishedByContent[contentHash] = vanished = [.. _pathsByContent[contentHash].Where(old => !File.Exists(old))];
            }

            if (vanished.Count == 0)
            {
                return null;
            }

            // Among copies that moved together, each finds its own row by the longest common ending of the paths.
            from = _movedFrom[path] = vanished.MaxBy(old => CommonEnding(old, path))!;
            vanished.Remove(from);
            return from;
        }
    }

    private static int CommonEnding(string first, string second)
    {
        int length = 0;
        while (length < Math.Min(first.Length, second.Length) && first[^(length + 1)] == second[^(length + 1)])
        {
            length++;
        }

        return length;
    }

    // Read by hand, so that a million answers share a handful of strings for their statuses and releases.
    private static IEnumerable<KnownAnswer> Answers(SqliteConnection connection)
    {
        using SqliteCommand command = connection.CreateCommand();
        command.CommandText = """
            SELECT a.id, key, content_hash, sequence_hash, size, status, stop_reason, failure, error, time_limit,
                sign * energy + 0.0, energy - lower_bound, settings, release || coalesce('+' || commit_id, ''), format
            FROM answer a CROSS JOIN run ON run.id = a.run_id ORDER BY a.id
            """;
        using DbDataReader row = command.ExecuteReader();
        var words = new Dictionary<string, string>();
        string? Text(int column) => row.IsDBNull(column) ? null : row.GetString(column);
        string? Word(int column) => Text(column) is { } text ? words.TryAdd(text, text) ? text : words[text] : null;
        double? Real(int column) => row.IsDBNull(column) ? null : row.GetDouble(column);
        while (row.Read())
        {
            yield return new KnownAnswer(
                row.GetInt64(0), Text(1), Text(2), Text(3), row.GetInt64(4), Word(5)!, Word(6), Word(7),
                Text(8), Real(9), Real(10), Real(11), Word(12)!, Word(13)!, Word(14));
        }
    }

    internal sealed class PathRow
    {
        public string Path { get; set; } = "";

        public int Part { get; set; }

        public long Number { get; set; }

        public string ContentHash { get; set; } = "";
    }
}
