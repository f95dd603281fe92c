# After Kalikatzarakis et al., Optimizing Fuel Consumption in Thrust Allocation for Marine Dynamic
# Positioning Systems (IEEE, 2022). Their table of particulars was not at hand, so the ship is the
# bundled drillship. Nothing is fitted to their results, but in the case under `fit`.
title: What each objective of thrust allocation saves on the drillship
study: drillship-allocation
scenario: drillship-dp
# As in the paper, the gensets feed the thrusters alone, up to full load and with no reserve,
# and the propellers can all but stop (its eq. 73).
set:
  ship.loads: null
  ship.power_management: {survive: nothing, max_load: 100 %}
  ship.thrusters.*.controllable_pitch.min_speed: 5 rpm
significant_height: 2 m     # published
peak_period: 7.5 s          # assumed
current_speed: 0.75 m/s     # assumed
paper: {fuel: 3.12 %, power: 2.06 %, power_fixed_pitch: 0.01 %, sea_states: 4 %}
# A second case, printed apart, fits the design pitch and the engines' best load to the paper's savings of
# fuel and power. The rest of its curve is a Wärtsilä 6L26's (unconfirmed: one third party's quadratic).
fit: {least_sfoc: 191.5 g/kWh, curvature: 0.673}
solver_grid: {directions: 8, winds: 3}
# Each line changes one assumed input. A * stands for every name.
sensitivities:
  hotel and drilling load 13 MW, not none: {ship.loads.all: {bus: centre, power: 13 MW}}
  fixed pitch ratio 0.8, not 1.1: {ship.thrusters.*.controllable_pitch.design_ratio: 0.8}
  open B4-70 screws, not ducted: {ship.thrusters.*.propeller.series: B}
  lowest speed 42 rpm, not 5 rpm: {ship.thrusters.*.controllable_pitch.min_speed: 42 rpm}
  no forbidden sectors, and no loss on neighbours:
    {ship.thrusters.*.forbidden: [], ship.thrusters.*.interaction: {0 deg: 1, 180 deg: 1}}
  gensets of 5 MW, not 8 MW: {ship.gensets.*.engine_power: 5200 kW, ship.gensets.*.generator_power: 5000 kW}
  Wärtsilä 6L26 fuel curve, not MAN V32/40:
    ship.gensets.*.sfoc: {25 %: 212.6 g/kWh, 50 %: 194.6 g/kWh, 65 %: 191.5 g/kWh, 85 %: 196.4 g/kWh, 100 %: 206.8 g/kWh}
  lateral area 5000 m², not 6500 m²: {ship.windage.lateral_area: 5000 m^2}
  wave period 10 s, not 7.5 s: {peak_period: 10 s}
  no current: {current_speed: 0 m/s}
