duration: 10 s
ship:
  buses:
    main: {voltage: 690 V, frequency: 50 Hz}
  gensets:
    dg: {bus: main, engine_power: 1500 kW}
  batteries:
    battery: {bus: main, power: 1500 kW, capacity: 1500 kWh}
  loads:
    hotel: {bus: main, power: 200 kW}
  power_management: {strategy: least_fuel}
