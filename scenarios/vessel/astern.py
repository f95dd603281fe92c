"""Wiring what turns a drivetrain's fixed-pitch propeller astern."""

# mypy: disable-error-code="misc"
from collections.abc import Sequence

from ...components.contract import InputError
from ...components.engines.starting_air import StartingAir
from ...components.propulsion.reversing import Reversing
from ..reading.fields import section_of
from .builder import Builder
from .gearing import Gearing
from .units.engine import Engine


class StartingAirKeys(section_of(StartingAir, omit="rated_power rated_speed")):
    pass


class ReversingKeys(section_of(Reversing, omit="means rated_speed")):
    """How a fixed pitch goes astern."""

    starting_air: StartingAirKeys | None = None
    """The air of a directly coupled engine. Every start from rest takes one start's air, and
    braking takes more. With none left the engine waits for air, and the run lists that under what
    went wrong.
    """


def add_reversing(
    builder: Builder,
    gearing: Gearing,
    keys: ReversingKeys,
    engines: Sequence[Engine],
) -> None:
    """Put it between the gearbox's shaft and its prime movers."""
    name, part, key = gearing.name, gearing.shaft, (*gearing.key, "reversing")
    means = "motor" if not engines else "engine" if gearing.direct else "gear"
    builder.add(
        part, Reversing, key, **keys.given(Reversing), means=means, rated_speed=gearing.speed
    )
    builder.wire(
        (f"{gearing.rotor}.speed", f"{part}.shaft_speed"),
        (f"{part}.torque", f"{gearing.rotor}.drive_torque"),
    )
    air, air_key = f"{name}_starting_air", (*key, "starting_air")
    if means != "engine":
        if keys.starting_air:
            raise InputError("only a directly coupled engine reverses on air", "remove it", air_key)
        return
    builder.add(
        air, StartingAir, air_key, **(keys.starting_air or StartingAirKeys()).given(),
        rated_power=engines[0].keys.power, rated_speed=gearing.speed,
    )  # fmt: skip
    builder.wire(
        (f"{part}.air_open", f"{air}.open"),
        (f"{part}.speed", f"{air}.speed"),
        (f"{air}.torque", f"{part}.drive_torque"),
        (f"{air}.ready", f"{part}.air_ready"),
    )


def follow_reversing(builder: Builder, gearing: Gearing) -> None:
    """Wire it to the drivetrain's control."""
    name, part = gearing.name, gearing.shaft
    sent = "sense", "leaving", "neutral", "grip", "holding", "held_speed"
    builder.wire(
        (f"{name}.wanted_speed", f"{part}.wanted"),
        (f"{name}.generating", f"{part}.generating"),
        *((f"{part}.{k}", f"{name}.{k}") for k in sent),
    )
    if builder.has(pressure := f"{name}_starting_air.pressure"):
        builder.show(name, "drivetrain", starting_air=pressure)
