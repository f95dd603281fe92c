title: A drillship holds station for three hours in a rising wind
duration: 3 h
record: {interval: 1 s}
seed: 1
ship: drillship
weather:
  wind: {speed: {0 h: 10 m/s, 3 h: 15 m/s}, from: 20 deg, gusts: npd}
  waves: {spectrum: jonswap, significant_height: 2 m, peak_period: 7.5 s, from: 30 deg}
  current: {speed: 0.75 m/s, from: 345 deg}
station: {north: 0 m, east: 0 m, heading: 0 deg}
