"""Exporting components as FMUs of generated C, alone or as a wired system.

These hosts were tried once. An error is the largest difference from keelsim's own run, over the
signal's largest value, or over a thousandth of a state's typical size if that is more.

- In FMPy, in both versions and kinds, every component has no finding in validation, and with steps
  on its inputs at a tolerance of 1e-8 an error of at most 0.0005 %. The tests repeat this.
- In FMPy, `supply-dp` as one FMU is identical in Co-Simulation. In Model Exchange with both sides
  at 1e-7 its error is at most 0.005 %, and the allocator's shortfall is under 1 N. At the default
  1e-4, a thruster's power is up to 2.5 % off. The tests repeat 150 s of both.
- In libcosim, `supply-dp` as one FMU, and a motor start and a power plant as SSP and OSP, are
  within 0.2 % at the end. The tests repeat this.
- In libcosim, and as SSP in OMSimulator, `supply-dp` as a system of FMUs at 10 ms is within 0.4 mm
  and 0.001 % of a genset's fuel after 120 s.
- In Ecos, a motor start as an SSP of FMI 3 is within 0.1 %.
- In the OMSimulator of OpenModelica 1.27, `supply-dp` in Co-Simulation has the same 11 digits after
  900 s, and a motor start in both kinds and as SSP is within 0.1 %.
- Under Wine 8, and under QEMU for Arm 64 Linux, a motor start gave the same 12 digits as on x86-64
  Linux, in FMI 2 and 3.
"""
