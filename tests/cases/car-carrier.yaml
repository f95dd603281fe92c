# A car carrier whose shaft generator needs 86 % of the shaft's speed. Every figure is assumed.
record: {interval: 2 s}
ship:
  hull: {length: 190 m, breadth: 32.2 m, draught: 9 m, displacement: 33000 t}
  resistance: {method: holtrop, margin: 15 %}
  drivetrains:
    screw: {speed: 105 rpm, propeller: {series: B, blades: 5, area_ratio: 0.6, diameter: 6.5 m}, pitch_ratio: 0.95}
  engines:
    me: {drivetrain: screw, power: 14000 kW, speed: 105 rpm}
  shaft_machines:
    sg: {drivetrain: screw, bus: main, role: PTO, power: 1200 kW, converter: true}
  buses:
    main: {voltage: 440 V, frequency: 60 Hz}
  gensets:
    dg1: &genset {bus: main, engine_power: 1300 kW, speed: 900 rpm}
    dg2: *genset
  loads:
    hotel: {bus: main, power: 1000 kW}
voyage:
  legs:
    port: {in_port: true, duration: 20 min}
    sea: {distance: 20 nmi, speed: 18 kn}
    port2: {in_port: true, duration: 20 min}
