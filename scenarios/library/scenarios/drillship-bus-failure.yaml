# To see a blackout and the recovery from it:
#   --set "ship.power_management={survive: nothing, max_load: 1, fast_load_reduction: false, load_shedding: false}"
# To see what a battery does for the frequency:
#   --set "ship.batteries.battery={bus: centre, power: 4 MW, capacity: 2 MWh}"
title: A drillship in 15 m/s of wind loses a genset, and later a whole bus
duration: 20 min
record: {interval: 0.1 s}
seed: 1
ship: drillship
weather:
  wind: {speed: 15 m/s, from: 20 deg, gusts: npd}
  waves: {spectrum: jonswap, significant_height: 2 m, peak_period: 7.5 s, from: 30 deg}
  current: {speed: 0.75 m/s, from: 345 deg}
station: {north: 0 m, east: 0 m, heading: 0 deg}
events:
  - {at: 4 min, set: {dg1.fault: true}}
  - {at: 12 min, set: {starboard.fault: true}}
