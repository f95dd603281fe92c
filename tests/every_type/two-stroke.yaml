# A directly coupled engine that reverses on air, with a barred range.
duration: 60 s
ship:
  hull: {length: 150 m, breadth: 24 m, draught: 9 m, displacement: 25000 t}
  drivetrains:
    screw: {speed: 120 rpm, pitch_ratio: 0.7, barred_speeds: [55 rpm, 65 rpm], propeller: {series: B, diameter: 5.4 m}}
  engines:
    me: {drivetrain: screw, power: 6000 kW, speed: 120 rpm}
voyage: {legs: {sea: {duration: 60 s, speed: 12 kn}}}
