"""Hosting FMUs: reading them, building them, and stepping them; and SSP and OSP structures.

No foreign FMU is part of the project, so these were run once, on Linux x86-64:

- The Modelica Association's Reference FMUs, in FMI 2 and 3 Co-Simulation, gave their published
  results within 2e-14, from binaries and from sources. Roberts, which has none, is within 1e-6 of
  SciPy's Radau at 4 s. Clocks is Scheduled Execution, and is refused.
- In Model Exchange they are within 2e-7, relative, of closed forms and SciPy.
- A shaft and a bouncing ball from OpenModelica 1.27 run in both kinds, from the binary and from the
  sources. The shaft's speed is 0.03 % from its closed form in Co-Simulation, and exact in Model
  Exchange.
- Three of them, wired together in Model Exchange with state and time events, have no delay on any
  wire, in FMI 2 and 3.
- The Open Simulation Platform's `dp-ship`, over 150 s with a move and a turn, follows libcosim's
  track within 3e-13 m.
"""
