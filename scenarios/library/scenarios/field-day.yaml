# From quay to quay on one plant. Every figure is assumed.
title: A service vessel's day in a wind farm
ship: service-vessel
record: {interval: 5 s}
weather:
  wind: {speed: 11 m/s, from: 250 deg}
  waves: {significant_height: 1.8 m, peak_period: 8 s, from: 260 deg}
  current: {speed: 0.6 kn, from: 220 deg}
voyage:
  legs:
    quay: {in_port: true, duration: 30 min}
    out: {distance: 14 nmi, speed: 10 kn, course: 290 deg}
    first turbine: {on_station: true, duration: 1 h, heading: 240 deg, loads: {crane: 250 kW}}
    shift: {distance: 1 nmi, speed: 6 kn, course: 200 deg}
    second turbine: {on_station: true, duration: 1 h, heading: weathervane}
    cable: {on_station: true, distance: 600 m, speed: 0.5 kn, course: 200 deg, heading: 235 deg}
    home: {waypoints: [{north: 0, east: 0}], speed: 11 kn}
    berth: {in_port: true, duration: 30 min}
