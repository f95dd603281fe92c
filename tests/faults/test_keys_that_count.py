"""A key that matters is not named as unused."""

from keelsim.scenarios.reading.fields import Section
from keelsim.scenarios.reading.usage import Usage
from voyage_ships import plan_of

import keelsim


def test_a_plan_uses_the_speed_of_the_second_of_two_like_engines():
    with Usage().watching() as usage:
        plan_of(keelsim.load("tanker-crash-stop"))
    assert ("ship", "buses", "main", "voltage") in usage.unused()
    assert ("ship", "engines", "me2", "speed") not in usage.unused()


def test_a_section_that_a_report_repeats_is_read_to_its_depth():
    class Leg(Section):
        power: float

    class Paper(Section):
        legs: dict[str, Leg]

    paper = Paper(legs={"deep": {"power": 1}})
    reading = paper.legs["deep"].count_readings()["power"]
    assert paper.as_data() == {"legs": {"deep": {"power": 1}}}
    assert reading.count == 1
