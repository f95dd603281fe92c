duration: 60 s
record: {interval: 1 s}
start: balance
components:
  port: {type: mapped_engine, rated_power: 3840 kW, rated_speed: 600 rpm, fuel: lng, pilot: mgo}
  starboard: {type: mean_value_engine, rated_power: 3840 kW, rated_speed: 600 rpm}
  funnel: {type: exhaust_mixer, engines: 2}
  recovery: {type: waste_heat_recovery, rated_power: 400 kW}
connect:
  - port.exhaust_flow -> funnel.flow_0
  - port.exhaust_temperature -> funnel.temperature_0
  - port.air_excess_ratio -> funnel.air_excess_ratio_0
  - starboard.exhaust_flow -> funnel.flow_1
  - starboard.exhaust_temperature -> funnel.temperature_1
  - starboard.air_excess_ratio -> funnel.air_excess_ratio_1
  - funnel.flow -> recovery.exhaust_flow
  - funnel.temperature -> recovery.exhaust_temperature
  - funnel.air_excess_ratio -> recovery.air_excess_ratio
inputs:
  port.speed: 540 rpm
  port.rack_demand: 0.8
  starboard.speed: 540 rpm
  starboard.rack_demand: 0.6
  recovery.heat_demand: 300 kW
  recovery.power_drawn: 100 kW
