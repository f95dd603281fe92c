# The chemical tanker of Baldi and others, "Analysis of the influence of the engine, propeller and
# auxiliary generation interaction on the energy efficiency of controllable pitch propeller ships".
# The machinery is theirs. They give no hull, propeller or envelope, so those are assumed.
title: A 47,000 dwt tanker with two engines on one controllable-pitch propeller
hull: {length: 176 m, breadth: 32.2 m, draught: 11 m, displacement: 50000 t}   # assumed
cargo_at_draught: 38000 t   # assumed
windage: {ship_type: tanker_loaded}
resistance: {method: holtrop, bulb_area: 28 m^2, bulb_height: 4.4 m, margin: 15 %}   # assumed
cii: {ship_type: tanker, deadweight: 47000 t}

drivetrains:
  propeller:
    speed: 105.7 rpm
    propeller: {series: B, blades: 4, area_ratio: 0.55, diameter: 6.4 m}   # assumed: best at 14 kn
    controllable_pitch: {max_ratio: 1.0, min_ratio: -0.6, design_ratio: 0.75}   # assumed
    gearbox: {efficiency: 0.987}
    shaft_line: {efficiency: 0.99}
engines:
  me1: &engine   # The MaK 8M32C, with the shop test and envelope of the MAN 32/40 (assumed).
    drivetrain: propeller
    model: mean_value
    power: 3840 kW
    speed: 600 rpm
    cylinders: 8
    bore: 320 mm
    stroke: 480 mm
  me2: *engine
shaft_machines:
  sg:
    drivetrain: propeller
    bus: main
    role: PTO
    power: 3200 kW
    efficiency: {11 %: 0.89, 50 %: 0.944, 100 %: 0.95}   # assumed at 50 %

buses:
  main: {voltage: 440 V, frequency: 60 Hz}   # assumed voltage
gensets:
  ae1: &genset
    bus: main
    engine_power: 682 kW
    generator_power: 648 kW
    generator_efficiency: 0.95
    # Assumed, as the paper gives neither speed nor curve: that of our one small engine, after
    # NTNU's measurements on a Scania DC1102. A larger engine's curve was tried first.
    sfoc: {25 %: 240 g/kWh, 50 %: 218 g/kWh, 75 %: 211 g/kWh, 100 %: 215 g/kWh}
  ae2: *genset
loads:
  hotel: {bus: main, power: 364 kW}
heat: {demand: 300 kW, exhaust_from: [me1, me2]}   # The paper's economisers are on the main engines.
