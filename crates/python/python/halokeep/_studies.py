"""Runs, campaigns, budgets and comparisons."""

import tomllib
from collections.abc import Mapping, Sequence
from pathlib import Path
from typing import Any, TypedDict, Unpack

from . import _laws
from ._commands import NativeLaw, Reply, call, folder
from ._laws import Law
from ._results import Result, Table, read_table
from ._values import FilePath, Keys, ScenarioLike, source


class StudyOptions(TypedDict, total=False):
    seed: int | None
    set: Keys | None
    out: FilePath | None


class CampaignOptions(StudyOptions, total=False):
    jobs: int | None
    shard: str | None
    restart: bool


class _Study(Result):
    scenario: dict[str, Any]
    """What was flown, with every default filled in."""

    def __init__(self, reply: Reply, files: Path) -> None:
        super().__init__(reply, files)
        self.scenario = tomllib.loads((files / "scenario.toml").read_text(encoding="utf-8"))


class Run(_Study):
    """One run. Each table is the file of its name in a run's folder."""

    trajectory: Table
    impulses: Table
    events: Table
    attitude: Table
    """Empty unless the loop has a fixed rate."""

    def __init__(self, reply: Reply, files: Path) -> None:
        super().__init__(reply, files)
        names = ("trajectory", "impulses", "events", "attitude")
        self.trajectory, self.impulses, self.events, self.attitude = (
            read_table(files / f"{name}.csv") for name in names
        )


class Campaign(_Study):
    """A campaign, a budget or a comparison."""

    runs: Table
    """A row for each run; in a comparison, for each law and run."""

    def __init__(self, reply: Reply, files: Path) -> None:
        super().__init__(reply, files)
        self.runs = read_table(files / "runs.csv")


def _alone(law: Law | None, options: Keys) -> tuple[list[NativeLaw], Keys]:
    """A law that flies alone takes the place of the scenario's, which is then not designed."""
    if law is None:
        return [], options
    changes = {**(options.get("set") or {}), "controller.kind": "none"}
    return [_laws.native(_laws.name_of(law), law)], {**options, "set": changes}


def _campaign(name: str, scenario: ScenarioLike, options: Keys, laws: Sequence[NativeLaw]) -> Campaign:
    with folder(options.get("out")) as files:
        # Its name says nothing of whether its code has changed since.
        if laws and name != "compare" and not options.get("restart") and any(files.glob("*.jsonl")):
            raise ValueError(
                f"{files} holds runs, and those of a law in Python are not resumed; "
                "give another `out`, or restart=True to discard them"
            )
        return Campaign(call(name, [source(scenario)], {**options, "out": files}, laws), files)


def run(
    scenario: ScenarioLike, *, run: int | None = None, law: Law | None = None, **options: Unpack[StudyOptions]
) -> Run:
    """Flies a scenario: a built-in name, a TOML file, or a dict of the same keys.

    `set` changes keys, as in `{"duration.revolutions": 14}`. `run` replays that run of the seed's campaign.
    `law` flies in place of the scenario's. `out` keeps the folder that the command would write; without it
    nothing is left on disk.
    """
    laws, keywords = _alone(law, options)
    with folder(keywords.get("out")) as files:
        return Run(call("run", [source(scenario)], {**keywords, "run": run, "out": files}, laws), files)


def campaign(
    scenario: ScenarioLike, runs: int, *, law: Law | None = None, **options: Unpack[CampaignOptions]
) -> Campaign:
    """Flies many runs, each with its own draws, on `jobs` threads or else every core.

    The other keywords are those of `run`. With `out`, the same call resumes after an interruption.
    """
    laws, keywords = _alone(law, options)
    return _campaign("campaign", scenario, {**keywords, "runs": runs}, laws)


def budget(
    scenario: ScenarioLike,
    runs: int,
    *,
    years: float | None = None,
    law: Law | None = None,
    **options: Unpack[CampaignOptions],
) -> Campaign:
    """Sizes the tank for a mission of `years`: a campaign, and the same draws with each source of error off."""
    laws, keywords = _alone(law, options)
    return _campaign("budget", scenario, {**keywords, "runs": runs, "years": years}, laws)


def compare(
    scenario: ScenarioLike,
    runs: int,
    *,
    controllers: Sequence[str] | None = None,
    laws: Mapping[str, Law] | None = None,
    max_error_km: float | None = None,
    jobs: int | None = None,
    **options: Unpack[StudyOptions],
) -> Campaign:
    """Flies the built-in `controllers`, by default all, and your own `laws` by name, on the same draws.

    With `max_error_km` each built-in law is tuned to that bound. Yours fly as they are.
    """
    if not isinstance(laws, Mapping | None):
        raise ValueError(f"laws must be a dict of each law by its name, not {laws!r:.80}")
    own = [_laws.native(name, law) for name, law in (laws or {}).items()]
    given = {"runs": runs, "controllers": controllers or None, "max_error_km": max_error_km, "jobs": jobs}
    return _campaign("compare", scenario, {**options, **given}, own)
