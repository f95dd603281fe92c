# A wind-farm service vessel that is in no paper: every figure is assumed.
title: An 85 m service vessel, with a DC grid, variable-speed gensets and batteries
hull: {length: 80 m, breadth: 19.5 m, draught: 5.5 m, displacement: 5900 t}
windage: {ship_type: offshore_supply, frontal_area: 480 m^2, lateral_area: 1350 m^2, lateral_centre: 6 m, length: 85 m}
resistance: {method: holtrop, margin: 15 %}

buses:
  port: {type: dc, voltage: 1000 V}
  starboard: {type: dc, voltage: 1000 V}
  ac_port: {voltage: 440 V, frequency: 60 Hz}
  ac_starboard: {voltage: 440 V, frequency: 60 Hz}
ties:
  tie: {between: [port, starboard]}
  ac_tie: {between: [ac_port, ac_starboard]}
converters:   # Either one can feed both AC buses.
  converter_port: {between: [port, ac_port], power: 700 kW}
  converter_starboard: {between: [starboard, ac_starboard], power: 700 kW}
gensets:
  dg1: &genset {bus: port, engine_power: 1650 kW, generator_power: 1580 kW, speed: 1800 rpm, min_speed: 900 rpm}
  dg2: *genset
  dg3: {<<: *genset, bus: starboard}
  dg4: {<<: *genset, bus: starboard}
batteries:
  battery_1: &battery {bus: port, power: 1500 kW, capacity: 1000 kWh, target_charge: 80 %}
  battery_2: {<<: *battery, bus: starboard}
loads:
  hotel_port: {bus: ac_port, power: 200 kW}
  hotel_starboard: {bus: ac_starboard, power: 200 kW}
  gangway: {bus: port, power: 120 kW}
  crane: {bus: starboard, power: 0 kW}
power_management: {survive: bus}

drive_model: map
thrusters:
  aft_port: &azimuth
    type: azimuth
    bus: port
    x: -37 m
    y: -5 m
    propeller: {series: Ka-19A, diameter: 2.6 m}
    speed: 210 rpm
    pitch_ratio: 1.1
    motor: {rated_power: 1700 kW, rated_voltage: 690 V, rated_frequency: 60 Hz, rated_speed: 1190 rpm, power_factor: 0.86}
  aft_starboard: {<<: *azimuth, bus: starboard, y: 5 m}
  bow_1: &tunnel
    type: tunnel
    bus: port
    x: 34 m
    propeller: {series: Ka-19A, diameter: 2.2 m}
    speed: 270 rpm
    pitch_ratio: 1.0
    motor: {rated_power: 1200 kW, rated_voltage: 690 V, rated_frequency: 60 Hz, rated_speed: 1190 rpm, power_factor: 0.86}
  bow_2: {<<: *tunnel, bus: starboard, x: 31 m}
