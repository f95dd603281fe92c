"""Checks against data that we may not bundle: `python -m validation --data FOLDER`.

Each file here is one `DataSet`. To add one, write its `work_out`, list it below, and run that
command, which rewrites `record.json`. The validation page and the README quote that record.
"""

from . import kvlcc2, model_tests, supply_vessel

DATA_SETS = {
    each.name: each
    for each in (kvlcc2.DATA_SET, model_tests.DATA_SET, supply_vessel.DATA_SET)
}  # fmt: skip
"""In the order of the page: real ships first."""
