# After Tian and others (J. Marine Science and Engineering 12, 1579, 2024), with their tables 3 to 8.
title: Pitch and engine speed on each leg of the Yangtze
study: pitch
scenario: yangtze-voyage
genetic_seeds: 20
cases:
  "1: the whole river":
    paper:
      fuel: 5611.67 kg
      fixed_fuel: 5893.27 kg
      legs:
        leg 1: {angle: 5.13 deg, speed: 1321.49 rpm}
        leg 2: {angle: 4.89 deg, speed: 1332.04 rpm}
        leg 3: {angle: 4.75 deg, speed: 1355.51 rpm}
        leg 4: {angle: 7.47 deg, speed: 1297.98 rpm}
        leg 5: {angle: 7.09 deg, speed: 1279.25 rpm}
        leg 6: {angle: 7.04 deg, speed: 1278.16 rpm}
        leg 7: {angle: 6.85 deg, speed: 1279.23 rpm}
        leg 8: {angle: 6.95 deg, speed: 1283.17 rpm}
        leg 9: {angle: 6.84 deg, speed: 1283.53 rpm}
        leg 10: {angle: 7.62 deg, speed: 1294.16 rpm}
        leg 11: {angle: 6.89 deg, speed: 1295.98 rpm}
        leg 12: {angle: 7.08 deg, speed: 1273.98 rpm}
        leg 13: {angle: 7.65 deg, speed: 1259.79 rpm}
        leg 14: {angle: 4.3 deg, speed: 1359.43 rpm}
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
    paper: {fuel_per_nmi: 23.67 kg, legs: {leg 7: {angle: -3.51 deg, speed: 578.31 rpm}}}
  "2: legs 7 to 14 at 7 kn":
    set:
      <<: *lower
      voyage.legs.*.water_speed: 7 kn
    paper: {fuel_per_nmi: 75.35 kg, legs: {leg 7: {angle: 7.96 deg, speed: 798.64 rpm}}}
  "2: legs 7 to 14 at 11 kn":
    set:
      <<: *lower
      voyage.legs.*.water_speed: 11 kn
    paper: {fuel_per_nmi: 263.6 kg, legs: {leg 7: {angle: 9.37 deg, speed: 1369.76 rpm}}}
  "3: down laden, back in ballast":
    set: {<<: *lower, voyage.round_trip: true, voyage.return_loading: ballast}
    paper:   # The rows of their table 8 are swapped.
      fuel: 4698.74 kg
      fixed_fuel: 4964.34 kg
      legs:
        leg 7: {angle: 6.92 deg, speed: 1353.16 rpm}
        leg 8: {angle: 7.02 deg, speed: 1357.93 rpm}
        leg 9: {angle: 6.83 deg, speed: 1367.35 rpm}
        leg 10: {angle: 7.29 deg, speed: 1359.36 rpm}
        leg 11: {angle: 6.61 deg, speed: 1357.39 rpm}
        leg 12: {angle: 7.32 deg, speed: 1355.23 rpm}
        leg 13: {angle: 7.57 deg, speed: 1363.59 rpm}
        leg 14: {angle: 5.26 deg, speed: 1359.26 rpm}
        leg 14, back: {angle: 1.02 deg, speed: 1373.27 rpm}
        leg 13, back: {angle: -2.06 deg, speed: 1372.75 rpm}
        leg 12, back: {angle: -2.37 deg, speed: 1372.59 rpm}
        leg 11, back: {angle: -1.73 deg, speed: 1367.26 rpm}
        leg 10, back: {angle: -1.97 deg, speed: 1372.63 rpm}
        leg 9, back: {angle: -1.73 deg, speed: 1367.23 rpm}
        leg 8, back: {angle: -2.63 deg, speed: 1370.57 rpm}
        leg 7, back: {angle: -2.16 deg, speed: 1373.61 rpm}
remarks:
  - The resistance is fitted to one figure, the thrust on leg 13 of scenario 1. Nothing else is fitted.
  - The paper gives no gear ratio, blade shape or fuel curve, so ours are assumed.
  - In scenario 2 it gives one setting for all legs, shown here at leg 7. Its fuel per mile there is
    several times what 480 kW can burn.
  - Its search accepts 5 % too little thrust. Here thrust always meets the resistance.
