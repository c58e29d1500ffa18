"""Runs the pipeline over files and folders, into a store."""

from __future__ import annotations

import json
import os
import warnings
from collections.abc import Iterable
from typing import Any

from ._process import FilePath, Option, SidechainLRError, call, flags

_SOME_TARGET_FAILED = 1


def run(paths: FilePath | Iterable[FilePath], db: FilePath = "results.db", **options: Option) -> list[dict[str, Any]]:
    """Solves each file, and each recognised file under each folder. Calling it again resumes.

    Returns this run's rows of the view `results`, reused ones too, which `pandas.DataFrame` takes as they are.
    A target that fails does not raise: its row has the status "failed" and the `error`, and a RuntimeWarning names it.

    options: those of `sidechainlr run`, as in `out="packed"`, `top=5` or `margins=True`.
    """
    listed = [paths] if isinstance(paths, (str, os.PathLike)) else list(paths)
    if not listed:
        raise SidechainLRError("run needs a file or a folder")
    store = flags({"db": db})
    arguments = ["run", *(os.path.abspath(path) for path in listed), *store, "--quiet", *flags(options)]
    finished = call(arguments, accepted=(0, _SOME_TARGET_FAILED))
    if finished.messages:
        warnings.warn(finished.messages, RuntimeWarning, stacklevel=2)

    # Another run may have used the store since, so this one is found by its process.
    own_run = f"SELECT max(run_id) FROM runs WHERE pid = {finished.pid}"
    select = f"SELECT * FROM results WHERE seen_run_id = ({own_run}) ORDER BY path, part"
    rows: list[dict[str, Any]] = json.loads(call(["query", select, *store, "--format=json"]).output)
    return rows
