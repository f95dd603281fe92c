# An inland motor ship. Every figure is an example: put your own in.
#   keelsim check THIS.yaml         finds mistakes, and lists what was assumed
#   keelsim study THIS.yaml         the best speed on each leg
#   keelsim run THIS.yaml --plot    that plan, sailed in time
title: Up a river and through a canal, and back empty
record: {interval: 30 s}

# To use one ship in many scenarios, move this section to a file, and write `ship: vessel.yaml`.
ship:
  hull: {length: 85 m, breadth: 9.5 m, draught: 2.5 m, displacement: 1720 t, water_density: 1000 kg/m^3}
  windage: {ship_type: cargo_loaded}
  loadings:
    empty: {draught: 1.4 m}
  # By Holtrop and Mennen. To calibrate it, add  trials: [{speed: 14 km/h, force: 30 kN, depth: 6 m}]
  resistance: {method: holtrop}

  drivetrains:
    screw:
      speed: 350 rpm   # While the engine runs at its own.
      propeller: {series: Ka-19A, diameter: 1.6 m}
      pitch_ratio: 1.1
  engines:
    me: {drivetrain: screw, power: 700 kW, speed: 1000 rpm, min_speed: 40 %}

voyage:
  arrive_at: 48 h   # The legs that give no speed get the one that burns least.
  round_trip: true
  return_loading: empty
  keel_clearance: 0.3 m
  prices: {currency: EUR, fuel_per_t: 700}
  legs:
    river: {distance: 120 km, depth: 4.5 m, river_current: -3 km/h}   # Negative is against the ship.
    canal:
      distance: 45 km
      depth: 4 m
      canal: {width: 55 m, bottom_width: 31 m}
      speed_limit: 10 km/h
      locks: 3
      lock_time: 30 min
    quay: {in_port: true, duration: 8 h}
