"""A start in balance: solved states are steady, and controllers hold what keeps them so."""

from typing import Any

import numpy as np

from ...components.contract import InputError, State, Table
from ...components.contract.events import Trigger
from ...components.contract.maths import Value
from ...components.contract.units import convert
from ..graph.model import Array, Model, column
from ..graph.model_cache import cached_model
from ..graph.program import reset_outputs
from ..graph.routine import BoundRoutine, Routine
from ..graph.system import Name
from ..stepping.driver import apply_reset
from .continuation import Continuation

UNSETTLED = "does not settle"
_DRIVEN = -0.03
"""An engine that would need less fuel than this is driven, and does not merely idle."""
_PASSES = 40
_DRIFT = 1e-5
"""The most that a state in balance may move in a second, over its size."""


def balanced_start(model: Model) -> Array:
    """Where FMUs stand in for parts, it is the balance of those parts, which the master refines."""
    system = model.system
    if system.twin is None:
        return Balancer(model).solve()
    balancer = Balancer(cached_model(system.twin))
    twin, found, start = balancer.model, balancer.solve(), model.start.copy()
    ours, theirs = model.spans(), twin.spans()
    for name in ours.keys() & theirs.keys():
        kept = type(system.components[name[0]]) is type(system.twin.components[name[0]])
        solved = ours[name].start < model.size and theirs[name].start < twin.size
        tabled = isinstance(system.components[name[0]].declarations.get(name[1]), Table)
        if solved or (kept and not tabled):
            start[ours[name]] = found[theirs[name]]
    seeded = balancer.bind(column(twin.signals[name] for name in system.seeds.values()))(0.0)
    for (output, signal), value in zip(system.seeds.items(), seeded.tolist(), strict=True):
        ends = system.twin.declaration(signal), system.declaration(output)
        start[model.slots[output]] = convert(value, ends[0].unit, ends[1].unit)
    return start


class Balancer:
    """Works on `values`: a model's states and held values, which a caller may change."""

    def __init__(self, model: Model) -> None:
        self.model = model
        self.values = model.start.copy()
        self._solved = np.flatnonzero(model.solved)
        for k, name in enumerate(model.state_names):
            state: Any = model.system.declaration(name)
            if state.guess is not None:
                self.values[k] = state.guess
        self._conditions = self._continuation(by_conditions=True)
        resets = [k for e in model.events if e.trigger == Trigger.BALANCE for k in e.resets]
        routines = model.kept("resets", lambda: [Routine(model, reset_outputs(k)) for k in resets])
        self._resets = list(zip(resets, map(self._bound, routines), strict=True))

    def bind(self, outputs: Value) -> BoundRoutine:
        """Expressions of the model, evaluated at the present `values`."""
        return self._bound(Routine(self.model, outputs))

    def _bound(self, routine: Routine) -> BoundRoutine:
        states, held = np.split(self.values, [self.model.size])
        return routine.bind(states, held, self.model.data)

    def solve(self) -> Array:
        """The balance of the components' conditions, or else of their true rates.

        A condition may leave out a limit, which the state's true rate then shows. Other parts may
        make up for a state that is held at its limit, as a battery does for an engine. One that
        has its own words for the limit may not need much below zero, as a motored engine would.
        """
        self._alternate(self._conditions)
        model = self.model
        size = model.state_scales + np.abs(self.values[: model.size])
        rates = model.kept("rates", lambda: Routine(model, model.rates))
        drift = self._bound(rates)(0.0) / size * model.solved
        if np.any(np.abs(drift) > _DRIFT):
            below = drift.max() > _DRIFT
            worst = int(drift.argmax() if below else drift.argmin())
            refusal = self._at_limit(worst)
            state: Any = model.system.declaration(model.state_names[worst])
            driven = below and state.at_limit != State.at_limit and self.values[worst] < _DRIVEN
            if driven or not self._rests_at_limits():
                raise refusal
        return self.values.copy()

    def settle(self) -> None:
        """Balance the continuous states alone."""
        self._settle(self._conditions)

    def _alternate(self, search: Continuation) -> None:
        """Alternate the components' resets with the continuous balance until both agree.

        If the passes run out, the continuous states are in balance with the last resets, and the
        controllers take up what remains in the run.
        """
        for _ in range(_PASSES):
            before = self.values.copy()
            for reset, routine in 2 * self._resets:  # The second sweep sees the first's choices.
                apply_reset(reset, routine, 0.0, self.values)
            self._settle(search)
            if not self._resets or np.allclose(self.values, before, rtol=1e-7, atol=1e-6):
                break

    def _rests_at_limits(self) -> bool:
        """Whether the true rates come to rest, without setting off an event such as a trip."""
        watched = (e.argument for e in self.model.events if e.trigger == Trigger.GUARD)
        guards = self.bind(column(watched))
        before = guards(0.0).copy()
        try:
            self._alternate(self._continuation(by_conditions=False))
        except InputError:
            return False
        return not np.any(guards(0.0) > before)

    def _at_limit(self, index: int) -> InputError:
        name = self.model.state_names[index]
        state: Any = self.model.system.declaration(name)
        cause, remedy = state.at_limit
        return _refusal(name, cause.format(value=self.values[index]), remedy)

    def _continuation(self, by_conditions: bool) -> Continuation:
        model, solved = self.model, self._solved

        def with_slopes() -> tuple[Routine, list[tuple[int, int]]]:
            torn = model.torn_balance if by_conditions else model.torn_rates
            entries, places = model.slopes(solved.tolist(), of_balance=by_conditions)
            residual = torn[solved.tolist(), 0]
            return Routine(model, model.closed(column([residual, entries]))), places

        unbound, places = model.kept("conditions" if by_conditions else "true rates", with_slopes)
        routine = self._bound(unbound)

        def linearise(point: Array) -> Array:
            self.values[solved] = point
            return routine(0.0)

        return Continuation(linearise, places, model.hubs.numel(), model.state_scales[solved])

    def _settle(self, search: Continuation) -> None:
        solved = self._solved
        if not len(solved):
            return
        found = search.steady_point(self.values[solved])
        if found is None:
            worst = self.model.state_names[solved[search.least_steady(self.values[solved])]]
            remedy = "check the sizes and loads around it, or ask for `start: cold`"
            raise _refusal(worst, UNSETTLED, remedy)
        self.values[solved] = found


def _refusal(state: Name, cause: str, remedy: str) -> InputError:
    key = "components", state[0]
    return InputError(f"cannot start in balance: {'.'.join(state)} {cause}", remedy, key)
