# A hybrid survey vessel, whose long slow legs pay for cycling the battery. Every figure is assumed.
record: {interval: 10 s}
ship:
  hull: {length: 50 m, breadth: 11 m, draught: 3.6 m, displacement: 1200 t}
  resistance: {method: power_law, reference_force: 70 kN, reference_speed: 11 kn, exponent: 2.5}
  drive_model: map
  thrusters:
    pod:
      {type: azimuth, bus: main, x: -22 m, speed: 230 rpm, pitch_ratio: 1.0,
       propeller: {series: B, blades: 4, diameter: 2.5 m},
       motor: {rated_power: 1100 kW, rated_voltage: 690 V, rated_frequency: 50 Hz,
               rated_speed: 990 rpm, power_factor: 0.86}}
  buses: {main: {voltage: 690 V, frequency: 50 Hz}}
  gensets:
    dg1: {bus: main, engine_power: 1500 kW}
    dg2: {bus: main, engine_power: 1500 kW}
  batteries: {battery: {bus: main, power: 1500 kW, capacity: 1000 kWh}}
  loads: {hotel: {bus: main, power: 150 kW}}
  power_management: {strategy: least_fuel, survive: nothing}
voyage:
  legs:
    out: {distance: 20 nmi, speed: 10 kn}
    survey: {distance: 50 nmi, speed: 5 kn, course: 90 deg}
    night: {in_port: true, duration: 12 h}
