# After the paper on a compromise propeller in Polish Maritime Research 4/2007.
title: One propeller for deep water, shallows and canals
study: propeller
scenario: inland-route
candidates:
  Ka 4-70: {series: Ka-19A, blades: 4, area_ratio: 0.7}
  Ka 5-75: {series: Ka-19A, blades: 5, area_ratio: 0.75}
max_diameter: 1 m
shaft_depth: 0.5 m
keller_constant: 0.1
light_running: free   # The paper names no engine to match the screw to.
paper:   # The last row of its table 1.
  candidate: Ka 4-70
  diameter: 1 m
  pitch_ratio: 1.164
  legs:
    deep: {speed: 9.87 km/h, shaft_speed: 350 rpm, power: 128 kW}
    shallow: {speed: 7.27 km/h, shaft_speed: 330 rpm, power: 116 kW}
    canal: {speed: 5.45 km/h, shaft_speed: 321 rpm, power: 113 kW}
  cost: 877
  cost_divisor: 1.15   # Its margin. That it divided by this is our inference, which its first row checks.
  sfoc: 220 g/kWh
  other_rows:
    its first iteration:
      legs:
        deep: {speed: 8.28 km/h, shaft_speed: 525 rpm, power: 118 kW}
        shallow: {speed: 6.32 km/h, shaft_speed: 495 rpm, power: 106 kW}
        canal: {speed: 7 km/h, shaft_speed: 735 rpm, power: 365 kW}
      cost: 1462
remarks:
  - From table 1 come two points of resistance for each leg, the wake (by its J), and the thrust
    deduction (by the thrust at that J). So the shaft speeds agree by construction, and the powers do not.
  - That table's power is of two screws, with no transmission loss, and so is ours.
  - Ka 3-65 and Ka 4-55 are left out, as their coefficients were not found. A series is a data file.
