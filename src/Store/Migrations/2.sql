-- Format version 2.

-- The side chains of a structure's ranks, as atoms, so that writing them again needs no energy model.
-- Rank 0 has every position; a later rank has those that differ from it. An answer of format 1 has no rows here.
CREATE TABLE model (
    answer_id INTEGER NOT NULL REFERENCES answer,
    rank INTEGER NOT NULL,
    side_chains BLOB NOT NULL,       -- see SavedSideChains
    PRIMARY KEY (answer_id, rank)
);
