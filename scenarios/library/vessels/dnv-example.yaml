# A fictional ship, for checking DNV-ST-0111 level 1: `keelsim capability dnv-example` gives
# L1(8, 6, 5, 3). Its dimensions, areas, skeg, and thrusters' kinds, sizes, places and groups are those
# of the worked example in WilliamBoland1/Prosjektoppgave_Collab on GitHub. The rest is assumed, with
# gensets so large that power never limits.
title: A fictional 80 m ship with two azimuths and two tunnels, for DNV-ST-0111 level 1
hull: {length: 80 m, breadth: 18 m, draught: 6 m}
windage: {ship_type: offshore_supply, frontal_area: 280 m^2, lateral_area: 700 m^2, lateral_centre: 12 m}
wave_load: {bow_angle: 0.422854 rad, aft_waterplane_coefficient: 0.90}   # atan 0.45

buses:
  port: {voltage: 690 V, frequency: 60 Hz}
  starboard: {voltage: 690 V, frequency: 60 Hz}
gensets:
  dg1: {bus: port, engine_power: 4500 kW}
  dg2: {bus: starboard, engine_power: 4500 kW}
loads:
  hotel_port: {bus: port, power: 500 kW}
  hotel_starboard: {bus: starboard, power: 500 kW}

thrusters:
  aft_port: &azimuth
    type: azimuth
    bus: port
    x: -40 m
    y: -5.5 m
    z: 1.8 m
    propeller: {series: Ka-19A, diameter: 3 m}
    speed: 178 rpm
    pitch_ratio: 1.1
    motor: &motor {rated_power: 2000 kW, rated_voltage: 690 V, rated_frequency: 60 Hz, rated_speed: 1190 rpm, power_factor: 0.86}
  aft_starboard: {<<: *azimuth, bus: starboard, y: 5.5 m}
  bow_1: &tunnel
    type: tunnel
    bus: port
    x: 31 m
    z: 2.5 m
    propeller: {series: Ka-19A, diameter: 2 m}
    speed: 272 rpm
    pitch_ratio: 1.0
    motor: {<<: *motor, rated_power: 900 kW}
  bow_2: {<<: *tunnel, bus: starboard, x: 28 m}

dp: {natural_period: 60 s}
capability:
  dnv:
    wetted_length: 86 m
    wetted_length_centre: -1 m
    wetted_area: 490 m^2
    wetted_area_centre: -1.5 m
    skegs: [[-36 m, 0 m]]
    thrusters:
      bow_1: {actuator: tunnel_rounded_inlet}
      bow_2: {actuator: tunnel_conical_inlet}
