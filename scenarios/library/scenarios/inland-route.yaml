# The paper's resistance, wake and thrust deduction were figures. Here they come from its table 1:
# the trials are its two rows, the wake follows from its J, and the deduction from the thrust at
# that J. The canal's width, and how the 24 hours fall on locks and ports, are assumed.
#
# If you copy this file, remove each `wake_fraction`. About −0.15 is what the paper's J implies: water
# that meets the screws 15 % faster than the ship goes. Most hulls slow it, with 0.05 to 0.4.
title: 845 km of deep water, shallows and canals in 144 hours
ship: inland
record: {interval: 30 s}
voyage:
  arrive_at: 144 h
  prices: {currency: EUR, fuel_per_t: 325}
  legs:
    deep:
      distance: 250 km
      course: 90 deg
      depth: 5 m
      speed_limit: 15 km/h
      trials: [{speed: 8.28 km/h, force: 13.8 kN}, {speed: 9.87 km/h, force: 20.3 kN}]
      wake_fraction: -0.149   # The paper's alone: do not copy it.
      thrust_deduction: 0.119
    first port: {in_port: true, duration: 8 h, depth: 5 m}
    shallow:
      distance: 315 km
      depth: 2 m
      speed_limit: 10 km/h
      trials: [{speed: 6.32 km/h, force: 14.7 kN}, {speed: 7.27 km/h, force: 20.3 kN}]
      wake_fraction: -0.144   # Nor this.
      thrust_deduction: 0.182
    second port: {in_port: true, duration: 8 h, depth: 2 m}
    canal:
      distance: 280 km
      depth: 1.5 m
      canal: {width: 60 m}
      speed_limit: 7 km/h
      locks: 16
      lock_time: 30 min
      trials: [{speed: 5.45 km/h, force: 21.4 kN}, {speed: 7 km/h, force: 38.4 kN}]
      wake_fraction: -0.166   # Nor this.
      thrust_deduction: 0.19
