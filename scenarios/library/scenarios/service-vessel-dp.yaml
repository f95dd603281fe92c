# To see what variable speed saves, hold the sets at their rated speed:
#   --set ship.gensets.dg1.min_speed=null, and the same for dg2, dg3 and dg4
title: A DC service vessel lowers a load, loses a genset, and later a whole bus section
duration: 20 min
record: {interval: 0.2 s}
seed: 1
ship: service-vessel
weather:
  wind: {speed: 12 m/s, from: 30 deg, gusts: npd}
  waves: {spectrum: jonswap, significant_height: 2 m, peak_period: 8 s, from: 30 deg}
  current: {speed: 1 kn, from: 20 deg}
station: {north: 0 m, east: 0 m, heading: 0 deg}
events:
  - {at: 2 min, set: {crane.power: 400 kW}}    # It hoists,
  - {at: 3 min, set: {crane.power: -300 kW}}   # and lowers.
  - {at: 4 min, set: {crane.power: 0 kW}}
  - {at: 7 min, set: {dg3.fault: true}}
  - {at: 13 min, set: {starboard.fault: true}}
