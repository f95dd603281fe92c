# A survey vessel of 36 m. Every figure is assumed.
hull: {length: 36 m, breadth: 9.5 m, draught: 3 m, displacement: 620 t}
windage: {ship_type: offshore_supply, frontal_area: 80 m^2, lateral_area: 190 m^2, lateral_centre: 3 m}
buses: {main: {voltage: 440 V, frequency: 60 Hz}}
gensets:
  dg1: &set {bus: main, engine_power: 800 kW, speed: 1800 rpm}
  dg2: *set
loads: {hotel: {bus: main, power: 80 kW}}
drive_model: map
thrusters:
  port: &azimuth
    {type: azimuth, bus: main, x: -16 m, y: -2.6 m, speed: 370 rpm, pitch_ratio: 1.1,
     propeller: {series: Ka-19A, diameter: 1.45 m},
     motor: &motor {rated_power: 500 kW, rated_voltage: 440 V, rated_frequency: 60 Hz, rated_speed: 1780 rpm, power_factor: 0.86}}
  starboard: {<<: *azimuth, y: 2.6 m}
  bow:
    {type: tunnel, bus: main, x: 14 m, speed: 480 rpm, pitch_ratio: 1.0,
     propeller: {series: Ka-19A, diameter: 1.2 m}, motor: {<<: *motor, rated_power: 350 kW}}
