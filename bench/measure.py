"""What the benchmarks share: the native build, timed processes and Markdown tables. Needs Linux and GNU time."""

import os
import shutil
import signal
import sqlite3
import statistics
import subprocess
import sys
import tempfile
import threading
import time
from collections.abc import Callable, Iterable, Sequence
from contextlib import closing
from dataclasses import dataclass, replace
from pathlib import Path
from typing import Any

REPOSITORY = Path(__file__).resolve().parent.parent
Command = Sequence[str | Path]


@dataclass(frozen=True)
class Run:
    """One whole process, from its start to its exit."""

    seconds: float
    peak_megabytes: float
    exit_code: int
    output: str
    timed_out: bool


def publish(folder: Path) -> Path:
    """Builds the native executable into a folder, and returns its path."""
    progress("publishing the native executable")
    command: Command = ["dotnet", "publish", REPOSITORY / "src" / "Pipeline", "-c", "Release", "-o", folder]
    subprocess.run(command, check=True, stdout=sys.stderr)
    return folder / "sidechainlr"


def require(program: str) -> Path:
    """The path of a program, given by path or by name. Ends the benchmark if there is none."""
    found = shutil.which(program)
    if found is None:
        sys.exit(f"{program} was not found; install it or give its path")
    return Path(found).resolve()


def run(command: Command, cores: int = 1, timeout: float | None = None, skip: int = 0) -> Run:
    """Runs a command, pinned to so many of the last cores but `skip`, in an empty folder. The output holds both streams."""
    allowed = sorted(os.sched_getaffinity(0))
    if cores + skip > len(allowed):
        sys.exit(f"this part needs {cores + skip} cores, but only {len(allowed)} are available")
    with tempfile.TemporaryDirectory() as folder:
        log, memory = Path(folder, "log"), Path(folder, "memory")
        # A child of Python would count Python's own memory in its peak; a child of GNU time does not.
        timed: Command = [require("time"), "--format=%M", f"--output={memory}", *command]
        expired = threading.Event()
        os.sched_setaffinity(0, allowed[::-1][skip:skip + cores])
        try:
            with log.open("wb") as sink:
                start = time.perf_counter()
                process = subprocess.Popen(timed, cwd=folder, stdout=sink, stderr=sink, start_new_session=True)
        finally:
            os.sched_setaffinity(0, allowed)

        def stop() -> None:
            if process.poll() is None:
                expired.set()
                os.killpg(process.pid, signal.SIGKILL)

        # Waiting with a timeout would poll, and so add to the time.
        timer = threading.Timer(timeout or threading.TIMEOUT_MAX, stop)
        timer.start()
        try:
            exit_code = process.wait()
            seconds = time.perf_counter() - start
        finally:
            timer.cancel()
            stop()
        kilobytes = 0 if expired.is_set() else int(memory.read_text().split()[-1])
        return Run(seconds, kilobytes * 1024 / 1e6, exit_code, log.read_text(errors="replace"), expired.is_set())


def checked(result: Run) -> Run:
    """Ends the benchmark unless the run succeeded."""
    if result.exit_code != 0:
        sys.exit(f"a measured run failed with exit code {result.exit_code}:\n{result.output}")
    return result


def repeated(once: Callable[[], Run], most: int, budget_seconds: float = 5.0) -> Run:
    """The run of median time, with the highest peak of all. Repeats stop at `most`, or once the budget is spent."""
    runs = [once()]
    while len(runs) < most and sum(each.seconds for each in runs) < budget_seconds:
        runs.append(once())
    median = statistics.median_low(each.seconds for each in runs)
    middle = next(each for each in runs if each.seconds == median)
    return replace(middle, peak_megabytes=max(each.peak_megabytes for each in runs))


def spread(values: Sequence[float], digits: int = 2) -> str:
    """The median, and the range in brackets."""
    return f"{statistics.median(values):.{digits}f} ({min(values):.{digits}f} to {max(values):.{digits}f})"


def query(store: Path, sql: str) -> list[Any]:
    """The rows of a query on a results database; columns go by name or index."""
    with closing(sqlite3.connect(store)) as connection:
        connection.row_factory = sqlite3.Row
        return connection.execute(sql).fetchall()


def machine() -> str:
    """The processor and the usable cores, for a report's heading."""
    names = [line.split(":")[1].strip() for line in Path("/proc/cpuinfo").read_text().splitlines() if line.startswith("model name")]
    return f"{names[0] if names else os.uname().machine}, {len(os.sched_getaffinity(0))} cores, load {os.getloadavg()[0]:.1f}"


def print_table(title: str, header: Sequence[str], rows: Iterable[Sequence[object]]) -> None:
    """Prints a Markdown table; all columns but the first are right-aligned."""
    print(f"\n### {title}\n")
    for cells in (header, ["---", *["---:"] * (len(header) - 1)], *rows):
        print("| " + " | ".join(str(cell) for cell in cells) + " |", flush=True)


def progress(message: str) -> None:
    print(message, file=sys.stderr, flush=True)
