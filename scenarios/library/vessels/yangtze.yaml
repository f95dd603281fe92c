# The 64 TEU ship of Tian and others (J. Marine Science and Engineering 12, 1579, 2024). The main
# dimensions, the draughts, the power and the propeller's table are theirs.
title: A 64 TEU Yangtze container ship with two controllable-pitch propellers
hull:   # The displacement is assumed: a block coefficient of 0.8.
  {length: 66.35 m, breadth: 12.67 m, draught: 2.4 m, displacement: 1614 t, water_density: 1000 kg/m^3}
windage: {ship_type: container_loaded}
loadings:
  ballast: {draught: 1.3 m}
resistance:
  method: holtrop
  # Fitted to one figure of their table 3: 57.15 kN of thrust on leg 13, less our thrust deduction.
  trials: [{speed: 7 kn, depth: 12.5 m, force: 45.6 kN}]
drivetrains:
  port: &screw
    y: -3 m          # assumed
    speed: 300 rpm   # assumed: about where the design pitch takes full power
    propeller:       # With the blades of the B series (assumed).
      {series: lifting_line, blades: 5, area_ratio: 0.5, diameter: 1.693 m, design_pitch_ratio: 0.75}
    controllable_pitch: {design_ratio: 0.75, max_ratio: 1.21}   # 10° more
  starboard: {<<: *screw, y: 3 m}
engines:
  me1: &engine   # Their fuel curve was a figure, so this one is assumed.
    drivetrain: port
    power: 240 kW
    speed: 1500 rpm
    min_speed: 33.3 %
    shop_test: propeller_law
    sfoc: {25 %: 222 g/kWh, 50 %: 208 g/kWh, 75 %: 202 g/kWh, 100 %: 206 g/kWh}
  me2: {<<: *engine, drivetrain: starboard}
