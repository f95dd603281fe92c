"""What a worker does: one trial on station, in one state of the weather."""

import json
from typing import Any

import numpy as np

from ....solvers.stepping.orchestrator import RunFailure
from ...operations.packed_scenario import PackedScenario
from ...operations.scenario import Scenario, set_up
from ...reading.handing_over import without_paths
from ..capability.failures import failure_cases
from ..capability.on_station import OnStation, State


class WeatherTrials:
    def __init__(self, scenario: Scenario) -> None:
        setup, document, _ = set_up(scenario)
        assert setup.ship
        self._hold_time = setup.ship.capability.hold_time
        self._cases = {case.name: case for case in failure_cases(setup.vessel)}
        with document.locating(), setup.placing():
            self._station = OnStation(setup)

    def run(self, case: str, state: State, turn: float) -> dict[str, Any]:
        """What gave way; or the fuel rate and the largest errors. `turn` turns the weather."""
        turned = {k: getattr(state, k) + turn for k in ("wind_from", "waves_from", "current_to")}
        try:
            found = self._station.run(self._cases[case], state._replace(**turned))
        except RunFailure as failure:
            return {"failure": without_paths(str(failure))}
        if found.dark or found.passed:
            return {"gave_way": "blackout" if found.dark else found.passed[0]}
        return {
            "fuel_kg_h": 3600 * found.fuel / self._hold_time,
            "max_position_error_m": found.largest[0],
            "max_heading_error_deg": np.degrees(found.largest[1]),
        }


_newest: dict[str, WeatherTrials] = {}


def run_trial(packed: PackedScenario, case: str, state: State, turn: float) -> bytes:
    """It keeps the model, which takes longer to make than to run."""
    if packed.digest not in _newest:
        _newest.clear()
        _newest[packed.digest] = WeatherTrials(packed.opened())
    return json.dumps(_newest[packed.digest].run(case, state, turn)).encode()
