"""Runs the tests that are marked `validates`, and gathers what they compared."""

from collections import defaultdict
from collections.abc import Generator
from pathlib import Path

import pytest

from . import evidence
from .evidence import Basis, Comparison
from .rows import Row, row_of

TESTS = Path(__file__).parent.parent / "tests"


class Incomplete(Exception):
    """A check failed or could not run, so there is no page."""


class _Recorder:
    def __init__(self, only: set[str], long_ones: bool) -> None:
        self.only, self.long_ones = only, long_ones
        self.found: dict[tuple[Basis, str], list[Comparison]] = defaultdict(list)
        self.skipped: list[str] = []

    @pytest.hookimpl(trylast=True)
    def pytest_collection_modifyitems(self, items: list[pytest.Item]) -> None:
        items[:] = [item for item in items if self._wanted(item)]

    def _wanted(self, item: pytest.Item) -> bool:
        if item.get_closest_marker("validates"):
            return bool(self.only.intersection(_basis(item).names))
        return self.long_ones

    @pytest.hookimpl(wrapper=True)
    def pytest_runtest_call(self, item: pytest.Item) -> Generator[None]:
        comparisons: list[Comparison] = []
        evidence.recorded = comparisons
        try:
            yield
        finally:
            evidence.recorded = None
        if not comparisons and item.get_closest_marker("validates"):
            pytest.fail("it is marked `validates`, but has no `reference` or `record`")
        for each in comparisons:
            self.found[_basis(item), each.quantity].append(each)

    def pytest_runtest_logreport(self, report: pytest.TestReport) -> None:
        if report.skipped:
            self.skipped.append(report.nodeid)


def _basis(item: pytest.Item) -> Basis:
    basis: Basis = next(item.iter_markers("validates")).kwargs["basis"]
    return basis


def rows(models: set[str], long_ones: bool) -> list[Row]:
    """With `long_ones`, the tests that are too long for every run must pass as well."""
    recorder = _Recorder(models, long_ones)
    status = pytest.main([str(TESTS), "-q", "-m", "validates or long"], [recorder])
    if status not in (pytest.ExitCode.OK, pytest.ExitCode.NO_TESTS_COLLECTED):
        raise Incomplete("a test failed, as is shown above")
    if recorder.skipped:
        raise Incomplete(f"{recorder.skipped[0]} was skipped, for the reason shown above")
    return [row_of(basis, found) for (basis, _), found in recorder.found.items()]
