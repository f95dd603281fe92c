"""Checks against data that we may not bundle: `python -m validation --data FOLDER`.

Each file here is one `DataSet`. To add one, write its `work_out`, list it below, and run that
command, which rewrites `record.json`. The validation page and the README quote that record.
"""

from . import birka, gunnerus, kvlcc2, model_tests, supply_vessel, vlgc

_ORDER = gunnerus, vlgc, birka, kvlcc2, model_tests, supply_vessel
DATA_SETS = {each.DATA_SET.name: each.DATA_SET for each in _ORDER}
"""In the order of the page: real ships first."""
