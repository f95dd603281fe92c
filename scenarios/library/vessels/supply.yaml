# The supply vessel of Fossen, Sagatun and Sørensen (Control Eng. Practice 4 (3), 1996). The matrices
# are theirs. The length, and the thrusters' places, speeds and thrusts, are those of Fossen's
# simulators. He gives no machinery, so the plant is assumed.
title: Fossen's supply vessel, with four tunnels and two main propellers
hull:
  mass_matrix: [[6.7644e6, 0, 0], [0, 1.13412e7, -3.401568e7], [0, -3.401568e7, 4.452378e9]]
  damping_matrix: [[77071.05, 0, 0], [0, 254678.9, -2034159], [0, -672584.9, 3.850073e8]]
  length: 76.2 m             # published
  breadth: 18.8 m            # assumed
  draught: 6.25 m            # assumed
windage:
  ship_type: offshore_supply
  frontal_area: 280 m^2      # assumed
  lateral_area: 700 m^2      # assumed
  lateral_centre: 10 m       # assumed

buses:
  main: {voltage: 690 V, frequency: 60 Hz}
gensets:
  dg1: &genset {bus: main, engine_power: 3000 kW}
  dg2: *genset
  dg3: {<<: *genset, running: false}
  dg4: {<<: *genset, running: false}
loads:
  hotel: {bus: main, power: 1200 kW}
power_management: manual

# Derived: each diameter and motor gives the published thrust at the published speed, with an
# assumed Ka 4-70 of pitch ratio 1.
drive_model: map
thrusters:
  bow_1: &tunnel
    type: tunnel
    bus: main
    x: 30 m
    propeller: {series: Ka-19A, diameter: 2.31 m}   # 200 kN
    speed: 250 rpm
    pitch_ratio: 1.0
    motor: {rated_power: 1420 kW, rated_voltage: 690 V, rated_frequency: 60 Hz, rated_speed: 1190 rpm, power_factor: 0.86}
  bow_2: {<<: *tunnel, x: 22 m}
  stern_1: {<<: *tunnel, x: -22 m}
  stern_2: {<<: *tunnel, x: -30 m}
  main_starboard: &main
    type: shaft_line
    bus: main
    x: -38.1 m
    y: 8 m
    propeller: {series: Ka-19A, diameter: 3.8 m}    # 799 kN
    speed: 160 rpm
    pitch_ratio: 1.0
    motor: {rated_power: 4470 kW, rated_voltage: 690 V, rated_frequency: 60 Hz, rated_speed: 894 rpm, power_factor: 0.86}
  main_port: {<<: *main, y: -8 m}

dp: {natural_period: 60 s}
