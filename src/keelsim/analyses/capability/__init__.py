"""`keelsim.capability`: the weather in which a ship holds station."""

from collections.abc import Callable, Sequence
from functools import partial
from pathlib import Path

from ...batch.threads import in_threads
from ...components.contract import InputError
from ...components.contract.errors import suggest
from ...loading import Source
from ...results.paths import check_folder
from ...running import RunError
from ...scenarios.analyses.capability.assessed_ship import AssessedShip
from ...scenarios.analyses.capability.drift_off import DriftOff, drift_off
from ...scenarios.analyses.capability.envelope import Envelope, Tick
from ...scenarios.analyses.capability.given_weather import given_weather
from ...scenarios.analyses.capability.level1 import level1_envelope
from ...scenarios.analyses.capability.own_models import own_envelope
from ...scenarios.analyses.capability.time_domain import time_envelope
from ...scenarios.operations.scenario import Scenario, locating, portable_yaml
from ...scenarios.operations.variations import seeds_of
from ...scenarios.reading.basis import Basis
from ...scenarios.reading.usage import Usage
from ...scenarios.vessel.particulars import particulars
from ...solvers.stepping.orchestrator import RunFailure
from ..sources import Changes, ship_or_scenario
from .result import CAVEAT, Capability

STATIC = ("dnv", "ship")
_METHODS = *STATIC, "time"


def capability(
    scenario: Source,
    output: str | Path | None = None,
    *,
    methods: Sequence[str] = STATIC,
    seeds: int = 1,
    changes: Changes = (),
    trust: bool = False,
    progress: Tick = lambda *_: None,
) -> Capability:
    """Find the weather in which a ship holds station, intact and after each group's loss.

    It takes a scenario or a vessel. The `methods` are "dnv", "ship" and "time", which is run with
    so many `seeds`. Tables and plots are written only if `output` names a folder.
    """
    methods = [methods] if isinstance(methods, str) else methods
    for method in set(methods) - set(_METHODS):
        raise InputError(f"unknown method '{method}'", suggest(method, _METHODS), place="--method")
    loaded = ship_or_scenario(scenario, changes, trust).scenario
    if seeds != 1 and "time" not in methods:
        raise InputError("only runs in time have seeds", "add --method time", place="--seeds")
    if output is not None:
        check_folder(Path(output))
    try:
        found = _assess(loaded, methods, seeds_of(loaded, seeds), progress)
    except RunFailure as failure:
        raise RunError(f"the drift-off failed {failure}") from None
    if output is not None:
        from .files import write_files

        write_files(found, Path(output))
    return found


def _assess(scenario: Scenario, methods: Sequence[str], seeds: list[int], tick: Tick) -> Capability:
    in_time = partial(time_envelope, seeds=seeds, at_once=in_threads)
    finders: dict[str, Callable[[AssessedShip, Tick], Envelope]]
    finders = {"dnv": level1_envelope, "ship": own_envelope, "time": in_time}
    with Usage().watching() as usage, locating(scenario):
        subject = AssessedShip(scenario)
        try:
            envelopes = {name: finders[name](subject, tick) for name in dict.fromkeys(methods)}
            given = given_weather(subject, seeds if "time" in methods else [])
        except ArithmeticError:
            raise InputError(
                "the loads and the thrusts are too far apart in size to compute with",
                "check the areas, the tables and the forces, and their units",
                ("ship",),
            ) from None
        drift = drift_off(subject)
    basis = Basis.of(usage)  # Before the wording, which is no use of a key.
    return Capability(
        name=scenario.name,
        title=subject.ship.title or subject.file.title or scenario.name,
        envelopes=envelopes,
        drift=drift,
        given=given,
        criteria=subject.criteria,
        weather_from=subject.weather_from if subject.turns_freely else None,
        notices=_notices(subject, envelopes, drift),
        basis=basis,
        ship=particulars(subject.setup.vessel),
        groups={case.name: sorted(case.plant.lost) for case in subject.cases[1:]},
        scale=subject.scale.steps,
        scenario_text=portable_yaml(scenario),
    )


def _notices(
    subject: AssessedShip, envelopes: dict[str, Envelope], drift: DriftOff | None
) -> list[str]:
    notices = list(subject.notices)
    if dry := [unit.name for unit in subject.propulsors if not unit.mounting.ventilation]:
        notices.append(f"{', '.join(dry)}: no `z` is given, so there is no ventilation loss")
    notices += [f"{k}: {text}" for k, found in envelopes.items() for text in found.notices]
    if "time" in envelopes and len(envelopes["time"].seeds) == 1:
        notices.append("time: one seed does not show the spread; give --seeds 5 or so for that")
    return [*notices, *(drift.notices if drift else []), CAVEAT]
