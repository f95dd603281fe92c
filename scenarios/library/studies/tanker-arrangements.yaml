# After Baldi and others, "Analysis of the influence of the engine, propeller and auxiliary
# generation interaction on the energy efficiency of controllable pitch propeller ships". Their
# propeller curves and envelopes were figures, so these are fitted to the AE columns of their table.
title: Four ways to make the tanker's electric power
study: arrangements
scenario: tanker-voyage
set: {voyage.max_load: 100 %}
speeds: [10 kn, 10.5 kn, 11 kn, 11.5 kn, 12 kn, 12.5 kn, 13 kn, 13.5 kn, 14 kn, 14.5 kn]
margin: 15 %
arrangements:
  SG: {ship.gensets: null}
  AE: {ship.shaft_machines: null}
  SG-FC:
    ship.gensets: null
    ship.shaft_machines.sg.converter: true
    ship.shaft_machines.sg.converter_efficiency: 0.95
  # As in the paper, the exhaust is taken to cover the whole electric load.
  WHR: {ship.gensets: null, ship.shaft_machines: null, ship.loads: null, ship.buses: null}
  # A single-pressure steam cycle, with a genset for what that cannot give.
  real WHR: {ship.shaft_machines: null, ship.heat.bus: main}
recovery: WHR
envelopes:   # Where the fit starts.
  E1: {knee: 100 %, exponent: 3}     # assumed: the propeller law
  E2: {knee: 90 %, exponent: 2.25}   # the MAN 32/40
fit_to: AE
paper:
  changes:
    E1:
      AE: [-3.9 %, -8.3 %, -6.5 %, -6.0 %, -3.5 %, -1.8 %, -0.6 %, 0 %, 0.4 %, 0.7 %]
      SG-FC: [-1.6 %, -10.5 %, -7.8 %, -5.4 %, -3.5 %, -1.9 %, -0.8 %, -0.1 %, 0.4 %, 0.7 %]
      WHR: [-16.6 %, -20 %, -17.6 %, -16.5 %, -13.2 %, -10.7 %, -8.7 %, -7.2 %, -6.1 %, -5.5 %]
    E2:
      AE: [-24.6 %, -23.1 %, -17.1 %, -10 %, -5.9 %, -3.4 %, -1.3 %, 0 %, 0.4 %, 0.7 %]
      SG-FC: [-16.7 %, -15.6 %, -15.8 %, -11.3 %, -6.1 %, -4 %, -1.7 %, -0.2 %, 0.4 %, 0.7 %]
      WHR: [-37.3 %, -34.8 %, -28.2 %, -20.9 %, -15.6 %, -12.3 %, -9.3 %, -7.3 %, -6.1 %, -5.5 %]
  remarks:
    - In calm water the second engine comes in at 10.8 kn with SG-FC, and at 11.2 kn with WHR.
    - The exergy efficiency needed is 60 to 62 % on one engine, and 29 to 36 % on two.
