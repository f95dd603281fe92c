# The check parts the log's demand into these two columns, and gives the main engines their shop test.
title: A year of the cruise ship Birka Stockholm
ship:
  buses:
    shafts: {voltage: 6600 V, frequency: 50 Hz}   # It stands for the two gearboxes.
    main: {voltage: 690 V, frequency: 50 Hz}   # assumed
  gensets:
    me1: &main   # Wärtsilä 6L46B. It drives a shaft, so its generator loses nothing.
      {bus: shafts, engine_power: 5850 kW, generator_power: 5850 kW, generator_efficiency: 1, speed: 500 rpm, fuel: hfo}
    me2: *main
    me3: *main
    me4: *main
    ae1: &auxiliary {bus: main, engine_power: 2760 kW, speed: 750 rpm, fuel: hfo}   # The speed and fuel are assumed.
    ae2: *auxiliary
    ae3: *auxiliary
    ae4: *auxiliary
  loads:
    propellers: {bus: shafts, power: 0 kW, power_factor: 1}
    hotel: {bus: main, power: 0 kW}
  power_management: automatic
log:
  file: demand.csv
  given: {propellers.power: propulsion, hotel.power: electric}
record:
  signals: ["?e?.fuel_used", "?e?.running_time"]
