# A battery hybrid with shore power. Every figure is an example: put your own in.
#   keelsim check THIS.yaml         finds mistakes, and lists what was assumed
#   keelsim study THIS.yaml         the best way to run each leg, and to use the battery
#   keelsim run THIS.yaml --plot    that plan, sailed in time
title: A hybrid workboat's day
record: {interval: 5 s}

# To use one ship in many scenarios, move this section to a file, and write `ship: vessel.yaml`.
ship:
  hull: {length: 50 m, breadth: 11 m, draught: 3.6 m, displacement: 1200 t}
  windage: {ship_type: offshore_supply}
  resistance: {method: power_law, reference_force: 70 kN, reference_speed: 11 kn, exponent: 2.5}

  drivetrains:
    screw:
      speed: 230 rpm                        # While the engine runs at its own.
      propeller: {series: B, blades: 4, diameter: 2.5 m}
      controllable_pitch: {max_ratio: 1.3}
  engines:
    me: {drivetrain: screw, power: 1400 kW, speed: 1000 rpm}
  shaft_machines:   # It generates or drives, as the plan finds best.
    machine: {drivetrain: screw, bus: main, power: 500 kW, converter: true}

  buses:
    main: {voltage: 690 V, frequency: 50 Hz}
  gensets:
    dg: {bus: main, engine_power: 400 kW, speed: 1500 rpm}
  batteries:        # It ends the day as charged as it began.
    battery: {bus: main, power: 800 kW, capacity: 1000 kWh, target_charge: 80 %}
  shore_power:
    shore: {bus: main, power: 400 kW}
  loads:
    hotel: {bus: main, power: 90 kW}

voyage:
  objective: cost   # Or fuel, or co2.
  prices: {currency: EUR, fuel_per_t: 750, shore_per_kwh: 0.12, running_per_h: 10}
  legs:
    harbour: {distance: 3 nmi, speed: 6 kn, course: 300 deg}
    out: {distance: 20 nmi, speed: 11 kn}
    at work: {duration: 2 h, speed: 3 kn, towing_force: 40 kN, loads: {hotel: 160 kW}}
    home: {distance: 29 nmi, speed: 10 kn, course: 120 deg}
    night: {in_port: true, duration: 10 h, loads: {hotel: 40 kW}}
