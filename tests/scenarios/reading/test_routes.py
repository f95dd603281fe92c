"""Legs, their refusals, and the carbon indices."""

from math import degrees, radians

import pytest
from hypothesis import given
from hypothesis import strategies as st
from keelsim.components.contract import InputError
from keelsim.scenarios.operations.voyage.indices import CarbonIntensity
from keelsim.scenarios.operations.voyage.route import stretches
from keelsim.scenarios.operations.voyage.schema import Voyage
from keelsim.scenarios.reading.fields import validate
from keelsim.scenarios.vessel.machinery_keys import Rating
from pytest import approx
from voyage_ships import KNOT, coaster, plan_of

from validation.evidence import (
    CLOSED_FORM,
    WORKED,
    reference,
    validates,
)


def place(latitude, longitude):
    return {"latitude": f"{latitude} deg", "longitude": f"{longitude} deg"}


def route(start, *waypoints):
    leg = {"speed": "10 kn", "waypoints": [place(*point) for point in waypoints]}
    return stretches(validate(Voyage, {"start": place(*start), "legs": {"a": leg}}))


@validates("rhumb line", CLOSED_FORM, "A minute of latitude to the mile")
@pytest.mark.parametrize(
    ("start", "end", "miles", "course"),
    [
        ((0, 0), (1, 0), 60, 0),
        ((60, 5), (60, 3), 60, 270),
        ((0, 179.5), (0, -179.5), 60, 90),
        ((44, 0), (46, 2 * 2**0.5), 120 * 2**0.5, 45),  # By mid-latitude sailing.
    ],
)
def test_rhumb_lines(start, end, miles, course):
    (stretch,) = route(start, end)
    assert stretch.distance / 1852 == reference("Distance", miles, "nmi", rel=3e-3)
    assert degrees(stretch.course) % 360 == approx(course, abs=0.2)


@given(a=st.integers(-70, 70), b=st.integers(-70, 70), east=st.integers(1, 170))
def test_the_way_back_is_the_way_out_reversed(a, b, east):
    out, back = route((a, 0), (b, east), (a, 0))
    assert back.distance == approx(out.distance)
    assert out.course - back.course == approx(radians(180))


def test_an_arrival_time_sets_the_speed():
    legs = {
        "first": {"distance": "10 nmi", "speed": "10 kn"},
        "second": {"distance": "24 nmi", "arrive_at": "4 h"},
    }
    found = stretches(validate(Voyage, {"legs": legs, "repeat": 2}))
    assert [stretch.speed / KNOT for stretch in found] == approx([10, 8, 10, 8])
    assert found[-1].end == approx(8 * 3600)


@pytest.mark.parametrize(
    ("changes", "message"),
    [
        ({"voyage.legs.out.duration": "1 h"}, "out: needs one way to tell how far and how fast"),
        ({"voyage.legs.out.in_port": True}, "a ship in port lies still"),
        ({"voyage.legs.out.loads.hotl": "1 kW"}, "did you mean 'hotel'"),
        ({"voyage.legs.out.heat": "1 kW"}, "nothing on board gives heat"),
        ({"voyage.legs.out.wind": {"speed": "9 m/s"}}, "wind: needs one direction"),
        ({"voyage.legs.out.current": {"speed": "12 kn", "to": "0 deg"}}, "the current alone"),
        ({"voyage.legs.late": {"distance": "1 nmi", "arrive_at": "30 min"}}, "end only at 1 h"),
        ({"voyage.legs.b": {"speed": "9 kn", "waypoints": [place(1, 1)]}}, "voyage.start"),
        ({"voyage.objective": "cost"}, "needs the fuel's price"),
        ({"ship.engines.me.drivetrain": "scrw"}, "did you mean 'screw'"),
        ({"ship.engines": None}, "nothing can start it"),
        ({"ship.drivetrains.screw.constant_speed": True}, "needs a controllable pitch"),
        ({"ship.loads.hotel.power": "2 MW"}, "at any speed.*dg: most load"),
    ],
)
def test_mistakes_are_refused_with_their_place(changes, message):
    with pytest.raises(InputError, match=message) as refusal:
        plan_of(coaster(changes))
    assert "test.yaml" in str(refusal.value)


@validates("EEOI and CII", WORKED, "IMO MEPC.353(78)")
def test_the_required_cii_of_a_tanker_follows_imos_line():
    ship = validate(Rating, {"ship_type": "tanker", "deadweight": "50000 t"})
    assert CarbonIntensity(ship, 2019).required == approx(5247 * 50000**-0.61)
    index = CarbonIntensity(ship, 2026)
    assert index.required == reference(
        "Required CII of a tanker", 0.89 * 7.137, "g/(t nmi)", rel=1e-3
    )
    shares = 0.81, 0.83, 0.94, 1.09, 1.29
    ratings = [index.rate(share * index.required * 50, 1).rating for share in shares]
    assert ratings == list("ABCDE")
