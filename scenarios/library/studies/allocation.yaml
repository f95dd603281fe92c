# Thrusters given by their limits alone draw max_power (thrust / max_thrust)^1.5. All figures are assumed.
title: The least power for some demands, on two azimuths and a bow tunnel
study: allocation
objective: power
thrusters:
  aft_port: {type: azimuth, x: -40 m, y: -5.5 m, max_thrust: 375 kN, max_power: 2000 kW, forbidden: [[250 deg, 290 deg]]}
  aft_starboard: {type: azimuth, x: -40 m, y: 5.5 m, max_thrust: 375 kN, max_power: 2000 kW, forbidden: [[70 deg, 110 deg]]}
  bow: {type: tunnel, x: 31 m, y: 0 m, max_thrust: 135 kN, max_power: 900 kW}
demands:
  - {x: 315 kN, y: 0 kN, yaw: 0 kNm}
  - {x: 20 kN, y: 200 kN, yaw: 0 kNm}
  - {x: -100 kN, y: -50 kN, yaw: 3000 kNm}
  - {x: 0 kN, y: 900 kN, yaw: 0 kNm}
