# The machine is the 2,250 hp one of Krause, Wasynczuk and Sudhoff, Analysis of Electric Machinery
# and Drive Systems. motulator_drive.py builds its model from this file too.
title: A vector-controlled drive runs up, takes rated load, drops it, reverses and regenerates
duration: 10 s
record:
  interval: 1 ms
  signals: [shaft.speed, motor.torque, motor.flux_d, speed.reference]
ship:                                  # A converter needs a bus.
  buses: {main: {voltage: 2300 V, frequency: 60 Hz}}
  gensets: {dg: {bus: main, engine_power: 8 MW}}
components:
  converter: {type: frequency_converter, rated_power: 1740 kW, rated_voltage: 2300 V, rated_current: 460 A}
  motor: &machine
    type: induction_motor
    poles: 4
    rated_frequency: 60 Hz
    rated_power: 1678 kW
    rated_voltage: 2300 V
    stator_resistance: 0.029 ohm
    stator_leakage_reactance: 0.226 ohm
    magnetising_reactance: 13.04 ohm
    rotor_leakage_reactance: 0.226 ohm
    rotor_resistance: 0.022 ohm
  vector: {<<: *machine, type: vector_control}
  speed:
    type: speed_control
    rated_power: 1678 kW
    rated_speed: 1786 rpm
    inertia: 63.87 kg m^2
    ramp_time: 2 s
    smoothing: 0.2 s
  shaft: {type: shaft, inertia: 63.87 kg m^2, rated_speed: 1786 rpm}
connect:
  - main.feeders -> converter.bus
  - converter.available -> speed.available
  - converter.terminals -> motor.terminals
  - converter.control -> vector.inverter
  - speed.torque_demand -> vector.torque_demand
  - vector.granted_torque -> speed.granted_torque
  - motor.torque -> shaft.drive_torque
  - shaft.speed -> motor.speed
  - shaft.speed -> vector.speed
  - shaft.speed -> speed.speed
inputs: {speed.speed_demand: 0 rpm, shaft.load_torque: 0 Nm}
events:
  - {at: 0.2 s, set: {speed.speed_demand: 1600 rpm}}
  - {at: 3 s, set: {shaft.load_torque: 8972 Nm}}     # Rated, which reaches the torque limit.
  - {at: 4.5 s, set: {shaft.load_torque: 0 Nm}}
  - {at: 5.5 s, set: {speed.speed_demand: -900 rpm}}
  - {at: 9 s, set: {shaft.load_torque: 4500 Nm}}
