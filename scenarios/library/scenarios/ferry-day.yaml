# A ship that is in no paper: every figure is assumed.
title: A twin-screw hybrid ferry's day, with a battery and shore power
record: {interval: 5 s}
ship:
  hull: {length: 100 m, breadth: 18 m, draught: 4.5 m, displacement: 4700 t}
  cargo_at_draught: 900 t
  windage: {ship_type: ferry}
  resistance: {method: holtrop, margin: 10 %}
  cii: {ship_type: ro_ro_passenger, gross_tonnage: 6500}
  drivetrains:
    port: &screw
      y: -4 m
      speed: 200 rpm
      propeller: {series: B, blades: 4, diameter: 3.2 m}
      controllable_pitch: {max_ratio: 1.3}
    starboard: {<<: *screw, y: 4 m}
  engines:
    me1: &engine {drivetrain: port, power: 2400 kW, speed: 750 rpm}
    me2: {<<: *engine, drivetrain: starboard}
  shaft_machines:
    sm1: &machine {drivetrain: port, bus: main, power: 900 kW, converter: true}
    sm2: {<<: *machine, drivetrain: starboard}
  buses:
    main: {voltage: 690 V, frequency: 50 Hz}
  gensets:
    dg: {bus: main, engine_power: 800 kW, speed: 1000 rpm}
  batteries:
    battery: {bus: main, power: 2000 kW, capacity: 2500 kWh, target_charge: 80 %}
  shore_power:
    shore: {bus: main, power: 2000 kW}
  loads:
    hotel: {bus: main, power: 350 kW}

weather:
  wind: {speed: 8 m/s, from: 250 deg, gusts: none}
voyage:
  objective: cost
  prices: {currency: EUR, fuel_per_t: 700, co2_per_t: 80, shore_per_kwh: 0.12, running_per_h: 15}
  repeat: 3
  cargo: 900 t
  legs:
    out of town: {distance: 2 nmi, speed: 7 kn, course: 80 deg}
    crossing:
      speed: 15 kn
      waypoints: [{north: 4 km, east: 16 km}, {north: 2 km, east: 30 km}]
    island approach: {distance: 2 nmi, speed: 7 kn}
    island: {in_port: true, duration: 25 min, shore_power: false}
    leaving the island: {distance: 2 nmi, speed: 7 kn, course: 280 deg}
    return:
      speed: 14 kn
      current: {speed: 1 kn, to: 20 deg}
      waypoints: [{north: 4 km, east: 16 km}, {north: 0.6 km, east: 3.6 km}]
    into town: {speed: 7 kn, waypoints: [{north: 0, east: 0}]}
    town: {in_port: true, duration: 50 min, loads: {hotel: 250 kW}}
