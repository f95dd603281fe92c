# A coaster that is steered on to its track, wired by hand.
duration: 10 min
components:
  hull: {type: hull, length: 100 m, breadth: 16 m, draught: 6 m, lift: true, surge_drag: 0}
  calm_water:
    type: holtrop_resistance
    waterline_length: 100 m
    breadth: 16 m
    draught_fore: 6 m
    draught_aft: 6 m
    displacement_volume: 6720 m^3
    bulb_area: 6 m^2
    bulb_height: 2.5 m
    transom_area: 3 m^2
    propeller_diameter: 4 m
  power_law: {type: power_law_resistance, reference_force: 150 kN, reference_speed: 12 kn, exponent: 2.5}
  table: {type: table_resistance, power_curve: {0 kn: 0, 8 kn: 250 kW, 14 kn: 1600 kW}}
  resistance: {type: sailing_resistance}
  waves: {type: wave_resistance, length: 100 m, breadth: 16 m}
  swell: {type: sea_state}
  swell_load: {type: wave_load, length: 100 m, breadth: 16 m, draught: 6 m, wave_method: kreitner}
  wind: {type: added_wind_load, ship_type: cargo_loaded, frontal_area: 180 m^2, lateral_area: 560 m^2, length: 100 m}
  mount: {type: thruster_mount, x: -47 m, wake_fraction: 0.3}
  rudder: {type: rudder, x: -50 m, area: 10 m^2, propeller_diameter: 4 m}
  autopilot:
    type: autopilot
    length: 100 m
    yaw_inertia: 8e9 kg m^2
    yaw_damping: 0
    steering_moment: 700 t
    max_angle: 35 deg
    max_rate: 2.3 deg/s
  mooring: {type: mooring, mass_matrix: [[7.5e6, 0, 0], [0, 1.4e7, 0], [0, 0, 8e9]]}
connect:
  - hull.motion -> resistance.motion
  - hull.motion -> waves.motion
  - hull.motion -> swell_load.motion
  - swell.sea -> swell_load.sea
  - hull.motion -> wind.motion
  - hull.motion -> mount.motion
  - hull.motion -> rudder.motion
  - hull.motion -> autopilot.motion
  - hull.motion -> mooring.motion
  - hull.north -> autopilot.north
  - hull.east -> autopilot.east
  - resistance.water_speed -> calm_water.speed
  - resistance.water_speed -> power_law.speed
  - resistance.water_speed -> table.speed
  - calm_water.force -> resistance.calm
  - mount.net_thrust -> rudder.thrust
  - mount.inflow -> rudder.inflow
  - rudder.flow -> autopilot.rudder_flow
  - autopilot.rudder_demand -> rudder.demand
inputs:
  mount.thrust: 180 kN
  autopilot.course: 40 deg
  wind.wind_north: -10 m/s
  wind.wind_east: 0
  waves.significant_height: 1.5 m
  waves.peak_period: 6 s
  waves.direction_from: 0
  swell.significant_height: 0.5 m
  swell.peak_period: 7 s
  swell.direction_from: 60 deg
