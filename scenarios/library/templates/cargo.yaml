# A cargo ship with a shaft generator. Every figure is an example: put your own in.
#   keelsim check THIS.yaml         finds mistakes, and lists what was assumed
#   keelsim study THIS.yaml         the best way to run each leg
#   keelsim run THIS.yaml --plot    that plan, sailed in time
title: A cargo ship's passage
record: {interval: 10 s}

# To use one ship in many scenarios, move this section to a file, and write `ship: vessel.yaml`.
ship:
  hull: {length: 130 m, breadth: 21 m, draught: 8 m, displacement: 16500 t}
  cargo_at_draught: 10000 t   # With less cargo than this, the ship floats higher.
  windage: {ship_type: cargo_loaded}
  # By Holtrop and Mennen. With your own curve:
  #   {method: table, power_curve: {10 kn: 800 kW, 14 kn: 2400 kW}}
  resistance: {method: holtrop, margin: 15 %}
  cii: {ship_type: general_cargo, deadweight: 12000 t}

  drivetrains:
    screw:
      speed: 130 rpm                        # While the engine runs at its own.
      propeller: {series: B, blades: 4, area_ratio: 0.55, diameter: 4.9 m}
      controllable_pitch: {max_ratio: 1.2}  # Or  pitch_ratio: 0.8
  engines:
    me: {drivetrain: screw, power: 5400 kW, speed: 600 rpm}
    # With a shop test, add  sfoc: {25 %: 205 g/kWh, 50 %: 188 g/kWh, 100 %: 182 g/kWh}
  shaft_machines:
    sg: {drivetrain: screw, bus: main, role: PTO, power: 800 kW}

  buses:
    main: {voltage: 440 V, frequency: 60 Hz}
  gensets:
    dg1: &genset {bus: main, engine_power: 550 kW, speed: 1200 rpm}
    dg2: *genset
  loads:
    hotel: {bus: main, power: 320 kW}
  heat: {demand: 200 kW}   # From the exhaust first, and then from a boiler.

voyage:
  cargo: 10000 t
  prices: {currency: EUR, fuel_per_t: 620}
  legs:   # Speeds are over ground. Directions are clockwise from north, and say `from` or `to`.
    departure: {distance: 12 nmi, speed: 8 kn, course: 240 deg}
    at sea:
      distance: 220 nmi
      speed: 13 kn
      course: 210 deg
      wind: {speed: 10 m/s, from: 250 deg}
      waves: {significant_height: 2 m, peak_period: 8 s, from: 240 deg}
    approach: {distance: 10 nmi, speed: 8 kn, course: 160 deg}
    unloading: {in_port: true, duration: 6 h, loads: {hotel: 600 kW}}
