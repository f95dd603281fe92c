"""Gas properties, the exhaust mixer and waste heat recovery."""

import casadi
import h5py
import numpy as np
import pytest
from hypothesis import given
from hypothesis import strategies as st
from keelsim.components.contract import InputError
from keelsim.components.engines.exhaust_mixer import ExhaustMixer, mix
from keelsim.components.engines.gas import STOICHIOMETRIC_AIR, Gas, fuel_share
from keelsim.components.engines.waste_heat_recovery import WasteHeatRecovery
from keelsim.solvers.stepping.choice import SOLVERS
from pytest import approx
from scipy.integrate import quad
from scipy.optimize import brentq
from support import CASES, Bench, command, run

from validation.evidence import (
    CLOSED_FORM,
    CONSERVATION,
    PEER,
    WORKED,
    reference,
    validates,
)

# Derived with Cantera 3.2: kJ/kg down to 150 degC, by air excess ratio and temperature.
TEMPERATURES = np.array([250, 300, 350, 400, 500]) + 273.15
EXERGY = {
    1.5: [39.6072, 64.5891, 92.4124, 122.758, 190.062],
    2.0: [39.1468, 63.8151, 91.2754, 121.212, 187.573],
    2.5: [38.8656, 63.3425, 90.581, 120.268, 186.053],
    3.0: [38.676, 63.0238, 90.1129, 119.632, 185.028],
}
RECOVERY = WasteHeatRecovery(rated_power=4e5)
BENCH = Bench(RECOVERY)
streams = st.tuples(st.floats(0, 20), st.floats(300, 950), st.floats(1, 100))


@pytest.mark.parametrize("solver", SOLVERS)
def test_the_exergy_case(solver):
    result = run("exergy.yaml", solver=solver)
    assert result["recovery.exhaust_exergy"].to("kW") == approx([90.58] * 2, abs=0.005)


def test_the_exergy_case_through_the_command(tmp_path):
    done = command("run", CASES / "exergy.yaml", "-o", "a.h5", cwd=tmp_path)
    assert done.returncode == 0, done.stderr
    with h5py.File(tmp_path / "a.h5") as file:
        assert file["signals/recovery/exhaust_exergy"][:] == approx([90.58e3] * 2, abs=5)


def test_a_long_run_settles_at_steady():
    changes = {"duration": "1 h", "inputs.recovery.heat_demand": "80 kW"}
    result, steady = run("exergy.yaml", changes), RECOVERY.steady(1.0, 623.15, 2.5, 8e4)
    assert result["recovery.available_power"][-1] == approx(steady.available_power, rel=1e-4)


@validates("waste_heat_recovery, exhaust gas", PEER, "Cantera 3.2")
@pytest.mark.parametrize("ratio", EXERGY)
def test_exergy_is_canteras(ratio):
    found = RECOVERY.steady(1.0, TEMPERATURES, ratio, 0.0).exhaust_exergy
    assert found / 1e3 == reference(
        "Exergy down to 150 °C, at 20 states", EXERGY[ratio], "kJ/kg", rel=1e-5
    )


def test_the_gas_is_canteras():
    gas = Gas(fuel_share(2.5))
    assert approx(14.473, abs=5e-4) == STOICHIOMETRIC_AIR
    assert gas.heat_capacity(623.15) == approx(1093.23, rel=1e-5)
    assert 8314.462618 / gas.gas_constant == approx(29.0176, rel=1e-5)


@pytest.mark.parametrize("temperature", [250.0, 900.0, 1100.0, 2400.0])
def test_symbols_and_numbers_agree_and_the_slopes_are_the_heat_capacity(temperature):
    gas, t = Gas(0.04), casadi.SX.sym("t")
    slopes = casadi.jacobian(casadi.vertcat(gas.enthalpy(t), gas.entropy(t)), t)
    found = np.ravel(casadi.Function("f", [t], [slopes])(temperature).full()) * [1, temperature]
    assert found == approx(gas.heat_capacity(np.full(2, temperature)), rel=1e-12)


@given(streams, st.floats(0, 3e6))
def test_heat_is_met_first_and_the_equations_settle_at_steady(stream, demand):
    flow, temperature, ratio = stream
    steady = RECOVERY.steady(*stream, demand)
    now = BENCH(
        exhaust_flow=flow, exhaust_temperature=temperature, air_excess_ratio=ratio,
        heat_demand=demand, lagged_exergy=steady.available_exergy,
    )  # fmt: skip
    names = "available_power", "fuel_rate", "exhaust_exergy", "available_exergy"
    assert [now[name] for name in names] == approx(steady, rel=1e-9, abs=1e-6)
    assert now["recovered_heat"] + now["boiler_heat"] == approx(demand)
    assert -1e-3 <= steady.available_exergy <= steady.exhaust_exergy + 1e-3
    assert now["boiler_heat"] == 0 or steady.available_power < 1e-3
    assert now["signal.exergy_destroyed"] >= -1e-3
    assert steady.available_power <= 4e5


@validates("waste_heat_recovery", WORKED, "Carnot's work, by quadrature")
def test_the_exergy_left_is_the_carnot_work_of_the_hot_end():
    cp = Gas(fuel_share(2.7)).heat_capacity
    split = brentq(lambda t: 4 * quad(cp, 423.15, t)[0] - 3e5, 423.15, 620)
    expected = 4 * quad(lambda t: cp(t) * (1 - 298.15 / t), split, 620)[0]
    steady = RECOVERY.steady(4.0, 620.0, 2.7, 3e5)
    assert steady.available_exergy == reference(
        "Exergy left after heating", expected, "W", rel=2e-5
    )
    assert steady.available_power == approx(0.3 * expected, rel=2e-5)


@validates("waste_heat_recovery", CLOSED_FORM, "A first-order lag")
@pytest.mark.parametrize(("efficiency", "drawn"), [(0.3, 5), (0, 0)])
def test_both_accounts_close_and_power_lags(efficiency, drawn):
    events = (
        f"[{{at: 300 s, set: {{recovery.power_drawn: {drawn} kW}}}},"
        " {at: 600 s, set: {recovery.exhaust_flow: 0.2 kg/s, recovery.power_drawn: 0}}]"
    )
    changes = {"duration": "900 s", "inputs.recovery.heat_demand": "80 kW", "events": events}
    changes["components.recovery.exergy_efficiency"] = str(efficiency)
    result = run("exergy.yaml", changes)
    parts = "to_heat", "to_power", "destroyed", "unused", "stored"
    ends = [result[f"recovery.exergy_{part}"][-1] for part in parts]
    assert min(ends) >= 0
    assert sum(ends) == approx(result["recovery.exergy_in"][-1], rel=1e-6)
    assert ends[1] == approx(drawn * 3e5)
    final = efficiency * result["recovery.available_exergy"][0]
    assert result["recovery.available_power"][300] == reference(
        "Power after one lag", final * (1 - np.exp(-1)), "W", rel=1e-5
    )
    assert result.summary["fuel_kg"] == approx(300 * (80e3 - 0.2 * 213734) / 0.85 / 42.7e6, 1e-4)
    assert result.summary["energy_residual"] < 1e-9
    assert result.summary["notices"] == []


def test_a_boiler_alone_and_power_that_is_not_there():
    text = "duration: 1 h\ncomponents: {boiler: {type: waste_heat_recovery}}\n"
    result = run(text + "inputs: {boiler.heat_demand: 300 kW, boiler.power_drawn: 1 kW}")
    assert result.summary["fuel_kg"] == approx(3e5 * 3600 / 0.85 / 42.7e6)
    assert "more power was drawn" in result.summary["notices"][0]


@pytest.mark.parametrize("key", ["lowest_exhaust_temperature", "heating_temperature"])
def test_temperatures_below_the_ambient_are_refused(key):
    with pytest.raises(InputError, match=key):
        WasteHeatRecovery(**{key: 280})


@validates("exhaust_mixer", CONSERVATION, "Mass, burnt fuel and enthalpy")
@given(st.lists(streams, min_size=1, max_size=3))
def test_mixing_keeps_mass_fuel_and_enthalpy(given_streams):
    def carried(flow, temperature, ratio):
        gas = Gas(fuel_share(ratio))
        return np.array([flow, flow * gas.burnt, flow * (gas.enthalpy(temperature) + 4e6)])

    mixed = mix(*zip(*given_streams, strict=True))
    expected = sum(carried(*stream) for stream in given_streams)
    assert carried(*mixed) == reference(
        "What the mixed stream carries, in SI", expected, rel=1e-5, abs=1e-6
    )
    assert 299 < mixed[1] < 951


def test_the_mixer_ignores_a_stopped_engine():
    bench = Bench(ExhaustMixer(engines=2))
    bench.set(temperature_0=600, air_excess_ratio_0=2.5, temperature_1=380, air_excess_ratio_1=100)
    now = bench(flow_0=5, flow_1=0)
    assert [now["flow"], now["temperature"], now["air_excess_ratio"]] == approx([5, 600, 2.5])
