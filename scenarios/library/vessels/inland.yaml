# The two-part passenger ship of the paper on a compromise propeller in Polish Maritime Research
# 4/2007, with the propeller that its table 1 ends on.
title: A 110 m inland passenger ship with two ducted propellers
hull: {length: 110 m, breadth: 9 m, draught: 1 m, displacement: 840 t, water_density: 1000 kg/m^3}
windage: {ship_type: passenger_liner, frontal_area: 36 m^2, lateral_area: 380 m^2}   # assumed
resistance:   # Through the table's two points in deep water.
  {method: power_law, exponent: 2.2, reference_force: 20.3 kN, reference_speed: 9.87 km/h}
drivetrains:
  port: &screw   # The table's power is that of two screws, with no loss on the way to them.
    y: -2.2 m   # assumed
    speed: 600 rpm
    propeller: {series: Ka-19A, blades: 4, area_ratio: 0.7, diameter: 1 m}
    pitch_ratio: 1.164
    gearbox: {efficiency: 1}
    shaft_line: {efficiency: 1}
  starboard: {<<: *screw, y: 2.2 m}
engines:
  me1: &engine   # The paper gives 220 g/kWh and no engine, so the rest is assumed.
    drivetrain: port
    power: 320 kW
    speed: 1800 rpm
    min_speed: 35 %
    fuel_map: [[0.35, 0.04, 220], [0.35, 0.12, 220], [0.5, 0.08, 220], [0.5, 0.25, 220],
               [0.6, 0.18, 220], [0.7, 0.15, 220], [0.7, 0.5, 220], [1, 0.2, 220], [1, 1, 220]]
  me2: {<<: *engine, drivetrain: starboard}
