# KVLCC2 as the basins sailed it, scaled up: the model's resistance, wake and propeller, and so its loading.
# The coefficients are Yasukawa and Yoshimura's (2015), unconfirmed against the paper.
# The machinery and KQ are assumed, with power enough to hold the revolutions, as a model's motor does.
title: KVLCC2 with its published MMG coefficients
hull: {length: 320 m, breadth: 58 m, draught: 20.8 m, displacement: 320438 t}
resistance: {method: power_law, exponent: 2, reference_speed: 15.5 kn, reference_force: 4771.7 kN}   # R0' = 0.022
rudder: {area: 112.5 m^2, max_rate: 2.34 deg/s, time_constant: 0.2 s, stall_angle: 45 deg}
mmg:
  {m_x: 0.022, m_y: 0.223, J_z: 0.011, x_G: 0.035,
   X_vv: -0.040, X_vr: 0.002, X_rr: 0.011, X_vvvv: 0.771,
   Y_v: -0.315, Y_r: 0.083, Y_vvv: -1.607, Y_vvr: 0.379, Y_vrr: -0.391, Y_rrr: 0.008,
   N_v: -0.137, N_r: -0.049, N_vvv: -0.030, N_vvr: -0.294, N_vrr: 0.055, N_rrr: -0.013,
   t_R: 0.387, a_H: 0.312, x_H: -0.464, gamma_plus: 0.640, gamma_minus: 0.395, l_R: -0.710,
   epsilon: 1.09, kappa: 0.50, eta: 0.626, f_alpha: 2.747,
   x_P: -0.48, C_1: 2.0, C_2_plus: 1.6, C_2_minus: 1.1}
drivetrains:
  screw:
    speed: 120 rpm
    pitch_ratio: 0.721
    wake_fraction: 0.40
    thrust_deduction: 0.22
    propeller:   # KT = 0.2931 - 0.2753 J - 0.1385 J^2
      series: table
      diameter: 9.86 m
      design_pitch_ratio: 0.721
      table:
        J: [0, 0.1, 0.2, 0.3, 0.4, 0.5, 0.6, 0.7]
        KT: [0.2931, 0.2642, 0.2325, 0.1980, 0.1608, 0.1208, 0.0781, 0.0325]
        KQ: [0.0307, 0.0285, 0.0260, 0.0232, 0.0201, 0.0166, 0.0127, 0.0084]
engines:
  me: {drivetrain: screw, power: 130 MW, speed: 120 rpm}
buses: {main: {voltage: 440 V, frequency: 60 Hz}}
gensets: {dg: {bus: main, engine_power: 1300 kW, speed: 900 rpm}}
loads: {hotel: {bus: main, power: 850 kW}}
