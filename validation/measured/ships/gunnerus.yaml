# NTNU's R/V Gunnerus. The hull is polarkonsult's and NTNU's, and the plant is from NTNU's course TMR4335.
title: R/V Gunnerus
hull: {length: 33.9 m, breadth: 9.6 m, draught: 2.786 m, displacement: 574 t}   # its deepest draught; the day's is unknown
resistance: {wetted_area: 379 m^2, buoyancy_centre: -4.1 %}
buses:
  main: {voltage: 440 V, frequency: 60 Hz}
gensets:
  dg1: &genset {bus: main, engine_power: 450 kW, speed: 1800 rpm}
  dg3: *genset   # dg2 was off.
loads:
  hotel: {bus: main, power: 35 kW}   # assumed
drive_model: map
thrusters:
  port: &azimuth
    type: azimuth
    bus: main
    x: -15 m   # assumed
    y: -2.7 m   # assumed
    propeller: {series: Ka-19A, diameter: 1.9 m}   # unconfirmed
    speed: 203 rpm   # unconfirmed
    pitch_ratio: 1.2   # assumed
    motor: {type: permanent_magnet, rated_power: 500 kW, rated_voltage: 440 V, rated_speed: 203 rpm}   # the type is assumed
    gearbox: {efficiency: 1}   # assumed, as of a rim drive
  starboard: {<<: *azimuth, y: 2.7 m}
