"""Sailing the standard manoeuvres, each as a run of the whole ship from a steady approach."""

from collections.abc import Callable, Iterator
from contextlib import contextmanager
from math import pi

import numpy as np

from ..components.propulsion.rudder import Rudder
from ..results.summary import Summary
from ..running import Prepared
from ..scenarios.analyses.studies.manoeuvres import WHOLE_TURN, Track
from ..scenarios.vessel.units.propulsor import propelling
from ..steering import Run

_ROWS = 40
"""In the time that the ship takes to sail its length."""
LONGEST = 300
"""In such times: after that a trial is given up."""


class SeaTrials:
    """A prepared voyage of one calm leg to the north. Each trial starts it afresh."""

    def __init__(self, prepared: Prepared, speed: float) -> None:
        self._prepared, parts = prepared, prepared.setup.system.components
        self.length = float(parts["hull"].values["length"])
        self.hard_over = float(parts["autopilot"].values["max_angle"])
        self.can_stop = "crash_stop" in parts
        self.summaries: dict[str, Summary] = {}
        """Of the trials so far, by their names."""
        self._step, self._rows = self.length / speed / _ROWS, list[list[float]]()
        unit = propelling(prepared.setup.vessel)[0]
        helm = f"{unit.mounting.blade_name}.angle"
        self.helm_name = "rudder" if isinstance(unit.mounting.blade, Rudder) else "azimuth"
        self._signals = (
            *(f"hull.{name}" for name in ("north", "east", "heading", "surge", "sway")),
            helm,
            f"{unit.name}_shaft_line.output_speed",
            f"{unit.name}_mount.net_thrust",
        )

    def turn(self, name: str, helm: float) -> Track:
        with self._trial(name, helm) as run:
            self._sail(run, lambda: WHOLE_TURN + 0.01 - np.sign(helm) * run["hull.heading"])
        return self._track()

    def zigzag(self, name: str, angle: float) -> Track:
        """The helm is reversed three times. A swing that goes full circle ends the trial."""
        with self._trial(name, angle) as run:
            for helm in (angle, -angle, angle, -angle):
                if not self._swing(run, helm):
                    break
        return self._track()

    def crash_stop(self, name: str) -> Track | None:
        """With the helm amidships. None if the ship does not stop."""
        with self._trial(name, 0.0) as run:
            run.set({"voyage.crash_stop": True})
            stopped = self._sail(run, lambda: run["hull.surge"])
        return self._track() if stopped else None

    @contextmanager
    def _trial(self, name: str, helm: float) -> Iterator[Run]:
        with Run(self._prepared, None) as run:
            run.set({"voyage.hand_steering": True, "voyage.rudder_order": helm})
            self._rows = [[0.0, *(run[signal] for signal in self._signals)]]
            yield run
        self.summaries[name] = run.result.figures

    def _swing(self, run: Run, helm: float) -> bool:
        run.set({"voyage.rudder_order": helm})
        return self._sail(run, lambda: abs(helm) - np.sign(helm) * run["hull.heading"], 2 * pi)

    def _sail(self, run: Run, left: Callable[[], float], most: float = np.inf) -> bool:
        """Go on until nothing is `left`, with a step that ends there. Return whether it did."""
        now, rate = left(), 0.0
        while 0 < now < most and run.time < LONGEST * _ROWS * self._step and not run.finished:
            step = min(self._step, now / rate + self._step / 500) if rate > 0 else self._step
            run.advance(step)
            self._rows.append([run.time, *(run[signal] for signal in self._signals)])
            before, now = now, left()
            rate = (before - now) / step
        return now <= 0

    def _track(self) -> Track:
        time, north, east, heading, surge, sway, *others = np.transpose(self._rows)
        return Track(time, north, east, heading, np.hypot(surge, sway), *others)
