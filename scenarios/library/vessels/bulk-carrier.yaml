# A Kamsarmax bulk carrier with a directly coupled two-stroke. It is no one ship: every figure is
# assumed, as usual for its class. Its pitch is chosen for 5 % of light running.
title: An 82,000 dwt bulk carrier with a reversing two-stroke
hull: {length: 225 m, breadth: 32.26 m, draught: 14.4 m, displacement: 94000 t}
cargo_at_draught: 79000 t
loadings: {ballast: {draught: 7.5 m}}
windage: {ship_type: tanker_loaded}   # A low, flush deck with the house aft.
resistance: {method: holtrop, margin: 15 %}
cii: {ship_type: bulk_carrier, deadweight: 82000 t}

drivetrains:
  propeller:
    speed: 90 rpm
    propeller: {series: B, blades: 4, area_ratio: 0.45, diameter: 7.1 m}
    pitch_ratio: 0.685
    barred_speeds: [44 rpm, 53 rpm]
engines:
  me: {drivetrain: propeller, power: 9800 kW, speed: 90 rpm}

buses:
  main: {voltage: 440 V, frequency: 60 Hz}
gensets:
  dg1: &genset {bus: main, engine_power: 660 kW, speed: 900 rpm}
  dg2: *genset
  dg3: *genset
loads:
  hotel: {bus: main, power: 420 kW}
heat: {demand: 450 kW}
