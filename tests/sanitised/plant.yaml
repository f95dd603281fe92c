# A bus that loses its sets, and an allocator that is asked for more and more.
duration: 30 s
ship:
  buses:
    main: {voltage: 690 V, frequency: 60 Hz}
  gensets:
    dg1: {bus: main, engine_power: 1 MW}
    dg2: {bus: main, engine_power: 1 MW}
  loads:
    hotel: {bus: main, power: 1.5 MW}
  power_management: manual
components:
  allocator:
    type: thrust_allocator
    thrusters:
      aft: {type: azimuth, x: -40 m, max_thrust: 375 kN, max_power: 2 MW, forbidden: [[70 deg, 110 deg]]}
      bow: {type: tunnel, x: 31 m, max_thrust: 135 kN, max_power: 900 kW}
inputs:
  allocator.demand_x: 50 kN
  allocator.demand_y: {0 s: 0, 30 s: 900 kN}
  allocator.demand_yaw: 0
  allocator.order_aft.available: 1
  allocator.order_bow.available: 1
  allocator.order_aft.power_budget: 2 MW
  allocator.order_bow.power_budget: 2 MW
events:
  - {at: 10 s, set: {dg1.fault: true}}
