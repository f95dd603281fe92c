# The 14 legs of table 2 of Tian and others, as their scenario 1. Their speed is taken to be through
# the water, as their thrust does not change with the current. The lengths are as printed, though
# their sum is the river's length in nautical miles.
title: Down the Yangtze from Yibin to the sea, at 7 knots
ship: yangtze
record: {interval: 30 s}
voyage:
  max_load: 100 %
  keel_clearance: 0.1 m   # assumed: leg 1 leaves no more
  legs:
    leg 1: {distance: 207 km, depth: 2.9 m, river_current: 0.766 m/s, water_speed: 7 kn, course: 80 deg}
    leg 2: {distance: 60 km, depth: 3.5 m, river_current: 0.472 m/s, water_speed: 7 kn}
    leg 3: {distance: 293 km, depth: 5.5 m, river_current: 0.467 m/s, water_speed: 7 kn}
    leg 4: {distance: 40 km, depth: 4.5 m, river_current: 0.945 m/s, water_speed: 7 kn}
    leg 5: {distance: 42 km, depth: 3.8 m, river_current: 1.144 m/s, water_speed: 7 kn}
    leg 6: {distance: 135 km, depth: 3.8 m, river_current: 1.164 m/s, water_speed: 7 kn}
    leg 7: {distance: 124 km, depth: 4.5 m, river_current: 1.222 m/s, water_speed: 7 kn}
    leg 8: {distance: 206 km, depth: 6 m, river_current: 1.16 m/s, water_speed: 7 kn}
    leg 9: {distance: 106 km, depth: 6 m, river_current: 1.183 m/s, water_speed: 7 kn}
    leg 10: {distance: 20 km, depth: 7.5 m, river_current: 1.131 m/s, water_speed: 7 kn}
    leg 11: {distance: 55 km, depth: 9 m, river_current: 1.154 m/s, water_speed: 7 kn}
    leg 12: {distance: 2 km, depth: 10.5 m, river_current: 1.036 m/s, water_speed: 7 kn}
    leg 13: {distance: 98 km, depth: 12.5 m, river_current: 0.98 m/s, water_speed: 7 kn}
    leg 14: {distance: 83 km, depth: 12.5 m, river_current: 0.8 m/s, water_speed: 7 kn}
