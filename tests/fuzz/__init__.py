"""Fuzzers for the readers of users' files. `tests/fuzzer.py` runs them; see docs/robustness.md.

Each reader's module has `seeds()`, `mutate(case, random)` and `read(case, folder)`. A case is
bytes: one line that says what kind of file follows, and then the file.
"""

READERS = ("scenario", "units", "tables", "logs", "grids", "systems", "results")
