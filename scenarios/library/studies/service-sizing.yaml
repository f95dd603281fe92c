# Which of a maker's gensets, and how large a battery? Every price is assumed.
title: The gensets and the batteries of a service vessel
study: sizing
scenario: service-year
years: 15
discount_rate: 7 %
vary:
  ship.gensets.*.engine_power: {values: [700 kW, 900 kW, 1200 kW, 1650 kW], price_per_kw: 400}
  ship.batteries.*.capacity: {from: 400 kWh, to: 2000 kWh, step: 400 kWh, price_per_kwh: 600}
