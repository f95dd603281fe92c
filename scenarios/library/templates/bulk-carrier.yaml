# A bulk carrier with a two-stroke on a fixed propeller. Every figure is an example: put your own in.
#   keelsim check THIS.yaml         finds mistakes, and lists what was assumed
#   keelsim study THIS.yaml         the best way to run each leg
#   keelsim run THIS.yaml --plot    that plan, sailed in time
title: A bulk carrier, out laden and home in ballast
record: {interval: 5 min}

# Move this section to a file, and `keelsim study` draws its speed against power and its load diagram.
ship:
  hull: {length: 195 m, breadth: 32.26 m, draught: 13.3 m, displacement: 73500 t}
  cargo_at_draught: 60000 t
  loadings: {ballast: {draught: 7 m}}
  windage: {ship_type: tanker_loaded}
  resistance: {method: holtrop, margin: 10 %}
  cii: {ship_type: bulk_carrier, deadweight: 63500 t}

  drivetrains:
    screw:
      speed: 92 rpm   # The engine's own, so they are coupled directly, and the engine reverses.
      propeller: {series: B, blades: 4, area_ratio: 0.45, diameter: 6.7 m}
      pitch_ratio: 0.7
      barred_speeds: [45 rpm, 54 rpm]   # From the calculation of torsional vibration.
  engines:
    me: {drivetrain: screw, power: 8050 kW, speed: 92 rpm}
    # With a shop test, add  sfoc: {25 %: 172 g/kWh, 50 %: 163 g/kWh, 100 %: 167 g/kWh}

  buses:
    main: {voltage: 440 V, frequency: 60 Hz}
  gensets:
    dg1: &genset {bus: main, engine_power: 750 kW, speed: 900 rpm}
    dg2: *genset
    dg3: *genset
  loads:
    hotel: {bus: main, power: 400 kW}
  heat: {demand: 400 kW}   # From the exhaust first, and then from a boiler.

voyage:
  prices: {currency: EUR, fuel_per_t: 520}
  legs:   # Speeds are over ground. Directions are clockwise from north, and say `from` or `to`.
    laden:
      distance: 600 nmi
      speed: 11.5 kn
      course: 70 deg
      cargo: 60000 t
      wind: {speed: 10 m/s, from: 50 deg}
      waves: {significant_height: 2 m, peak_period: 8 s, from: 50 deg}
    unloading: {in_port: true, duration: 48 h, loads: {hotel: 900 kW}}
    in ballast: {distance: 600 nmi, speed: 12.5 kn, course: 250 deg, loading: ballast}

# For a crash stop, add
#   duration: 40 min
#   events: [{at: 5 min, set: {voyage.crash_stop: true}}]
