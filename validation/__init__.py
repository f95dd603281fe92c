"""What each model and study has been held against: `python -m validation`."""

import os

# As the tests do, but before NumPy loads: on such small matrices threads only wait for each other.
os.environ.setdefault("OPENBLAS_NUM_THREADS", "1")
