# The paper's duty cycle was a figure, so this one is fitted to what its text says, and never to
# its fuel. The order of the half-hours is the text's. All else that is not named here is assumed.
#   leaving   Its speed: the variable-speed CPP turns at 11 rpm.
#   transit   Its speed and margin: the largest pitch needs 66 rpm; the engine cannot drive the
#             propeller alone at 80 rpm; and at 100 rpm it can carry the electric load too.
#             With our engine's envelope that leaves 7.7 to 8.3 kn, of which this is the middle.
#   trawl 4   Its tow: the engine is at 71 %. Its load: what the genset at 98 % and the PTO at 3 %
#             give together. The ordinary trawls are given the same tow.
#   trawl 1   Its tow: midway between that at which the fast gear becomes the better, and the most
#             that the engine can pull.
title: A trawler's trip of 6.5 hours
ship: trawler
record: {interval: 5 s}
voyage:
  max_load: 100 %
  prices: {currency: EUR, fuel_per_t: 430}
  legs:
    leaving: {duration: 30 min, speed: 1.8 kn, loads: {hotel: 250 kW}}
    transit 1: &transit {duration: 30 min, speed: 8 kn, margin: 205 %}
    trawl 1: {duration: 30 min, speed: 4 kn, towing_force: 435 kN, loads: {hotel: 1200 kW}}
    trawl 2: &trawl {duration: 30 min, speed: 4 kn, towing_force: 329 kN, loads: {hotel: 1200 kW}}
    trawl 3: *trawl
    hauling: {duration: 30 min, speed: 0, loads: {hotel: 250 kW}}
    transit 2: *transit
    trawl 4: &busy {duration: 30 min, speed: 4 kn, towing_force: 329 kN, loads: {hotel: 1630 kW}}
    trawl 5: *trawl
    trawl 6: *trawl
    trawl 7: *busy
    transit 3: *transit
    transit 4: *transit
