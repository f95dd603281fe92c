title: A supply vessel holds station, moves 20 m, and turns into the weather
duration: 30 min
record: {interval: 1 s}
seed: 1
ship: supply
weather:
  wind: {speed: 12 m/s, from: 30 deg, gusts: npd}
  waves: {spectrum: jonswap, significant_height: 2 m, peak_period: 8 s, from: 40 deg}
  current: {speed: 0.4 m/s, from: 10 deg}
station: {north: 0 m, east: 0 m, heading: 0 deg}
events:
  - {at: 10 min, set: {station.north: 20 m}}
  - {at: 20 min, set: {station.heading: 30 deg}}
