# A drillship after Kalikatzarakis et al. (IEEE, 2022), who publish the displacement and the numbers
# of thrusters and gensets. "Family" figures are those of Samsung-built drillships of that size
# (Saipem 12000, Ocean Rig). What is not given here takes the defaults in docs/components.md.
title: Drillship, 89,800 t, with six azimuth thrusters and six gensets
hull:
  length: 228 m              # published: family
  breadth: 42 m              # published: family
  draught: 12 m              # unconfirmed
  displacement: 89800 t      # published
windage:
  ship_type: drillship
  frontal_area: 2200 m^2     # assumed
  lateral_area: 6500 m^2     # assumed
  lateral_centre: 5 m        # assumed

# Assumed: three redundancy groups, run with closed ties.
buses:
  port: &bus {voltage: 11 kV, frequency: 60 Hz}
  centre: *bus
  starboard: *bus
ties:
  port_tie: {between: [port, centre]}
  starboard_tie: {between: [centre, starboard]}
gensets:
  dg1: &genset
    bus: port
    engine_power: 8300 kW    # derived: the generator's power over 0.965
    generator_power: 8000 kW # published: family
    speed: 720 rpm           # assumed
    # Published: MAN V32/40 at constant speed (project guide, 2016).
    sfoc: {25 %: 200 g/kWh, 50 %: 193 g/kWh, 75 %: 187 g/kWh, 85 %: 182 g/kWh, 100 %: 184 g/kWh}
  dg2: *genset
  dg3: {<<: *genset, bus: centre}
  dg4: {<<: *genset, bus: centre}
  dg5: {<<: *genset, bus: starboard}
  dg6: {<<: *genset, bus: starboard}
loads:                       # all assumed
  hotel_port: {bus: port, power: 1.5 MW}
  hotel_starboard: {bus: starboard, power: 1.5 MW}
  drilling_port: &drilling {bus: port, power: 3 MW, reducible: true, sheddable: true}
  drilling_centre: {<<: *drilling, bus: centre, power: 4 MW}
  drilling_starboard: {<<: *drilling, bus: starboard}
power_management: {mode: automatic, survive: bus}

# Derived: the positions are those of NTNU's Inocean Cat I drillship model, scaled to this length.
# The sectors keep each jet off its neighbours, by the rule of DNV-ST-0111.
drive_model: dq
thrusters:
  bow: &thruster
    type: azimuth
    bus: centre
    x: 94.4 m
    y: 0 m
    forbidden: [[19 deg, 60 deg], [300 deg, 341 deg]]
    propeller: {series: Ka-19A, blades: 4, area_ratio: 0.70, diameter: 4.1 m}   # assumed
    speed: 141 rpm                          # derived: full power at a pitch ratio of 1.1
    controllable_pitch: {max_ratio: 1.4}    # assumed
    thrust_deduction: 0.05                  # assumed
    motor:
      rated_power: 5500 kW                  # published: family
      rated_voltage: 3300 V                 # assumed, as is the rest of the nameplate
      rated_frequency: 60 Hz
      rated_speed: 894 rpm
      power_factor: 0.86
  bow_starboard: {<<: *thruster, bus: starboard, x: 82.7 m, y: 9.7 m, forbidden: [[73 deg, 107 deg], [120 deg, 161 deg]]}
  bow_port: {<<: *thruster, bus: port, x: 82.7 m, y: -9.7 m, forbidden: [[199 deg, 240 deg], [253 deg, 287 deg]]}
  stern: {<<: *thruster, x: -103 m, y: 0 m, forbidden: [[120 deg, 153 deg], [207 deg, 240 deg]]}
  stern_port: {<<: *thruster, bus: port, x: -87.6 m, y: -14.5 m, forbidden: [[256 deg, 284 deg], [300 deg, 333 deg]]}
  stern_starboard: {<<: *thruster, bus: starboard, x: -87.6 m, y: 14.5 m, forbidden: [[27 deg, 60 deg], [76 deg, 104 deg]]}

dp:
  objective: fuel
  natural_period: 100 s      # assumed
  heading_period: 100 s      # assumed
