"""The year of an operating profile."""

import numpy as np
import pytest
from hypothesis import given, settings
from hypothesis import strategies as st
from keelsim.components.contract import InputError
from keelsim.scenarios.analyses.operability.climate import Climate
from keelsim.scenarios.analyses.profile.modes import read_profile
from pytest import approx
from support import CASES, scenario

import keelsim

SHIP = """
ship:
  hull: {length: 60 m, breadth: 14 m, draught: 4.5 m, displacement: 2600 t}
  buses: {main: {voltage: 690 V, frequency: 60 Hz}}
  gensets:
    dg1: &set {bus: main, engine_power: 1040 kW, generator_power: 1000 kW, sfoc: 200 g/kWh}
    dg2: *set
  shore_power: {quay: {bus: main, power: 400 kW, efficiency: 1}}
  loads: {hotel: {bus: main, power: 200 kW}}
  drive_model: map
  thrusters:
    aft: {type: azimuth, bus: main, x: -28 m, speed: 240 rpm, pitch_ratio: 1.1,
          propeller: {series: Ka-19A, diameter: 2.3 m},
          motor: {rated_power: 1300 kW, rated_voltage: 690 V, rated_frequency: 60 Hz,
                  rated_speed: 1190 rpm, power_factor: 0.86}}
"""
PRICES = "{currency: EUR, fuel_per_t: 700, shore_per_kwh: 0.1, running_per_h: 10}"
SEA = "Hs [m] \\ Tp [s], 6, 8\n0.5, 30, 10\n1.5, 20, 25\n2.5, 4, 10\n5.5, , 1\n"
PORT = "port: {share: 25 %, in_port: true}"


def year(legs, folder=CASES, more=""):
    return scenario(f"{SHIP}voyage: {{prices: {PRICES}, {more} legs: {{{legs}}}}}", folder)


@pytest.fixture
def site(tmp_path):
    (tmp_path / "sea.csv").write_text(SEA)
    return tmp_path


def test_a_year_is_its_modes_rates_times_their_hours():
    found = keelsim.study(year(f"sail: {{share: 75 %, speed: 9 kn}}, {PORT}"))
    hour = keelsim.study(year("sail: {duration: 1 h, speed: 9 kn}")).figures
    modes = found.figures.modes
    assert found.kind == "profile"
    assert not [key for key in found.basis.unused if key.startswith("voyage")]
    assert modes["sail"].fuel_kg == approx(6570 * hour.fuel_kg)
    assert modes["sail"].distance_m == approx(6570 * 9 * 1852)
    assert modes["port"].units["quay"].cost == approx(2190 * 200 * 0.1)
    assert modes["sail"].units["dg1"].running_s == approx(6570 * 3600)
    assert found.figures.cost == approx(0.7 * modes["sail"].fuel_kg + 65700 + 43800)
    assert sum(x.cost for x in found.figures.units.values()) == approx(found.figures.cost)


def test_hours_and_miles_give_what_shares_do():
    legs = "sail: {distance: 59130 nmi, speed: 9 kn}, port: {duration: 2190 h, in_port: true}"
    by_hours = keelsim.study(year(legs, more="profile: true,")).figures
    by_shares = keelsim.study(year(f"sail: {{share: 75 %, speed: 9 kn}}, {PORT}")).figures
    assert by_hours.cost == approx(by_shares.cost)


def test_few_states_burn_what_the_whole_diagram_does_and_a_storm_slows_the_ship(site):
    def planned(states):
        sea = f"scatter: {{file: sea.csv, from: 0 deg, states: {states}}}"
        return keelsim.study(year(f"sail: {{share: 100 %, speed: 9 kn, {sea}}}", site)).figures

    few, every = planned(6), planned(20)
    assert (len(few.conditions), len(every.conditions)) == (6, 7)
    assert few.fuel_kg == approx(every.fuel_kg, rel=0.02)
    assert few.conditions[-1].wave_height_m == 5.5
    slowed = [x for x in few.conditions if x.speed_m_s < 4.6]
    assert slowed[-1] is few.conditions[-1]
    assert f"slows the ship for {sum(x.duration_s for x in slowed) / 3600:.0f} h" in str(
        few.notices
    )
    assert few.distance_m < 8760 * 9 * 1852


@settings(max_examples=20, deadline=None, derandomize=True)
@given(st.lists(st.tuples(st.floats(0.1, 9), st.floats(1, 99)), min_size=1, max_size=25))
def test_the_states_keep_the_seas_energy_and_its_highest_waves(cells):
    heights, weights = np.transpose(cells)
    climate = Climate({"significant_height": heights, "wind_speed": 4 * heights}, weights)
    climate.fill(peak_period=8, wind_from=0, waves_from=0, current_speed=0, current_to=0)
    states = climate.equivalents(4)
    energy = sum(share * state.significant_height**2 for state, share in states)
    assert len(states) <= 4
    assert energy == approx(np.average(heights**2, weights=weights))
    assert states[-1][0].significant_height == heights.max()


@pytest.mark.parametrize(
    ("legs", "message"),
    [
        (f"sail: {{share: 60 %, speed: 9 kn}}, {PORT}", "add up to 85 % of the year"),
        ("sail: {share: 100 %, speed: 9 kn, duration: 1 h}", "stands beside `share`"),
        ("sail: {share: 100 %, shaft_speed: 90 rpm}", "has no place in an operating profile"),
        ("sail: {share: 100 %, speed: 19 kn}", "legs.sail: the plant cannot make 19"),
        ("dp: {share: 100 %, on_station: true, scatter: {file: sea.csv}}", "does not say where"),
        ("s: {share: 100 %, speed: 9 kn, scatter: {file: sea.csv, above: 6 m}}", "leaves no sea"),
        ("s: {duration: 9000 h, speed: 9 kn, scatter: {file: sea.csv}}", "a year has 8,760"),
    ],
)
def test_a_profile_that_is_no_year_is_refused(legs, message, site):
    with pytest.raises(InputError, match=message):
        keelsim.study(year(legs, site))


def test_a_profile_is_checked_but_not_sailed_and_takes_no_series():
    profile = year(f"sail: {{share: 75 %, speed: 9 kn}}, {PORT}")
    assert keelsim.check(profile).basis.unused == []
    with pytest.raises(InputError, match="cannot be sailed"):
        keelsim.run(profile)
    with pytest.raises(InputError, match="varies in time"):
        keelsim.study(profile, changes={"ship.loads.hotel.power": "{0 h: 1 kW, 1 h: 2 kW}"})


def test_a_battery_that_is_never_spent_counts_as_reserve_with_all_its_charge():
    """(0.7 − 0.2) × 300 kWh over 30 min is 300 kW, enough for the hotel if its set is lost."""
    battery = {
        "ship.batteries.store": "{bus: main, power: 500 kW, capacity: 300 kWh}",
        "ship.power_management.survive": "genset",
    }
    profile = year("quay: {share: 100 %, in_port: true, shore_power: false}")
    assert keelsim.study(profile, changes=battery).figures.modes["quay"].mode == "dg1"
    half = keelsim.study(profile, changes=battery | {"voyage.kept_charge": "50 %"})
    assert half.figures.modes["quay"].mode == "dg1, dg2"


def test_a_legs_own_wind_has_gusts_on_station():
    from keelsim.scenarios.operations.scenario import planner_of

    leg = "on_station: true, duration: 1 h, heading: 0 deg, wind: {speed: 9 m/s, from: 0 deg}"
    wind = planner_of(year(f"dp: {{{leg}}}")).vessel.system.components["wind"]
    assert wind.gusts != "none"


@pytest.mark.long
@pytest.mark.compiled
def test_each_mode_of_the_bundled_year_burns_what_a_long_run_does():
    profile = keelsim.load("service-year")
    planned, legs = keelsim.study(profile).figures, profile._document.data["voyage"]["legs"]
    for name, leg in legs.items():
        own = {k: x for k, x in leg.items() if k != "share"} | {"duration": "8 h"}
        run = keelsim.run(profile.with_changes({"voyage.legs": {name: own}, "seed": 7})).figures
        mode = planned.modes[name]
        assert mode.fuel_kg / mode.duration_s == approx(
            run.fuel_at_equal_charge_kg / run.simulated_s, rel=0.03
        )


def test_the_modes_may_stand_in_a_table(tmp_path):
    (tmp_path / "modes.csv").write_text(
        "name;share [%];speed [kn];on_station;heading [deg]\n"
        "out;50,5;9;no;\nwork;29,5;0;yes;20\nwait;20;;yes;weathervane\n"
    )
    typed = (
        "out: {share: 50.5 %, speed: 9 kn}, "
        "work: {share: 29.5 %, on_station: true, heading: 20 deg}"
        ", wait: {share: 20 %, on_station: true, heading: weathervane}"
    )
    ours, theirs = (read_profile(year(legs, tmp_path)) for legs in ("file: modes.csv", typed))
    assert ours[0] == theirs[0]
    assert ours[1]._document.data == theirs[1]._document.data


def test_a_diagrams_hours_may_be_headed_in_capitals(tmp_path):
    (tmp_path / "sea.csv").write_text("HS [M],TP [S],HOURS [H]\n1,6,300\n3,9,100\n")
    legs = "work: {share: 1, on_station: true, scatter: {file: sea.csv, from: 0, states: 2}}"
    conditions = read_profile(year(legs, tmp_path))[0].conditions
    assert sorted(x.time / 3600 for x in conditions) == approx([2190, 6570])
