# A diesel-electric vessel on DP. Every figure is an example: put your own in.
#   keelsim check THIS.yaml         finds mistakes, and lists what was assumed
#   keelsim capability THIS.yaml    the weather in which it holds station
#   keelsim run THIS.yaml --plot    this scenario, in time
title: A DP vessel loses its port switchboard
duration: 20 min

# To use one ship in many scenarios, move this section to a file, and write `ship: vessel.yaml`.
ship:
  hull: {length: 80 m, breadth: 18 m, draught: 6 m, displacement: 6200 t}
  # Areas above the water; the centre is from midships, positive ahead.
  windage: {ship_type: offshore_supply, frontal_area: 340 m^2, lateral_area: 820 m^2, lateral_centre: 9 m}

  buses:
    port: {voltage: 690 V, frequency: 60 Hz}
    starboard: {voltage: 690 V, frequency: 60 Hz}
  ties:
    tie: {between: [port, starboard], closed: true}
  gensets:
    # &genset names this entry, and <<: *genset copies it.
    dg1: &genset {bus: port, engine_power: 1900 kW, generator_power: 1820 kW, speed: 1800 rpm}
    dg2: *genset
    dg3: {<<: *genset, bus: starboard}
    dg4: {<<: *genset, bus: starboard}
    # With a test sheet, add  sfoc: {25 %: 230 g/kWh, 50 %: 208 g/kWh, 100 %: 200 g/kWh}
  loads:
    hotel_port: {bus: port, power: 250 kW}
    hotel_starboard: {bus: starboard, power: 250 kW}
  # Sets start and stop by themselves, with reserve for the loss of nothing, a genset or a bus.
  power_management: {survive: bus}

  drive_model: map   # Or dq, for the motors' electric transients.
  thrusters:         # x is ahead of midships, and y to starboard.
    aft_port: &azimuth
      type: azimuth
      bus: port
      x: -37 m
      y: -4.5 m
      propeller: {series: Ka-19A, diameter: 2.8 m}   # In a nozzle; `series: B` is an open screw.
      speed: 200 rpm                                 # The propeller's highest.
      pitch_ratio: 1.1                               # Or  controllable_pitch: {max_ratio: 1.3}
      motor: {rated_power: 2200 kW, rated_voltage: 690 V, rated_frequency: 60 Hz,
              rated_speed: 1190 rpm, power_factor: 0.86}
      # Directions of thrust that it must never use, even after a failure:  forbidden: [[250 deg, 290 deg]]
    aft_starboard: {<<: *azimuth, bus: starboard, y: 4.5 m}
    bow_1: &tunnel
      type: tunnel
      bus: port
      x: 33 m
      propeller: {series: Ka-19A, diameter: 2 m}
      speed: 280 rpm
      pitch_ratio: 1.0
      motor: {rated_power: 950 kW, rated_voltage: 690 V, rated_frequency: 60 Hz,
              rated_speed: 1190 rpm, power_factor: 0.86}
    bow_2: {<<: *tunnel, bus: starboard, x: 30 m}

weather:   # Directions are clockwise from north, and say `from` or `to`.
  wind: {speed: 12 m/s, from: 25 deg}
  waves: {significant_height: 2 m, peak_period: 8 s, from: 25 deg}
  current: {speed: 1 kn, from: 0 deg}
station: {heading: 0 deg}

events:
  - {at: 10 min, set: {port.fault: true}}   # Also port.reset, dg1.fault, bow_1.running or tie.closed.
