title: R/V Gunnerus off Trondheim, replayed from its thrusters' rpm
ship: gunnerus.yaml
log:
  file: log_1hz.csv
  given:
    port.speed: {column: port_speed, times: 203 rpm}
    starboard.speed: {column: stbd_speed, times: 203 rpm}
  measured:
    port.power + starboard.power: {column: [port_load, stbd_load], times: 500 kW}
    speed: sog
