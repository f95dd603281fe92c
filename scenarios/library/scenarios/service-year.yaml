# An operating profile: plan it with `keelsim study service-year`. Every figure is assumed.
title: A service vessel's year in four modes
ship: service-vessel
voyage:
  prices: {currency: EUR, fuel_per_t: 750, running_per_h: 12, allowance: 80}
  eu: within
  legs:
    transit:
      share: 15 %
      speed: 10 kn
      wind: {speed: 8 m/s, from: 45 deg}
      waves: {significant_height: 1.3 m, peak_period: 6.5 s, from: 45 deg}
    at a turbine:
      share: 45 %
      on_station: true
      heading: 0 deg
      loads: {crane: 250 kW}
      wind: {speed: 11 m/s, from: 30 deg}
      waves: {significant_height: 2 m, peak_period: 7.5 s, from: 30 deg}
    standby:
      share: 30 %
      on_station: true
      heading: weathervane
      loads: {gangway: 0 kW}
      wind: {speed: 11 m/s, from: 30 deg}
      waves: {significant_height: 2 m, peak_period: 7.5 s, from: 30 deg}
    port: {share: 10 %, in_port: true, loads: {gangway: 0 kW}}
