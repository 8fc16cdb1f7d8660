"""Python's values as the text and the lists that the native half takes."""

import json
import os
from collections.abc import Iterator, Mapping
from datetime import UTC, date, datetime
from typing import Any, Protocol, TypeAlias, runtime_checkable

import numpy as np
from numpy.typing import ArrayLike, NDArray

Floats: TypeAlias = NDArray[np.float64]
FilePath: TypeAlias = str | os.PathLike[str]
Keys: TypeAlias = Mapping[str, Any]
ScenarioLike: TypeAlias = FilePath | Keys


@runtime_checkable
class Section(Protocol):
    """Whatever can stand for a table of a scenario."""

    def section(self) -> dict[str, Any]: ...


def vector(name: str, given: ArrayLike, size: int) -> list[float]:
    """`size` finite numbers."""
    problem = f"{name} must be {size} finite numbers"
    try:
        values = np.asarray(given, dtype=np.float64)
    except (TypeError, ValueError):
        raise ValueError(f"{problem}, not {given!r:.80}") from None
    # A simulator may hold its vectors as columns.
    if values.size != size or values.squeeze().ndim > 1 or not np.isfinite(values).all():
        raise ValueError(f"{problem}, not {given!r:.80}")
    return [float(value) for value in values.flat]


def _plain(value: object) -> object:
    if isinstance(value, np.datetime64):
        return str(value)
    if isinstance(value, np.ndarray | np.generic):
        return value.tolist()
    if isinstance(value, datetime) and value.tzinfo is not None:
        value = value.astimezone(UTC).replace(tzinfo=None)
    if isinstance(value, date):
        return value.isoformat()
    if isinstance(value, os.PathLike):
        return os.fspath(value)
    return value.section() if isinstance(value, Section) else value


def word(value: object) -> str:
    """The value of an option. A float keeps every bit."""
    value = _plain(value)
    if isinstance(value, list | tuple):
        return ",".join(map(word, value))
    return str(value).lower() if isinstance(value, bool) else str(value)


def _toml(key: str, value: object) -> str:
    value = _plain(value)
    if isinstance(value, str):
        return json.dumps(value, ensure_ascii=False).replace("\x7f", "\\u007f")
    if isinstance(value, int | float):
        return word(value)
    if isinstance(value, list | tuple):
        return f"[{', '.join(_toml(key, item) for item in value)}]"
    if isinstance(value, Mapping):
        return f"{{{', '.join(_assignments(value, f'{key}.'))}}}"
    raise ValueError(f"{key}: {value!r:.80} is not a number, text, a list or a dict")


def _assignments(table: Keys, prefix: str) -> Iterator[str]:
    for key, value in table.items():
        if value is not None:
            dotted = ".".join(_toml(key, name) for name in str(key).split("."))
            yield f"{dotted} = {_toml(f'{prefix}{key}', value)}"


def source(scenario: ScenarioLike) -> str:
    """A scenario's name or path, or the lines of TOML that a dict stands for."""
    if isinstance(scenario, Mapping):
        return "\n".join(_assignments(scenario, "")) + "\n"
    if not isinstance(scenario, str | os.PathLike):
        raise ValueError(f"a scenario must be a built-in name, a file or a dict, not {scenario!r:.80}")
    return os.fspath(scenario)


def changes(keys: Keys | None, prefix: str = "") -> list[str]:
    """`KEY=VALUE` for each key. A dict sets its own keys, and leaves the rest of its table."""
    if not isinstance(keys, Mapping | None):
        raise ValueError(f"set must be a dict such as {{'duration.days': 30}}, not {keys!r:.80}")
    found = []
    for name, given in (keys or {}).items():
        key, value = f"{prefix}{name}", _plain(given)
        if isinstance(value, Mapping) and value:
            found += changes(value, f"{key}.")
        else:
            found.append(f"{key}={_toml(key, value)}")
    return found
