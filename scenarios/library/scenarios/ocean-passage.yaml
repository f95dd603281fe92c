# The route, the orders and the weather are assumed. For the real weather of each place and time,
# put `weather: {hindcast: {file: era5.nc}}` in the place of this one.
title: A bulk carrier from Vancouver to Japan, through a winter gale
ship: bulk-carrier
start_date: 2025-01-10 06:00
record: {interval: 10 min}
weather:
  wind:
    speed: {0 h: 8 m/s, 96 h: 10 m/s, 132 h: 22 m/s, 156 h: 21 m/s, 192 h: 9 m/s, 336 h: 7 m/s}
    from: {0 h: 220 deg, 132 h: 250 deg, 192 h: 320 deg, 336 h: 300 deg}
    gusts: none
  waves:
    significant_height: {0 h: 1.3 m, 96 h: 1.8 m, 138 h: 6 m, 162 h: 5.5 m, 198 h: 1.6 m, 336 h: 1 m}
    peak_period: {0 h: 6 s, 96 h: 7 s, 138 h: 11.5 s, 198 h: 7 s, 336 h: 5.5 s}
    from: {0 h: 220 deg, 138 h: 250 deg, 198 h: 320 deg, 336 h: 300 deg}
  swell: {significant_height: 2 m, peak_period: 13 s, from: 285 deg}
voyage:
  cargo: 76000 t
  start: {latitude: 48.5 deg, longitude: -125 deg}   # Off the Strait of Juan de Fuca.
  legs:
    crossing:   # South of the Aleutians.
      shaft_speed: 76 rpm
      track: great_circle
      waypoints:
        - {latitude: 50.5 deg, longitude: -178 deg}
        - {latitude: 36.5 deg, longitude: 143 deg}
    approach: {shaft_power: 4200 kW, waypoints: [{latitude: 34.8 deg, longitude: 140.2 deg}]}
