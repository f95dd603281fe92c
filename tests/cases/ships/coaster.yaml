# A coaster whose medium-speed engine drives a fixed pitch through a reversing gear. Every figure is assumed.
hull: {length: 85 m, breadth: 13.5 m, draught: 5.4 m, displacement: 4900 t}
drivetrains:
  screw: {speed: 190 rpm, propeller: {series: B, blades: 4, area_ratio: 0.55, diameter: 3.2 m}, pitch_ratio: 0.8}
engines:
  me: {drivetrain: screw, power: 1800 kW, speed: 750 rpm}
buses: {main: {voltage: 400 V, frequency: 50 Hz}}
gensets: {dg: {bus: main, engine_power: 250 kW, speed: 1500 rpm}}
loads: {hotel: {bus: main, power: 120 kW}}
