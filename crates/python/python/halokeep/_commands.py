"""Calls the command line's code within this process."""

import inspect
import json
import warnings
from collections.abc import Callable, Iterable, Iterator, Mapping, Sequence
from contextlib import contextmanager
from pathlib import Path
from tempfile import TemporaryDirectory
from typing import Any, NamedTuple, TypeAlias

import numpy as np

from . import _native
from ._values import FilePath, changes, word

NativeLaw: TypeAlias = tuple[str, Callable[[_native.Course], object], float | None]

# These take `true` or `false`. Any other option that is True is a flag.
_TWO_VALUED = ("planets", "earth_j2")


class ResultWarning(UserWarning):
    """A reason to doubt a result, or a note on how it was reached: what the command prints on standard error."""


class Reply(NamedTuple):
    summary: dict[str, Any]
    text: str


def warn(remarks: Iterable[str]) -> None:
    """Each points at the first caller outside this package."""
    for remark in remarks:
        frame, level = inspect.currentframe(), 1
        while frame is not None and frame.f_globals.get("__package__") == __package__:
            frame, level = frame.f_back, level + 1
        warnings.warn(remark.removeprefix("warning: "), ResultWarning, stacklevel=level)


def _options(keywords: Mapping[str, Any]) -> Iterator[str]:
    for name, value in keywords.items():
        option = "--" + name.removesuffix("_").replace("_", "-")
        if name == "set":
            yield from (f"--set={change}" for change in changes(value))
        elif isinstance(value, bool | np.bool_) and name not in _TWO_VALUED:
            yield from [option] if value else []
        elif value is not None:
            yield f"{option}={word(value)}"


def call(
    name: str, operands: Sequence[object], keywords: Mapping[str, Any], laws: Sequence[NativeLaw] = ()
) -> Reply:
    arguments = [*name.split(), *_options(keywords), "--", *map(word, operands)]
    document, text, remarks = _native.call(arguments, laws)
    warn(remarks)
    return Reply(json.loads(document), text)


@contextmanager
def folder(out: FilePath | None) -> Iterator[Path]:
    """Where a command writes: `out`, or a folder that lasts until its files have been read."""
    if out is not None:
        yield Path(out)
        return
    with TemporaryDirectory(prefix="halokeep-") as scratch:
        yield Path(scratch) / "out"


def command(name: str, *operands: FilePath, **options: object) -> dict[str, Any]:
    """Runs any command, and gives what it would print under `--json`. It writes the files that it always does.

    >>> command("orbit export", resonance="9:2", revolutions=8, out="nrho.oem")["eclipses"]  # doctest: +SKIP
    """
    return call(name, operands, options).summary
