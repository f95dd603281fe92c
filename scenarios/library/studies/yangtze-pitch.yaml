# After Tian and others (J. Marine Science and Engineering 12, 1579, 2024), with their tables 3 to 8.
title: Pitch and engine speed on each leg of the Yangtze
study: pitch
scenario: yangtze-voyage
genetic_seeds: 5
cases:
  "1: the whole river":
    paper:
      fuel: 5611.67 kg
      fixed_fuel: 5893.27 kg
      legs:
        leg 1: {angle: 5.13 deg, speed: 1321.49 rpm, thrust: 61.37 kN, efficiency: 0.56}
        leg 2: {angle: 4.89 deg, speed: 1332.04 rpm, thrust: 61.32 kN, efficiency: 0.55}
        leg 3: {angle: 4.75 deg, speed: 1355.51 rpm, thrust: 60.19 kN, efficiency: 0.53}
        leg 4: {angle: 7.47 deg, speed: 1297.98 rpm, thrust: 56.71 kN, efficiency: 0.61}
        leg 5: {angle: 7.09 deg, speed: 1279.25 rpm, thrust: 57.19 kN, efficiency: 0.59}
        leg 6: {angle: 7.04 deg, speed: 1278.16 rpm, thrust: 57.26 kN, efficiency: 0.59}
        leg 7: {angle: 6.85 deg, speed: 1279.23 rpm, thrust: 57.29 kN, efficiency: 0.58}
        leg 8: {angle: 6.95 deg, speed: 1283.17 rpm, thrust: 56.63 kN, efficiency: 0.58}
        leg 9: {angle: 6.84 deg, speed: 1283.53 rpm, thrust: 57.52 kN, efficiency: 0.57}
        leg 10: {angle: 7.62 deg, speed: 1294.16 rpm, thrust: 57.91 kN, efficiency: 0.63}
        leg 11: {angle: 6.89 deg, speed: 1295.98 rpm, thrust: 57.61 kN, efficiency: 0.58}
        leg 12: {angle: 7.08 deg, speed: 1273.98 rpm, thrust: 57.32 kN, efficiency: 0.55}
        leg 13: {angle: 7.65 deg, speed: 1259.79 rpm, thrust: 57.15 kN, efficiency: 0.61}
        leg 14: {angle: 4.3 deg, speed: 1359.43 rpm, thrust: 59.17 kN, efficiency: 0.56}
  "2: legs 7 to 14 at 4 kn":
    set:
      <<: &lower
        voyage.legs.leg 1: null
        voyage.legs.leg 2: null
        voyage.legs.leg 3: null
        voyage.legs.leg 4: null
        voyage.legs.leg 5: null
        voyage.legs.leg 6: null
      voyage.legs.*.water_speed: 4 kn
    paper:
      fuel_per_nmi: 23.67 kg
      thrust: 19.57 kN
      legs: {leg 7: {angle: -3.51 deg, speed: 578.31 rpm, efficiency: 0.46}}
  "2: legs 7 to 14 at 7 kn":
    set:
      <<: *lower
      voyage.legs.*.water_speed: 7 kn
    paper:
      fuel_per_nmi: 75.35 kg
      thrust: 37.65 kN
      legs: {leg 7: {angle: 7.96 deg, speed: 798.64 rpm, efficiency: 0.56}}
  "2: legs 7 to 14 at 11 kn":
    set:
      <<: *lower
      voyage.legs.*.water_speed: 11 kn
    paper:
      fuel_per_nmi: 263.6 kg
      thrust: 105.31 kN
      legs: {leg 7: {angle: 9.37 deg, speed: 1369.76 rpm, efficiency: 0.59}}
  "3: down laden, back in ballast":
    set: {<<: *lower, voyage.round_trip: true, voyage.return_loading: ballast}
    paper: &round_trip   # The rows of their table 8 are swapped.
      fuel: 4698.74 kg
      fixed_fuel: 4964.34 kg
      legs:
        leg 7: {angle: 6.92 deg, speed: 1353.16 rpm, thrust: 57.26 kN, efficiency: 0.56}
        leg 8: {angle: 7.02 deg, speed: 1357.93 rpm, thrust: 57.75 kN, efficiency: 0.59}
        leg 9: {angle: 6.83 deg, speed: 1367.35 rpm, thrust: 57.91 kN, efficiency: 0.58}
        leg 10: {angle: 7.29 deg, speed: 1359.36 rpm, thrust: 57.19 kN, efficiency: 0.62}
        leg 11: {angle: 6.61 deg, speed: 1357.39 rpm, thrust: 59.67 kN, efficiency: 0.59}
        leg 12: {angle: 7.32 deg, speed: 1355.23 rpm, thrust: 59.16 kN, efficiency: 0.54}
        leg 13: {angle: 7.57 deg, speed: 1363.59 rpm, thrust: 27.15 kN, efficiency: 0.55}   # As printed.
        leg 14: {angle: 5.26 deg, speed: 1359.26 rpm, thrust: 57.63 kN, efficiency: 0.59}
        leg 14, back: {angle: 1.02 deg, speed: 1373.27 rpm, thrust: 50.51 kN, efficiency: 0.52}
        leg 13, back: {angle: -2.06 deg, speed: 1372.75 rpm, thrust: 50.67 kN, efficiency: 0.55}
        leg 12, back: {angle: -2.37 deg, speed: 1372.59 rpm, thrust: 49.53 kN, efficiency: 0.57}
        leg 11, back: {angle: -1.73 deg, speed: 1367.26 rpm, thrust: 50.76 kN, efficiency: 0.54}
        leg 10, back: {angle: -1.97 deg, speed: 1372.63 rpm, thrust: 50.61 kN, efficiency: 0.56}
        leg 9, back: {angle: -1.73 deg, speed: 1367.23 rpm, thrust: 50.59 kN, efficiency: 0.59}
        leg 8, back: {angle: -2.63 deg, speed: 1370.57 rpm, thrust: 51.53 kN, efficiency: 0.54}
        leg 7, back: {angle: -2.16 deg, speed: 1373.61 rpm, thrust: 49.63 kN, efficiency: 0.56}
  "3: current astern both ways":   # No river does this, but the paper's fuel follows from it.
    set:
      <<: *lower
      voyage.legs.leg 14, back: {<<: &back {water_speed: 7 kn, loading: ballast}, distance: 83 km, depth: 12.5 m, river_current: 0.8 m/s}
      voyage.legs.leg 13, back: {<<: *back, distance: 98 km, depth: 12.5 m, river_current: 0.98 m/s}
      voyage.legs.leg 12, back: {<<: *back, distance: 2 km, depth: 10.5 m, river_current: 1.036 m/s}
      voyage.legs.leg 11, back: {<<: *back, distance: 55 km, depth: 9 m, river_current: 1.154 m/s}
      voyage.legs.leg 10, back: {<<: *back, distance: 20 km, depth: 7.5 m, river_current: 1.131 m/s}
      voyage.legs.leg 9, back: {<<: *back, distance: 106 km, depth: 6 m, river_current: 1.183 m/s}
      voyage.legs.leg 8, back: {<<: *back, distance: 206 km, depth: 6 m, river_current: 1.16 m/s}
      voyage.legs.leg 7, back: {<<: *back, distance: 124 km, depth: 4.5 m, river_current: 1.222 m/s}
    paper: *round_trip
  # Their table 6: shares of time at three speeds. The ship as published cannot make 11 kn, so these
  # cases take table 5's thrusts as the resistance (fitted), in deep water, on larger engines (assumed).
  "table 6: 1/3 each":
    genetic_seeds: 3
    set:
      ship.engines.*.power: 600 kW
      voyage.legs:
        4 kn: &slow {duration: 20 h, speed: 4 kn, thrust_deduction: 0, trials: [{speed: 4 kn, force: 19.57 kN}]}
        7 kn: &medium {duration: 20 h, speed: 7 kn, thrust_deduction: 0, trials: [{speed: 7 kn, force: 37.65 kN}]}
        11 kn: &fast {duration: 20 h, speed: 11 kn, thrust_deduction: 0, trials: [{speed: 11 kn, force: 105.31 kN}]}
    paper:
      legs:
        4 kn: {angle: -3.51 deg, thrust: 19.57 kN, efficiency: 0.5, fuel_per_nmi: 23.67 kg}
        7 kn: {angle: 7.96 deg, thrust: 37.65 kN, efficiency: 0.56, fuel_per_nmi: 75.35 kg}
        11 kn: {angle: 9.37 deg, thrust: 105.31 kN, efficiency: 0.59, fuel_per_nmi: 263.6 kg}
  "table 6: 10, 50, 40 %":
    genetic_seeds: 3
    set:
      ship.engines.*.power: 600 kW
      voyage.legs:
        4 kn: {<<: *slow, duration: 6 h}
        7 kn: {<<: *medium, duration: 30 h}
        11 kn: {<<: *fast, duration: 24 h}
    paper:
      legs:
        4 kn: {angle: -2.03 deg, thrust: 19.02 kN, efficiency: 0.47, fuel_per_nmi: 25.26 kg}
        7 kn: {angle: 5.35 deg, thrust: 37.91 kN, efficiency: 0.56, fuel_per_nmi: 76.23 kg}
        11 kn: {angle: 9.19 deg, thrust: 106.25 kN, efficiency: 0.57, fuel_per_nmi: 261.35 kg}
  "table 6: 10, 80, 10 %":
    genetic_seeds: 3
    set:
      ship.engines.*.power: 600 kW
      voyage.legs:
        4 kn: {<<: *slow, duration: 6 h}
        7 kn: {<<: *medium, duration: 48 h}
        11 kn: {<<: *fast, duration: 6 h}
    paper:
      legs:
        4 kn: {angle: 1.03 deg, thrust: 17.36 kN, efficiency: 0.43, fuel_per_nmi: 23.76 kg}
        7 kn: {angle: 6.23 deg, thrust: 39.51 kN, efficiency: 0.57, fuel_per_nmi: 79.71 kg}
        11 kn: {angle: 9.59 deg, thrust: 103.17 kN, efficiency: 0.6, fuel_per_nmi: 260.19 kg}
remarks:
  - The resistance is Holtrop's with the paper's eq. 14. Only the cases of table 6 are fitted, to the thrusts of table 5.
  - The paper gives no gear ratio, blade shape or fuel curve, so ours are assumed.
  - In scenario 2 it gives one setting for all legs, shown here at leg 7.
  - The manual's validation page says what is reproduced, and why the rest is not.
