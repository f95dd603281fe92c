"""Running one random ship, and judging how it ended."""

import json
import traceback
from dataclasses import dataclass

import numpy as np
from keelsim.scenarios.reading.yaml_text import dump
from random_refusals import confirmation

import keelsim

LARGEST_RESIDUAL = 1e-3


@dataclass
class Verdict:
    kind: str
    """Completed, refused or failed."""
    reason: str = ""
    residual: float = 0.0
    check: str = ""
    """Of a refusal: the figures that bear it out, or nothing if none do."""


def judge(ship, path):
    """Write the scenario `ship` to `path`, and run that file."""
    write(ship, path)
    try:
        result = keelsim.run(path)
    except keelsim.InputError as error:
        problem = error.problems[0]
        reason = f"{'.'.join(map(str, problem.key))}: {problem.cause}"
        if "does not settle" in reason:
            return Verdict("failed", reason)
        return Verdict("refused", reason, check=_borne_out(ship, problem, path))
    except keelsim.RunError as error:
        return Verdict("failed", str(error))
    except Exception:
        return Verdict("failed", traceback.format_exc(limit=-3))
    residual = result.summary.get("energy_residual", 0.0)
    if flaw := _flaw(result, residual):
        return Verdict("failed", flaw, residual)
    return Verdict("completed", residual=residual)


def _borne_out(ship, problem, path):
    try:
        return confirmation(ship, problem, path)
    except Exception:  # A check that fails bears nothing out.
        traceback.print_exc(limit=-2)
        return ""


def write(ship, path):
    path.write_text(dump(ship), "utf-8")


def _flaw(result, residual):
    if spoilt := [name for name in result if not np.isfinite(result[name]).all()]:
        return f"{spoilt[0]} is not finite"
    try:
        json.dumps(result.summary, allow_nan=False)
    except ValueError:
        return "the summary is not finite"
    if "energy_residual" not in result.summary and result.summary.get("fuel_kg"):
        return "fuel was burnt, but there is no energy account"
    return f"the energy residual is {residual:.3%}" * (residual >= LARGEST_RESIDUAL)
