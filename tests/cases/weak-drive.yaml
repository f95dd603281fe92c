record: {interval: 2 s}
ship:
  hull: {length: 48.96 m, breadth: 9.358 m, draught: 3.208 m, displacement: 1176 t}
  windage: {ship_type: tanker_loaded}
  resistance:
    method: table
    force_curve: {1.11 m/s: 1.236 kN, 2.219 m/s: 6.087 kN, 3.699 m/s: 19.71 kN, 4.809 m/s: 36.04 kN}
    margin: 0.1682
  drivetrains:
    screw1:
      propeller: {series: B, blades: 5, area_ratio: 0.763, diameter: 1.67 m}
      speed: 280.7 rpm
      pitch_ratio: 0.7626
      y: 0 m
  buses:
    bus1: {voltage: 440 V, frequency: 60 Hz}
    bus2: {voltage: 440 V, frequency: 60 Hz}
  ties:
    tie1:
      between: [bus1, bus2]
      closed: true
  gensets:
    dg1: {bus: bus1, engine_power: 58.11 kW, speed: 1800 rpm, droop: 0.0354}
    dg2: {bus: bus2, engine_power: 58.11 kW, speed: 1500 rpm, droop: 0.02162, inertia: 8.563 kg m^2, generator_power: 51.09 kW, running: false}
    dg3: {bus: bus1, engine_power: 58.11 kW, speed: 1500 rpm, generator_power: 46.64 kW}
    dg4: {bus: bus2, engine_power: 58.11 kW, speed: 1500 rpm}
  batteries:
    battery1: {bus: bus1, power: 164.5 kW, capacity: 62.53 kWh, shaving: 0}
    battery2: {bus: bus1, power: 19.95 kW, capacity: 3.905 kWh}
  loads:
    load1: {bus: bus1, power: 13.9 kW}
    load2: {bus: bus1, power: 7.896 kW}
    load3: {bus: bus1, power: 10.84 kW}
  power_management: {mode: automatic, survive: nothing, stop_delay: 270.8 s}
  shaft_machines:
    machine1: {drivetrain: screw1, bus: bus1, power: 167.3 kW, role: PTI, converter: true}
voyage:
  legs:
    leg1: {distance: 1840 m, course: 236.4 deg, duration: 525.5 s}
    leg2: {distance: 1398 m, course: 219.8 deg, duration: 411.9 s}
    leg3: {duration: 236.8 s, speed: 1.319 m/s}
  objective: co2
  prices: {fuel_per_t: 650, shore_per_kwh: 0.1268}
  max_load: 0.8357
  ramp_time: 22.72 s
duration: 1174 s
events:
- at: 609.2 s
  set: {dg1.fault: true}
- at: 853.1 s
  set: {dg1.fault: false}
