# The paper's duty cycle was a figure. The order of the half-hours follows its text, and their
# speeds and loads are assumed. Two are fitted to operating points that the text names: about 11 rpm
# when leaving; and at 3.5 h an engine near 71 %, and a little more electric load than the genset
# gives. Nothing is fitted to its fuel.
title: A trawler's trip of 6.5 hours
ship: trawler
record: {interval: 5 s}
voyage:
  max_load: 100 %
  prices: {currency: EUR, fuel_per_t: 430}
  legs:
    leaving: {duration: 30 min, speed: 2 kn, loads: {hotel: 250 kW}}
    transit 1: &transit {duration: 30 min, speed: 10 kn}
    trawl 1: {duration: 30 min, speed: 4 kn, towing_force: 400 kN, loads: {hotel: 1200 kW}}
    trawl 2: &trawl {duration: 30 min, speed: 4 kn, towing_force: 250 kN, loads: {hotel: 1200 kW}}
    trawl 3: *trawl
    hauling: {duration: 30 min, speed: 0, loads: {hotel: 250 kW}}
    transit 2: *transit
    trawl 4: &busy {duration: 30 min, speed: 4 kn, towing_force: 280 kN, loads: {hotel: 1620 kW}}
    trawl 5: *trawl
    trawl 6: *trawl
    trawl 7: *busy
    transit 3: *transit
    transit 4: *transit
