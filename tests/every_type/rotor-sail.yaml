ship:
  hull: {length: 110 m, breadth: 16 m, draught: 6 m, displacement: 8000 t}
  buses:
    main: {voltage: 400 V, frequency: 50 Hz}
  gensets:
    dg: {bus: main, engine_power: 400 kW, speed: 1500 rpm}
  rotor_sails:
    rotor: {bus: main, x: 40 m, height: 18 m, diameter: 3 m, spin_ratio: 2.4}
weather:
  wind: {speed: 12 m/s, from: 90 deg, gusts: none}
duration: 60 s
