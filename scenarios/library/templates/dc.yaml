# A hybrid service vessel with a DC grid, on DP. Every figure is an example: put your own in.
#   keelsim check THIS.yaml         finds mistakes, and lists what was assumed
#   keelsim capability THIS.yaml    the weather in which it holds station
#   keelsim run THIS.yaml --plot    this scenario, in time
title: A DC hybrid vessel lowers a load, and loses a genset
duration: 10 min

# To use one ship in many scenarios, move this section to a file, and write `ship: vessel.yaml`.
ship:
  hull: {length: 65 m, breadth: 16 m, draught: 5 m, displacement: 3600 t}
  # Areas above the water; the centre is from midships, positive ahead.
  windage: {ship_type: offshore_supply, frontal_area: 300 m^2, lateral_area: 750 m^2, lateral_centre: 6 m}

  buses:
    port: {type: dc, voltage: 1000 V}   # With the maker's figure, add  capacitance: 80 mF
    starboard: {type: dc, voltage: 1000 V}
    ac: {voltage: 440 V, frequency: 60 Hz}
  ties:
    tie: {between: [port, starboard], closed: true}
  converters:   # Each joins an AC bus to a DC bus, and passes power either way.
    converter_port: {between: [port, ac], power: 400 kW}
    converter_starboard: {between: [starboard, ac], power: 400 kW}
  gensets:
    # &genset names this entry, and <<: *genset copies it. Without min_speed a set keeps its speed.
    dg1: &genset {bus: port, engine_power: 1650 kW, speed: 1800 rpm, min_speed: 900 rpm}
    dg2: {<<: *genset, bus: starboard}
  batteries:
    battery_1: &battery {bus: port, power: 1000 kW, capacity: 800 kWh}
    battery_2: {<<: *battery, bus: starboard}
  loads:
    hotel: {bus: ac, power: 250 kW}
    crane: {bus: starboard, power: 0 kW}   # A negative power is fed back.
  braking_resistors:                       # For what is fed back while the batteries are full.
    resistor: {bus: starboard, power: 400 kW}
  # Sets start and stop by themselves, with reserve for the loss of nothing, a genset or a bus.
  power_management: {survive: genset}      # Add  strategy: least_fuel  to cycle the batteries.

  drive_model: map   # Or dq, for the motors' electric transients.
  thrusters:         # x is ahead of midships, and y to starboard.
    aft_port: &azimuth
      type: azimuth
      bus: port
      x: -30 m
      y: -4 m
      propeller: {series: Ka-19A, diameter: 2.2 m}   # In a nozzle; `series: B` is an open screw.
      speed: 250 rpm                                 # The propeller's highest.
      pitch_ratio: 1.1                               # Or  controllable_pitch: {max_ratio: 1.3}
      motor: {rated_power: 1200 kW, rated_voltage: 690 V, rated_frequency: 60 Hz,
              rated_speed: 1190 rpm, power_factor: 0.86}
    aft_starboard: {<<: *azimuth, bus: starboard, y: 4 m}
    bow_1: &tunnel
      type: tunnel
      bus: port
      x: 27 m
      propeller: {series: Ka-19A, diameter: 1.8 m}
      speed: 310 rpm
      pitch_ratio: 1.0
      motor: {rated_power: 750 kW, rated_voltage: 690 V, rated_frequency: 60 Hz,
              rated_speed: 1190 rpm, power_factor: 0.86}
    bow_2: {<<: *tunnel, bus: starboard, x: 24 m}

weather:   # Directions are clockwise from north, and say `from` or `to`.
  wind: {speed: 12 m/s, from: 25 deg}
  waves: {significant_height: 2 m, peak_period: 8 s, from: 25 deg}
  current: {speed: 1 kn, from: 0 deg}
station: {heading: 0 deg}

events:
  - {at: 2 min, set: {crane.power: -350 kW}}
  - {at: 3 min, set: {crane.power: 0 kW}}
  - {at: 6 min, set: {dg1.fault: true}}   # Also port.fault, converter_port.running or tie.closed.
