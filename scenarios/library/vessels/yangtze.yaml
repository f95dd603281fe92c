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
  # Their eq. 14 for this hull: 9^(0.162 (V − 4)) / √Fr, with V in m/s. It is no rule for other ships.
  correction:
    {2 kn: 1.729, 3 kn: 1.696, 4 kn: 1.764, 5 kn: 1.895, 6 kn: 2.077, 7 kn: 2.309,
     8 kn: 2.594, 9 kn: 2.937, 10 kn: 3.347, 11 kn: 3.832, 12 kn: 4.406}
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
