"""A profile and a voyage slow for the weather by one rule."""

import pytest
from pytest import approx
from test_profile import year

import keelsim


def test_a_storm_slows_a_mode_as_it_slows_a_leg_and_too_high_a_speed_is_refused(tmp_path):
    sea = "waves: {significant_height: 5.5 m, peak_period: 8 s, from: 0 deg}"
    sea += ", wind: {speed: 20 m/s, from: 0 deg}"
    mode, leg = (
        keelsim.study(year(f"sail: {{{length}, speed: 9 kn, {sea}}}", tmp_path)).figures
        for length in ("share: 100 %", "distance: 900 nmi")
    )
    assert mode.conditions[0].speed_m_s == approx(leg.steps[0].speed_m_s, rel=0.005)
    assert leg.steps[0].speed_m_s < 4.5
    with pytest.raises(keelsim.InputError, match="cannot make 25"):
        keelsim.study(year(f"sail: {{share: 100 %, speed: 25 kn, {sea}}}", tmp_path))
