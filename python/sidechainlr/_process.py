"""Finds the native program and calls it. No argument passes through a shell."""

from __future__ import annotations

import contextlib
import fcntl
import os
import subprocess
from collections.abc import Collection, Iterable, Mapping, Sequence
from pathlib import Path
from typing import NamedTuple, Union

FilePath = Union[str, "os.PathLike[str]"]
Option = Union[bool, int, float, FilePath, Iterable[str], None]

# The program ends itself within 1.7 s of a signal.
_GRACE_SECONDS = 5

# With Linux's default of 64 kB, two processes on one core would take turns thousands of times for large tables.
_PIPE_BYTES = 1 << 20


class SidechainLRError(RuntimeError):
    """The program refused a call or an input. The message is its own, and `exit_code` is as in the manual."""

    def __init__(self, message: str, exit_code: int | None = None) -> None:
        super().__init__(message)
        self.exit_code = exit_code


class Finished(NamedTuple):
    pid: int
    output: bytes
    messages: str


def executable() -> Path:
    """The native program: the package's own or, in a checkout that has none, the one that SIDECHAINLR_EXE names."""
    own = Path(__file__).resolve().parent / "bin" / "sidechainlr"
    if own.exists():
        return own
    if os.environ.get("SIDECHAINLR_EXE"):
        return Path(os.environ["SIDECHAINLR_EXE"])
    raise SidechainLRError(f"{own} is missing; install the package with pip, which builds it")


def flags(options: Mapping[str, Option]) -> list[str]:
    """`time_limit=5` becomes `--time-limit=5`. A list is joined by commas, and None leaves the option out."""
    return [f"--{name.replace('_', '-')}={_text(value)}" for name, value in options.items() if value is not None]


def call(arguments: Sequence[str], blocks: Iterable[bytes | memoryview] = (), accepted: Collection[int] = (0,)) -> Finished:
    """Runs the program with `blocks` as its input, which it reads before it writes. Any exception, as of Ctrl-C, ends it."""
    pipe = subprocess.PIPE
    with subprocess.Popen([executable(), *arguments], stdin=pipe, stdout=pipe, stderr=pipe) as child:
        try:
            _feed(child, blocks)
            output, errors = child.communicate()
        except BaseException:
            _end(child)
            raise
    messages = errors.decode(errors="replace").strip()
    if child.returncode not in accepted:
        cause = messages.removeprefix("sidechainlr: ") or f"the program ended with code {child.returncode}"
        raise SidechainLRError(cause, child.returncode)
    return Finished(child.pid, output, messages)


def _text(value: Option) -> str:
    if isinstance(value, (str, os.PathLike)):
        return os.fspath(value)
    return ",".join(map(str, value)) if isinstance(value, Iterable) else str(value)


def _feed(child: subprocess.Popen[bytes], blocks: Iterable[bytes | memoryview]) -> None:
    assert child.stdin is not None
    with contextlib.suppress(AttributeError, OSError):
        fcntl.fcntl(child.stdin, fcntl.F_SETPIPE_SZ, _PIPE_BYTES)

    # A program that stops reading has found a fault, and says which.
    with contextlib.suppress(BrokenPipeError):
        for block in blocks:
            child.stdin.write(block)


# SIGTERM first, on which a run stores what it has.
def _end(child: subprocess.Popen[bytes]) -> None:
    try:
        child.terminate()
        with contextlib.suppress(subprocess.TimeoutExpired):
            child.wait(_GRACE_SECONDS)
    finally:
        child.kill()
        child.wait()
        with contextlib.suppress(BrokenPipeError):
            assert child.stdin is not None
            child.stdin.close()
