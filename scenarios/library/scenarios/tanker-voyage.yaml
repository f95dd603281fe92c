# The route, weather and prices are assumed.
title: A tanker's day at sea, from slow steaming to a head sea
ship: tanker
record: {interval: 10 s}
voyage:
  cargo: 38000 t
  prices: {currency: EUR, fuel_per_t: 600}
  legs:
    fairway: {duration: 2 h, speed: 9 kn, course: 250 deg}
    slow steaming: {duration: 5 h, speed: 10.5 kn, course: 230 deg}
    open sea:
      duration: 7 h
      speed: 13.5 kn
      course: 215 deg
      wind: {speed: 8 m/s, from: 300 deg}
      current: {speed: 0.5 kn, to: 180 deg}
    head sea:
      duration: 6 h
      speed: 11.5 kn
      wind: {speed: 14 m/s, from: 230 deg}
      waves: {significant_height: 2.8 m, peak_period: 9 s, from: 230 deg}
    approach: {duration: 2 h, speed: 7 kn, course: 170 deg}
    discharging: {in_port: true, duration: 2 h, loads: {hotel: 1100 kW}, heat: 900 kW}
