# After Jaurola and others (J. Marine Science and Technology, doi 10.1007/s00773-019-00651-2).
# The investments follow from the unit costs of their section 4.4, and the modes are those that
# their sections 4.1 and 4.2 name. `keelsim list trawler-trip` says what is assumed or fitted.
title: Four drivetrains for the trawler
study: variants
scenario: trawler-trip
trips_per_year: 200
check: [exhaustive]   # Add cobyla for the paper's own method.
variants:
  CPP:
    paper:
      fuel: 3452.6 kg
      modes: &modes
        leaving: mg PTI, gen
        transit 1: me, mg PTO
        trawl 1: me, gen
        trawl 2: me, gen
        trawl 3: me, gen
        hauling: mg PTI, gen
        transit 2: me, mg PTO
        trawl 4: me, mg PTO, gen
        trawl 5: me, gen
        trawl 6: me, gen
        trawl 7: me, mg PTO, gen
        transit 3: me, mg PTO
        transit 4: me, mg PTO
  FPP:
    set:
      ship.drivetrains.propeller.controllable_pitch: null
      ship.drivetrains.propeller.constant_speed: null
      ship.drivetrains.propeller.pitch_ratio: 0.6
      ship.drivetrains.propeller.propeller.zero_pitch_power: null
      ship.drivetrains.propeller.propeller.rotative_efficiency: 1.015
      ship.shaft_machines.mg.converter: true
    investment: 80400
    paper: {fuel: 3324.8 kg, payback_years: 7.3, modes: {<<: *modes, hauling: gen}}
  two-speed CPP:
    set: {ship.drivetrains.propeller.slow_speed: 90.3 rpm}
    investment: 27840
    paper:
      fuel: 3070.6 kg
      payback_years: 0.9
      modes:
        leaving: mg PTI, gen, slow gear
        transit 1: me, mg PTO, slow gear
        trawl 1: me, gen
        trawl 2: me, gen, slow gear
        trawl 3: me, gen, slow gear
        hauling: mg PTI, gen, slow gear
        transit 2: me, mg PTO, slow gear
        trawl 4: me, mg PTO, gen, slow gear
        trawl 5: me, gen, slow gear
        trawl 6: me, gen, slow gear
        trawl 7: me, mg PTO, gen, slow gear
        transit 3: me, mg PTO, slow gear
        transit 4: me, mg PTO, slow gear
  variable-speed CPP:
    set: {ship.drivetrains.propeller.constant_speed: false, ship.shaft_machines.mg.converter: true}
    investment: 150000
    paper:
      fuel: 3265.8 kg
      payback_years: 9.3
      modes:
        transit 1: me, mg PTI, gen
        hauling: gen
        transit 2: me, gen
        transit 3: me, mg PTI, gen
        transit 4: me, gen
landscapes:   # The paper's figures 9 and 10.
  - {variant: CPP, leg: trawl 4}
  - variant: variable-speed CPP
    leg: transit 1
    speeds: [70 rpm, 80 rpm, 90 rpm, 100 rpm, 120 rpm, 140 rpm]
sweep:   # The paper does not give it.
  key: ship.drivetrains.propeller.propeller.zero_pitch_power
  values: [300 kW, 575 kW, 850 kW, 1125 kW, 1400 kW]
