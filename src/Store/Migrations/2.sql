-- Format version 2.

-- The side chains of a structure's ranks, as atoms, so that writing them again needs no energy model.
-- Rank 0 has every position; a later rank has those that differ from it. An answer of format 1 has no rows here.
CREATE TABLE model (
    answer_id INTEGER NOT NULL REFERENCES answer,
    rank INTEGER NOT NULL,
    side_chains BLOB NOT NULL,       -- see SavedSideChains
    PRIMARY KEY (answer_id, rank)
);

-- A file with several designs, or with models that are packed one by one, has a row for each of these parts.
-- SQLite cannot change a UNIQUE constraint in place, so the table is made anew, with the same ids.
CREATE TEMP TABLE old_input AS SELECT * FROM input;
DROP TABLE input;
CREATE TABLE input (
    id INTEGER PRIMARY KEY,
    path TEXT NOT NULL,
    target TEXT NOT NULL,
    answer_id INTEGER NOT NULL REFERENCES answer,
    seen_run_id INTEGER NOT NULL REFERENCES run,
    reason TEXT NOT NULL,            -- why that run reused or redid the answer
    warnings TEXT,                   -- JSON array: about this path, not about its content
    part INTEGER NOT NULL DEFAULT 0, -- from 1; 0 for a file with one answer
    parts INTEGER NOT NULL DEFAULT 0, -- how many the file had in that run
    part_name TEXT,                  -- the design's header, or the model's number
    sequence_path TEXT,              -- the file that --sequences gave it
    UNIQUE (path, part)
);
INSERT INTO input (id, path, target, answer_id, seen_run_id, reason, warnings) SELECT * FROM old_input;
DROP TABLE old_input;
CREATE INDEX input_by_target ON input (target);

DROP VIEW results;
CREATE VIEW results AS
SELECT i.id AS result_id, i.target, i.path, a.status,
    a.sign * a.energy + 0.0 AS energy, a.sign * a.lower_bound + 0.0 AS lower_bound, a.energy - a.lower_bound AS gap,
    a.method, a.positions, a.rotamers, a.rotamers_after_dee,
    a.read_seconds + a.prune_seconds + a.build_seconds + a.solve_seconds + a.model_seconds AS seconds,
    a.error, a.run_id, a.finished_at,
    CASE a.sign WHEN 1 THEN 'min' ELSE 'max' END AS sense, a.format,
    a.rotamers - a.rotamers_after_dee AS rotamers_pruned, a.d_prime_pairs, a.n_plus_pairs, a.iterations,
    (SELECT s.clashes FROM solution s WHERE s.answer_id = a.id AND s.rank = 0) AS clashes,
    a.stop_reason, a.list_status, a.margins_status, a.failure, i.reason, i.seen_run_id,
    a.time_limit, a.settings, a.content_hash, nullif(i.part, 0) AS part, i.part_name
FROM input i JOIN answer a ON a.id = i.answer_id;
