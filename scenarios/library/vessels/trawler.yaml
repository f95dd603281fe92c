# The fishing boat of Jaurola and others (J. Marine Science and Technology, doi
# 10.1007/s00773-019-00651-2), as their variant (a). The ratings, speeds and propeller are theirs.
# Their efficiency maps were figures and they have no hull, so those are assumed.
title: A trawler with a controllable-pitch propeller and a motor-generator on its gearbox
hull: {length: 60 m, breadth: 14 m, draught: 6 m, displacement: 3100 t}   # assumed
windage: {ship_type: fishing}
# The exponent is theirs, and the force is assumed. `trawler-trip` adds what their text implies.
resistance: {method: power_law, exponent: 3, reference_force: 100 kN, reference_speed: 10 kn}

drivetrains:
  propeller:
    speed: 153 rpm
    constant_speed: true
    propeller:
      series: B
      blades: 5
      area_ratio: 0.75
      diameter: 4.5 m
      # Unconfirmed: scaled from one unnamed controllable-pitch propeller's test. Our two other
      # estimates are over 1,500 kW, and the paper turns this propeller with its motor alone.
      zero_pitch_power: 850 kW
    controllable_pitch: {max_ratio: 1.35}
    slipping_clutch: true
    wake_fraction: 0
    thrust_deduction: 0
    gearbox: {efficiency: 0.98, constant_share: 0, speed_share: 0, churning_share: 0}
    shaft_line: {efficiency: 1}
engines:
  me:   # With the cylinders of the Wärtsilä 6L32, which has this rating (assumed).
    drivetrain: propeller
    power: 3480 kW
    speed: 750 rpm
    min_speed: 40 %   # assumed
    cylinders: 6
    bore: 320 mm
    stroke: 400 mm
shaft_machines:
  mg: {drivetrain: propeller, bus: main, power: 1500 kW, speed: 750 rpm, losses: induction}

buses:
  main: {voltage: 690 V, frequency: 60 Hz}   # assumed
gensets:
  gen: {bus: main, engine_power: 1665 kW, speed: 1200 rpm}
loads:
  hotel: {bus: main, power: 400 kW}   # assumed
