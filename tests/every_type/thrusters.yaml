# A small service vessel on station with its tie open. Every figure is assumed.
duration: 10 s
ship:
  hull: {length: 60 m, breadth: 14 m, draught: 4.5 m, displacement: 2600 t}
  windage: {ship_type: offshore_supply}
  buses: {port: &bus {voltage: 690 V, frequency: 60 Hz}, starboard: *bus}
  ties: {tie: {between: [port, starboard], closed: false}}
  gensets:
    dg1: {bus: port, engine_power: 2400 kW}
    dg2: {bus: starboard, engine_power: 2400 kW}
  loads:
    hotel: {bus: port, power: 200 kW}
  thrusters:
    aft_port: &aft
      {type: azimuth, bus: port, x: -27 m, y: -4 m, speed: 260 rpm, pitch_ratio: 1.05,
       propeller: {series: Ka-19A, diameter: 2.1 m}, drive_model: map,
       motor: {type: permanent_magnet, rated_power: 900 kW, rated_voltage: 690 V, rated_speed: 750 rpm}}
    aft_starboard: {<<: *aft, bus: starboard, y: 4 m}
    bow:
      type: azimuth
      bus: port
      second_bus: starboard
      retractable: {travel_time: 40 s, max_speed: 4 kn}
      x: 24 m
      speed: 300 rpm
      pitch_ratio: 1.05
      propeller: {series: Ka-19A, diameter: 1.8 m}
      motor: {type: permanent_magnet, rated_power: 700 kW, rated_voltage: 690 V, rated_speed: 300 rpm}
weather:
  wind: {speed: 12 m/s, from: 90 deg, gusts: none}
  current: {speed: 0.5 m/s, from: 90 deg}
station: {heading: 0 deg}
