-- A store of format version 2, after 'sidechainlr run . --top 3 --margins' on one sound and one broken file.
PRAGMA application_id = 1396919378;
PRAGMA user_version = 2;
PRAGMA foreign_keys=OFF;
BEGIN TRANSACTION;
CREATE TABLE run (
    id INTEGER PRIMARY KEY,
    uid TEXT NOT NULL,
    state TEXT NOT NULL,             -- running, finished, interrupted, stopped (by a fault), died
    started_at TEXT NOT NULL,
    finished_at TEXT,
    release TEXT NOT NULL,
    commit_id TEXT,
    host TEXT NOT NULL,
    pid INTEGER NOT NULL,
    arguments TEXT NOT NULL,         -- JSON array
    shard TEXT,
    targets INTEGER NOT NULL DEFAULT 0,
    solved INTEGER NOT NULL DEFAULT 0,
    reused INTEGER NOT NULL DEFAULT 0,
    failed INTEGER NOT NULL DEFAULT 0,
    skipped INTEGER NOT NULL DEFAULT 0,
    exit_code INTEGER,
    notes TEXT                       -- faults that belong to no answer, one a line
);
INSERT INTO run VALUES(1,'1842d732dc4045829c620c3fda6906f1','finished','2026-12-22T11:45:08.530Z','2026-12-22T11:45:09.522Z','1.1.0','15f96c26819eed10adb0a2c4f33d9750c9850d68','example',1,'["run",".","--top","3","--margins","--quiet"]',NULL,2,1,0,1,0,1,NULL);
CREATE TABLE answer (
    id INTEGER PRIMARY KEY,
    uid TEXT NOT NULL,
    run_id INTEGER NOT NULL REFERENCES run,
    key TEXT,                        -- the question answered; NULL if the file could not be read
    content_hash TEXT,
    sequence_hash TEXT,              -- of the FASTA file beside a structure
    size INTEGER NOT NULL,
    format TEXT,
    settings TEXT NOT NULL,          -- JSON: the settings that are part of the key
    revision INTEGER NOT NULL,
    method TEXT NOT NULL,
    time_limit REAL,
    status TEXT NOT NULL,
    stop_reason TEXT,                -- finished, time limit, interrupted, checkpoint
    failure TEXT,                    -- content, foreign, io, memory, internal
    error TEXT,
    sign INTEGER NOT NULL,
    energy REAL,
    lower_bound REAL,
    list_status TEXT,                -- complete, capped, unfinished; NULL if no list was asked for
    margins_status TEXT,             -- complete, unfinished; NULL if no margins were asked for
    positions INTEGER,
    rotamers INTEGER,
    rotamers_after_dee INTEGER,
    d_prime_pairs INTEGER,
    n_plus_pairs INTEGER,
    iterations INTEGER,
    read_seconds REAL NOT NULL,
    prune_seconds REAL NOT NULL,
    build_seconds REAL NOT NULL,
    solve_seconds REAL NOT NULL,
    model_seconds REAL NOT NULL,
    store_seconds REAL NOT NULL,
    warnings TEXT,                   -- JSON array
    finished_at TEXT NOT NULL
);
INSERT INTO answer VALUES(1,'3bccd175bd574a6c999cece66c6cd8b4',1,'d09869a229cb211e049605992138dcf9','27f49b533d0832bf5b0707bdf39762a4',NULL,2,'cfn','{"method":"adjust","tolerance":1E-06,"top":3,"margins":true}',1,'adjust',600.0,'failed',NULL,'content','broken.cfn, line 1: the file is cut short: it ends where ''problem'' (the order is problem, variables, functions) should follow',1,NULL,NULL,NULL,NULL,NULL,NULL,NULL,NULL,NULL,NULL,0.0,0.0,0.0,0.0,0.0,0.020112399999999999028,NULL,'2026-12-22T11:45:09.041Z');
INSERT INTO answer VALUES(2,'52bbaca200d642bfac9eb15831735e9f',1,'330a82f1c12e77e829487d367b1d88e3','d9a92604c2ab3e0d6309afde084db341',NULL,344,'cfn','{"method":"adjust","tolerance":1E-06,"top":3,"margins":true}',1,'adjust',600.0,'optimal','finished',NULL,NULL,1,-1.25,-1.25,'complete','complete',2,5,2,1,0,2,0.19613010000000000165,0.15524319999999999786,0.045089299999999998824,0.21001219999999998222,0.0,0.0025983999999999998417,NULL,'2026-12-22T11:45:09.475Z');
CREATE TABLE history (
    input_id INTEGER NOT NULL REFERENCES input,
    run_id INTEGER NOT NULL REFERENCES run,
    answer_id INTEGER NOT NULL REFERENCES answer,
    reason TEXT NOT NULL,
    moved_from TEXT,                 -- the path before, by which a merge finds the input's row in another store
    PRIMARY KEY (input_id, run_id)
) WITHOUT ROWID;
INSERT INTO history VALUES(1,1,1,'new',NULL);
INSERT INTO history VALUES(2,1,2,'new',NULL);
CREATE TABLE solution (
    answer_id INTEGER NOT NULL REFERENCES answer,
    rank INTEGER NOT NULL,
    energy REAL NOT NULL,
    clashes INTEGER,                 -- NULL where no model was built
    PRIMARY KEY (answer_id, rank)
) WITHOUT ROWID;
INSERT INTO solution VALUES(2,0,-1.25,NULL);
INSERT INTO solution VALUES(2,1,0.0,NULL);
INSERT INTO solution VALUES(2,2,0.5,NULL);
CREATE TABLE choice (
    answer_id INTEGER NOT NULL REFERENCES answer,
    rank INTEGER NOT NULL,
    position INTEGER NOT NULL,
    position_name TEXT NOT NULL,
    rotamer INTEGER NOT NULL,
    rotamer_name TEXT NOT NULL,
    PRIMARY KEY (answer_id, rank, position)
) WITHOUT ROWID;
INSERT INTO choice VALUES(2,0,0,'A1',1,'S1');
INSERT INTO choice VALUES(2,0,1,'A2',2,'T2');
INSERT INTO choice VALUES(2,1,1,'A2',1,'T1');
INSERT INTO choice VALUES(2,2,0,'A1',0,'S0');
CREATE TABLE residue (
    answer_id INTEGER NOT NULL REFERENCES answer,
    rank INTEGER NOT NULL,
    position INTEGER NOT NULL,
    chain TEXT NOT NULL,
    number INTEGER NOT NULL,
    insertion_code TEXT NOT NULL,
    amino_acid TEXT NOT NULL,
    chi1 REAL,
    chi2 REAL,
    chi3 REAL,
    chi4 REAL,
    PRIMARY KEY (answer_id, rank, position)
) WITHOUT ROWID;
CREATE TABLE clash (
    answer_id INTEGER NOT NULL REFERENCES answer,
    ordinal INTEGER NOT NULL,
    residue1 TEXT NOT NULL,
    atom1 TEXT NOT NULL,
    residue2 TEXT NOT NULL,
    atom2 TEXT NOT NULL,
    distance REAL NOT NULL,
    PRIMARY KEY (answer_id, ordinal)
) WITHOUT ROWID;
CREATE TABLE margin (
    answer_id INTEGER NOT NULL REFERENCES answer,
    position INTEGER NOT NULL,
    margin REAL,
    runner_up INTEGER,
    runner_up_name TEXT,
    PRIMARY KEY (answer_id, position)
) WITHOUT ROWID;
INSERT INTO margin VALUES(2,0,1.75,0,'S0');
INSERT INTO margin VALUES(2,1,1.25,1,'T1');
CREATE TABLE trace (
    answer_id INTEGER NOT NULL REFERENCES answer,
    iteration INTEGER NOT NULL,
    lower_bound REAL,
    upper_bound REAL,
    step REAL,
    seconds REAL NOT NULL,
    PRIMARY KEY (answer_id, iteration)
) WITHOUT ROWID;
INSERT INTO trace VALUES(2,0,NULL,-1.25,NULL,0.053721100000000000795);
INSERT INTO trace VALUES(2,1,-1.2500000000035556002,-1.25,NULL,0.2684096999999999733);
INSERT INTO trace VALUES(2,2,-1.25,-1.25,NULL,0.26904620000000001311);
CREATE TABLE output (
    path TEXT PRIMARY KEY,
    answer_id INTEGER NOT NULL REFERENCES answer,
    content_hash TEXT NOT NULL
) WITHOUT ROWID;
CREATE TABLE suspect (
    path TEXT PRIMARY KEY,
    deaths INTEGER NOT NULL
) WITHOUT ROWID;
CREATE TABLE model (
    answer_id INTEGER NOT NULL REFERENCES answer,
    rank INTEGER NOT NULL,
    side_chains BLOB NOT NULL,       -- see SavedSideChains
    PRIMARY KEY (answer_id, rank)
);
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
INSERT INTO input VALUES(1,'/data/broken.cfn','broken',1,1,'new',NULL,0,0,NULL,NULL);
INSERT INTO input VALUES(2,'/data/tiny.cfn','tiny',2,1,'new',NULL,0,0,NULL,NULL);
CREATE VIEW solutions AS
SELECT i.id AS result_id, i.target, s.rank, a.sign * s.energy + 0.0 AS energy, s.energy - a.energy AS above_best, s.clashes
FROM input i CROSS JOIN answer a ON a.id = i.answer_id CROSS JOIN solution s ON s.answer_id = a.id;
CREATE VIEW assignments AS
SELECT i.id AS result_id, i.target, s.rank, best.position, best.position_name,
    coalesce(other.rotamer, best.rotamer) AS rotamer, coalesce(other.rotamer_name, best.rotamer_name) AS rotamer_name
FROM input i CROSS JOIN solution s ON s.answer_id = i.answer_id
CROSS JOIN choice best ON best.answer_id = s.answer_id AND best.rank = 0
LEFT JOIN choice other ON s.rank > 0 AND other.answer_id = s.answer_id AND other.rank = s.rank AND other.position = best.position;
CREATE VIEW residues AS
SELECT i.id AS result_id, i.target, s.rank, r.chain, r.number, r.insertion_code, r.amino_acid,
    r.chi1, r.chi2, r.chi3, r.chi4, r.position
FROM input i CROSS JOIN solution s ON s.answer_id = i.answer_id AND s.clashes IS NOT NULL
CROSS JOIN residue best ON best.answer_id = s.answer_id AND best.rank = 0
CROSS JOIN residue r ON r.answer_id = s.answer_id AND r.position = best.position AND r.rank = coalesce(
    (SELECT o.rank FROM residue o WHERE o.answer_id = s.answer_id AND o.rank = s.rank AND o.position = best.position), 0);
CREATE VIEW margins AS
SELECT i.id AS result_id, i.target, m.position, m.margin, m.runner_up, m.runner_up_name
FROM input i CROSS JOIN margin m ON m.answer_id = i.answer_id;
CREATE VIEW traces AS
SELECT i.id AS result_id, i.target, t.iteration,
    a.sign * t.lower_bound + 0.0 AS lower_bound, a.sign * t.upper_bound + 0.0 AS upper_bound, t.step, t.seconds
FROM input i CROSS JOIN answer a ON a.id = i.answer_id CROSS JOIN trace t ON t.answer_id = a.id;
CREATE VIEW clashes AS
SELECT i.id AS result_id, i.target, c.residue1, c.atom1, c.residue2, c.atom2, c.distance
FROM input i CROSS JOIN clash c ON c.answer_id = i.answer_id;
CREATE VIEW warnings AS
SELECT i.id AS result_id, i.target, w.value AS warning
FROM input i JOIN answer a ON a.id = i.answer_id, json_each(a.warnings) w
UNION ALL
SELECT i.id, i.target, w.value FROM input i, json_each(i.warnings) w;
CREATE VIEW timings AS
SELECT i.id AS result_id, i.target,
    a.read_seconds, a.prune_seconds, a.build_seconds, a.solve_seconds, a.model_seconds, a.store_seconds
FROM input i JOIN answer a ON a.id = i.answer_id;
CREATE VIEW runs AS
SELECT id AS run_id, state, started_at, finished_at, targets, solved, reused, failed, skipped, exit_code,
    release, commit_id, host, pid, arguments, shard, notes
FROM run;
CREATE VIEW changes AS
SELECT h.run_id, i.id AS result_id, i.target, i.path, h.reason, a.status, a.sign * a.energy + 0.0 AS energy,
    old.status AS previous_status, old.sign * old.energy + 0.0 AS previous_energy
FROM history h JOIN input i ON i.id = h.input_id JOIN answer a ON a.id = h.answer_id
LEFT JOIN answer old ON old.id = (
    SELECT p.answer_id FROM history p WHERE p.input_id = h.input_id AND p.run_id < h.run_id ORDER BY p.run_id DESC LIMIT 1);
CREATE INDEX input_by_target ON input (target);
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
COMMIT;
