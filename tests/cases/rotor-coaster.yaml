title: A coaster with two rotor sails
record: {interval: 10 s}
ship:
  hull: {length: 110 m, breadth: 16 m, draught: 6 m, displacement: 8000 t}
  windage: {ship_type: cargo_loaded}
  drivetrains:
    screw: {speed: 150 rpm, propeller: {series: B, diameter: 4 m}, controllable_pitch: {max_ratio: 1.1}}
  engines:
    me: {drivetrain: screw, power: 3000 kW, speed: 750 rpm}
  buses:
    main: {voltage: 400 V, frequency: 50 Hz}
  gensets:
    dg: {bus: main, engine_power: 400 kW, speed: 1500 rpm}
  loads:
    hotel: {bus: main, power: 120 kW}
  rotor_sails:
    fore: {bus: main, x: 40 m, height: 18 m, diameter: 3 m, foot_height: 5 m}
    aft: {bus: main, x: -25 m, height: 18 m, diameter: 3 m, foot_height: 5 m}
weather:
  wind: {speed: 12 m/s, from: 90 deg, gusts: none}
voyage:
  legs:
    beam wind: {distance: 20 nmi, speed: 12 kn, course: 0 deg}
    head wind: {distance: 20 nmi, speed: 11 kn, course: 90 deg}
    fairway: {distance: 5 nmi, speed: 8 kn, course: 160 deg, sails: false}
