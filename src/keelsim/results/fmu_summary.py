"""What a run's summary says of its FMUs."""

from dataclasses import replace

from ..solvers.graph.energy import EnergyAccount
from ..solvers.stepping.coupling.guest import MOST_MESSAGES, Guest
from ..solvers.stepping.coupling.master import Master
from ..solvers.stepping.orchestrator import Orchestrator, ticks
from .summary import Coupling, FmuFigures, Summary

LARGE_ERROR = 0.05


def with_fmus(summary: Summary, master: Orchestrator, energy: EnergyAccount) -> Summary:
    if not isinstance(master, Master):
        return summary
    fmus = {guest.name: _figures(master, guest, energy) for guest in master.guests}
    errors = [fmu.coupling_error for fmu in fmus.values() if fmu.coupling_error is not None]
    worst = max([*errors, *master.choice.errors.values()], default=None)
    return replace(summary, master=master.method, fmus=fmus, coupling_error=worst)


def _coupling(master: Master, guest: Guest) -> tuple[Coupling, dict[str, float]]:
    """How its coupling error is known, and that error in each of its variables."""
    choice = master.choice
    if guest.name in choice.compared:
        own = {k: e for (owner, k), e in choice.errors.items() if owner == guest.name}
        return Coupling.MEASURED, own
    if guest.block.joint and not choice.holds:
        return Coupling.SOLVED_TOGETHER, dict.fromkeys(guest.errors, 0.0)
    return Coupling.ESTIMATED, guest.errors


def _figures(master: Master, guest: Guest, energy: EnergyAccount) -> FmuFigures:
    block, (method, errors) = guest.block, _coupling(master, guest)
    error, variable = max(((e, name) for name, e in errors.items()), default=(None, None))
    return FmuFigures(
        **block.facts,
        step_s=block.period,
        steps=guest.steps,
        coupling_error=error,
        worst_variable=variable,
        coupling=method if errors else None,
        settled_s=guest.settled_for if block.settles else None,
        unaccounted_j=energy.components[block.stand_in].unaccounted if block.stand_in else None,
    )


def fmu_notices(master: Orchestrator, end: float) -> list[str]:
    """`end` is the time that the run reached."""
    if not isinstance(master, Master):
        return []
    notices, choice = list(master.notices), master.choice
    error, signal = max(((e, name) for name, e in choice.errors.items()), default=(0.0, ("", "")))
    if error > choice.target:
        notices.append(
            f"{'.'.join(signal)} may be {error:.2%} off, even at the shortest step that keelsim "
            "chooses; give a shorter `step`, or a shorter duration"
        )
    for guest in master.guests:
        block, said = guest.block, list(guest.block.notices)
        if block.adopted:
            said.append(f"states no unit, so its wires gave {', '.join(block.adopted)}")
        method, errors = _coupling(master, guest)
        error, variable = max(((e, variable) for variable, e in errors.items()), default=(0, ""))
        if error > LARGE_ERROR and method is Coupling.ESTIMATED:
            remedy = "" if block.chosen else "; try a shorter step, or `step: auto`"
            said.append(f"holding {variable} over a step is {error:.0%} off{remedy}")
        off_grid = [cut for cut in master.cuts if cut <= ticks(end) and cut % ticks(block.period)]
        if off_grid and not block.variable_step:
            said.append(
                f"cannot shorten a step, so it met {len(off_grid)} change(s), or the end of the "
                "run, up to a step out of time"
            )
        if len(guest.said) == MOST_MESSAGES:
            said.append(f"only its first {MOST_MESSAGES} warnings are among the events")
        notices += [f"{guest.name}: {text}" for text in said]
    return notices
