namespace SidechainLR.Store.Merging;

/// <summary>
/// Carries rows from one store to another, inside the caller's transactions. Each method leaves the destination whole,
/// and changes nothing when it is called again.
/// </summary>
internal sealed class Transfer(StoreStatements from, StoreStatements to)
{
    /// <summary>What a destination needs beyond the schema. A store that is never merged into does not pay for them.</summary>
    public const string Indexes = """
        CREATE INDEX IF NOT EXISTS run_by_uid ON run (uid);
        CREATE INDEX IF NOT EXISTS answer_by_content ON answer (size, content_hash, uid);
        CREATE INDEX IF NOT EXISTS answer_by_question ON answer (size, content_hash, key);
        CREATE INDEX IF NOT EXISTS input_by_answer ON input (answer_id);
        CREATE INDEX IF NOT EXISTS history_by_move ON history (moved_from) WHERE moved_from IS NOT NULL;
        """;

    private const string SameQuestion = "size = ?1 AND content_hash = ?2 AND key = ?3";

    private readonly Dictionary<long, (long Id, string StartedAt)> _runs = [];
    private readonly Dictionary<string, Sighting> _sightings = [];
    private readonly RowCopier _run = new(from, to, "run", "id = ?1", "id");
    private readonly RowCopier _answer = new(from, to, "answer", "id = ?1", "id", "run_id");
    private readonly RowCopier[] _answerRows =
        [.. Schema.AnswerTables.Select(table => new RowCopier(from, to, table, "answer_id = ?1", "answer_id"))];
    private readonly RowCopier _input = new(from, to, "input", "id = ?1", "id", "answer_id", "seen_run_id");
    private readonly RowCopier _history = new(from, to, "history", "input_id = ?1 AND run_id = ?2", "input_id", "run_id", "answer_id");
    private readonly RowCopier _output = new(from, to, "output", "path = ?1", "answer_id");
    private readonly RowCopier _suspect = new(from, to, "suspect", "path = ?1");

    public int AnswersAdded { get; private set; }

    /// <summary>Carries a run over, and returns its id in the destination.</summary>
    public (long Id, string StartedAt) Run(long id)
    {
        if (_runs.TryGetValue(id, out (long, string) known))
        {
            return known;
        }

        Statement row = Row("SELECT uid, started_at, finished_at FROM run WHERE id = ?1", id);
        long? present = to["SELECT id FROM run WHERE uid = ?1"].Run(row.Text(0));
        long newId = present ?? to["SELECT coalesce(max(id), 0) + 1 FROM run"].Run()!.Value;
        if (present is null
            || (row.Text(2) is not null && to["SELECT 1 FROM run WHERE id = ?1 AND finished_at IS NULL"].Run(newId) is not null))
        {
            _run.Copy([id], newId);
            to["UPDATE run SET state = 'died' WHERE id = ?1 AND state = 'running'"].Run(newId);
        }

        return _runs[id] = (newId, row.Text(1)!);
    }

    /// <summary>
    /// Carries an answer over with all its rows, unless the destination has it or a better one. Inputs there that ask the same
    /// question get it too. So of the answers to one question the last one added is the best, as <see cref="Catalog"/> takes it to be.
    /// </summary>
    public void Answer(long id) => Carry(Describe(id));

    /// <summary>
    /// Carries an input over. The run that saw the file last says which question it asks, and the best answer to that question
    /// is its answer. A file that was moved keeps its row.
    /// </summary>
    public void Input(long id, bool withHistory)
    {
        Statement row = Row("SELECT path, target, answer_id, seen_run_id, part, parts FROM input WHERE id = ?1", id);
        string path = row.Text(0)!;
        long answerId = row.Number(2);
        (long runId, string seen) = Run(row.Number(3));
        long part = row.Number(4);
        if (to["SELECT 1 FROM input WHERE path = ?1 LIMIT 1"].Run(path) is null)
        {
            FollowMove(id, path, row.Text(1)!);
        }

        if (!StillExists(path, part, new Sighting(seen, row.Number(5))))
        {
            return;
        }

        long? present = to["SELECT id FROM input WHERE path = ?1 AND part = ?2"].Run(path, part);
        const string MovedAwaySince = "SELECT 1 FROM history JOIN run ON run.id = run_id WHERE moved_from = ?1 AND started_at > ?2";
        if (present is null && to[MovedAwaySince].Run(path, seen) is not null)
        {
            return;
        }

        long newId = present ?? to["SELECT coalesce(max(id), 0) + 1 FROM input"].Run()!.Value;
        const string SeenSince = """
            SELECT 1 FROM input JOIN run last ON last.id = seen_run_id JOIN run this ON this.id = ?2
            WHERE input.id = ?1 AND (last.started_at, last.uid) >= (this.started_at, this.uid)
            """;
        if (to[SeenSince].Run(newId, runId) is null)
        {
            _input.Copy([id], newId, Standing(Describe(answerId)), runId);

            // If it is still a suspect, the source says so.
            to["DELETE FROM suspect WHERE path = ?1"].Run(Part.Label(path, (int)part));
        }

        if (withHistory)
        {
            History(id, newId);
        }
    }

    /// <summary>Carries over the note that an output file holds an answer, if the destination has that very answer.</summary>
    public void Output(string path, long answerId)
    {
        if (Find(Describe(answerId)) is { } newId)
        {
            _output.Copy([path], newId);
        }
    }

    /// <summary>Carries over a file's count of crashes, unless the destination has seen more of them, or has seen the file since.</summary>
    /// <param name="path">The file, or the label of its part.</param>
    /// <param name="uncounted">Crashes that the source has yet to count.</param>
    public void Suspect(string path, int uncounted)
    {
        long crashes = (from["SELECT deaths FROM suspect WHERE path = ?1"].Run(path) ?? 0) + uncounted;
        string? lastRun = Row("SELECT max(started_at) FROM run").Text(0);
        const string KnowsBetter = """
            SELECT 1 FROM suspect WHERE path = ?1 AND deaths >= ?2
            UNION ALL SELECT 1 FROM input JOIN run ON run.id = seen_run_id WHERE path = ?4 AND part = ?5 AND started_at > ?3
            """;
        (string file, int part) = Part.Split(path);
        if (to[KnowsBetter].Run(path, crashes, lastRun, file, (long)part) is null)
        {
            _suspect.Copy([path]);
            to["INSERT INTO suspect (path, deaths) VALUES (?1, ?2) ON CONFLICT DO UPDATE SET deaths = ?2"].Run(path, crashes);
        }
    }

    private void History(long inputId, long newInputId)
    {
        Statement change = from["SELECT run_id, answer_id FROM history WHERE input_id = ?1"].With(inputId);
        while (change.Step())
        {
            long runId = Run(change.Number(0)).Id;
            if (to["SELECT 1 FROM history WHERE input_id = ?1 AND run_id = ?2"].Run(newInputId, runId) is null)
            {
                _history.Copy([inputId, change.Number(0)], newInputId, runId, Carry(Describe(change.Number(1))));
            }
        }
    }

    // The run that saw a file last says how many parts it has.
    private bool StillExists(string path, long part, Sighting offered)
    {
        const string Latest = """
            SELECT started_at, parts FROM input JOIN run ON run.id = seen_run_id WHERE path = ?1 ORDER BY started_at DESC LIMIT 1
            """;
        Sighting? known = _sightings.GetValueOrDefault(path)
            ?? to[Latest].With(path).Rows().Select(row => new Sighting(row.Text(0)!, row.Number(1))).SingleOrDefault();
        Sighting latest = known is null || string.CompareOrdinal(offered.StartedAt, known.StartedAt) > 0 ? offered : known;
        if (known is not null && latest.Parts != known.Parts)
        {
            Part.KeepOnly(to, path, latest.Parts);
        }

        if (latest.Parts > 0 || known?.Parts > 0)
        {
            _sightings[path] = latest;
        }

        return Part.Exists(part, latest.Parts);
    }

    // Renames the destination's rows for a path that the file left after they were last seen.
    private void FollowMove(long inputId, string path, string target)
    {
        const string Rename = """
            UPDATE input SET path = ?1, target = ?2
            WHERE path = ?3 AND (SELECT started_at FROM run WHERE id = seen_run_id) < ?4 RETURNING id
            """;
        Statement move = from["SELECT moved_from, run_id FROM history WHERE input_id = ?1 AND moved_from IS NOT NULL ORDER BY run_id DESC"]
            .With(inputId);
        long? renamed = null;
        while (move.Step())
        {
            renamed ??= to[Rename].Run(path, target, move.Text(0), Run(move.Number(1)).StartedAt);
        }
    }

    // Returns the destination's id of this answer, or of the one that beats it.
    private long Carry(Offered offered)
    {
        if (Find(offered) is { } present)
        {
            return present;
        }

        bool failed = offered.Answer.Status == Statuses.Failed;
        if (!failed && Best(offered) is { } rival && !offered.Answer.Beats(rival))
        {
            return rival.Id;
        }

        long newId = to["SELECT coalesce(max(id), 0) + 1 FROM answer"].Run()!.Value;
        _answer.Copy([offered.Answer.Id], newId, Run(offered.RunId).Id);
        foreach (RowCopier rows in _answerRows)
        {
            rows.Copy([offered.Answer.Id], newId);
        }

        if (!failed)
        {
            const string Beaten = $"SELECT id FROM answer WHERE {SameQuestion} AND (status <> 'failed' OR ?5)";
            to[$"UPDATE input SET answer_id = ?4 WHERE answer_id IN ({Beaten})"]
                .Run(offered.Size, offered.ContentHash, offered.Key, newId, ReplacesFailure(offered.Answer) ? 1L : 0L);
        }

        AnswersAdded++;
        return newId;
    }

    private long Standing(Offered offered)
    {
        long own = Carry(offered);
        return Best(offered) is { } best && (offered.Answer.Status != Statuses.Failed || ReplacesFailure(best)) ? best.Id : own;
    }

    // A checkpoint must not hide the failure that ended its solve.
    private static bool ReplacesFailure(Contender answer) => answer.StopReason != Stops.Checkpoint;

    private long? Find(Offered offered) =>
        to["SELECT id FROM answer WHERE size = ?1 AND content_hash IS ?2 AND uid = ?3"]
            .Run(offered.Size, offered.ContentHash, offered.Answer.Uid);

    private Contender? Best(Offered offered)
    {
        Statement rivals = to[$"SELECT {Contender.Columns} FROM answer WHERE {SameQuestion} AND status <> 'failed'"]
            .With(offered.Size, offered.ContentHash, offered.Key);
        Contender? best = null;
        while (rivals.Step())
        {
            var rival = Contender.Read(rivals);
            best = best is null || rival.Beats(best) ? rival : best;
        }

        return best;
    }

    private Offered Describe(long answerId)
    {
        Statement row = Row($"SELECT {Contender.Columns}, run_id, size, content_hash, key FROM answer WHERE id = ?1", answerId);
        return new Offered(Contender.Read(row), row.Number(8), row.Number(9), row.Text(10), row.Text(11));
    }

    private Statement Row(string sql, params ReadOnlySpan<object?> values) =>
        from[sql].With(values) is var row && row.Step()
            ? row
            : throw new StoreException(
                $"{from.Path} is damaged: one of its rows refers to another that is missing. Restore it from a backup.");

    /// <summary>The start of a run that saw a file, and how many parts the file had then.</summary>
    private sealed record Sighting(string StartedAt, long Parts);

    /// <summary>An answer of the source, with its question.</summary>
    private sealed record Offered(Contender Answer, long RunId, long Size, string? ContentHash, string? Key);
}
