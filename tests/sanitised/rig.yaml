duration: 5 s
record: {interval: 1 ms}  # More rows than the kernel's buffer holds.
components:
  rig: {type: "rig.py:Rig"}
inputs:
  rig.place: {0 s: -1e9, 1 s: -1, 4 s: 5, 5 s: 1e9}
