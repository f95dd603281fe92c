# A salient machine of 1,700 kW, every figure of which is assumed. motulator_magnet.py builds its
# model from this file too.
title: A permanent-magnet drive runs up, takes rated load, weakens its field, reverses and regenerates
duration: 12 s
record:
  interval: 1 ms
  signals: [shaft.speed, motor.torque, motor.current, motor.current_d, speed.reference]
ship:                                  # A converter needs a bus.
  buses: {main: {voltage: 690 V, frequency: 60 Hz}}
  gensets: {dg: {bus: main, engine_power: 8 MW}}
components:
  converter: {type: frequency_converter, rated_power: 1720 kW, rated_voltage: 690 V, rated_current: 1600 A}
  motor: &machine
    type: magnet_motor
    poles: 8
    rated_power: 1700 kW
    rated_voltage: 690 V
    rated_speed: 750 rpm
    stator_resistance: 0.0023 ohm
    d_inductance: 0.00035 H
    q_inductance: 0.0005 H
    magnet_flux: 1.6 Wb
  vector: {<<: *machine, type: magnet_control}
  speed:
    type: speed_control
    rated_power: 1700 kW
    rated_speed: 750 rpm
    inertia: 385 kg m^2
    ramp_time: 2 s
    smoothing: 0.2 s
  shaft: {type: shaft, inertia: 385 kg m^2, rated_speed: 750 rpm}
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
  - {at: 0.2 s, set: {speed.speed_demand: 650 rpm}}
  - {at: 2.5 s, set: {shaft.load_torque: 21645 Nm}}
  - {at: 4 s, set: {shaft.load_torque: 0 Nm}}
  - {at: 4.5 s, set: {speed.speed_demand: 1050 rpm}}    # The magnets alone would give 125 % voltage.
  - {at: 6.5 s, set: {shaft.load_torque: 9000 Nm}}
  - {at: 8 s, set: {speed.speed_demand: -300 rpm}}
