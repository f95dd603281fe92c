duration: 1 min
ship:
  hull: {length: 60 m, breadth: 14 m, draught: 4 m, displacement: 2200 t}
  buses:
    dc: {type: dc, voltage: 1000 V}
    ac: {voltage: 440 V, frequency: 60 Hz}
  converters:
    link: {between: [dc, ac], power: 300 kW}
  braking_resistors:
    resistor: {bus: dc, power: 100 kW}
  gensets:
    dg: {bus: dc, engine_power: 1650 kW, speed: 1800 rpm, min_speed: 900 rpm}
  loads:
    hotel: {bus: ac, power: 200 kW}
  thrusters:
    pod:
      {type: azimuth, bus: dc, x: -26 m, speed: 350 rpm, pitch_ratio: 0.8, drive_model: map,
       propeller: {series: B, diameter: 1.4 m},
       motor: {rated_power: 200 kW, rated_voltage: 690 V, rated_frequency: 60 Hz,
               rated_speed: 1185 rpm, power_factor: 0.86}}
events:
  - {at: 5 s, set: {pod.thrust_order: 20 kN}}
  - {at: 40 s, set: {pod.thrust_order: 0 kN}}
