import gc
import os
import shutil

import pytest
from hypothesis import HealthCheck, Phase, settings

# The matrices are small, and the tests already run on every core.
os.environ.setdefault("OPENBLAS_NUM_THREADS", "1")
# Most runs here are short, so compiling is most of their time. The results are the same.
os.environ.setdefault("KEELSIM_QUICK_COMPILE", "1")
# As the command does.
gc.set_threshold(50_000, 20, 50)

settings.register_profile(
    "keelsim",
    derandomize=True,
    deadline=None,
    database=None,
    max_examples=40,
    # Many examples are whole runs, which would take minutes to shrink.
    phases=[Phase.explicit, Phase.generate],
    suppress_health_check=list(HealthCheck),
)
settings.load_profile("keelsim")


@pytest.fixture(autouse=True, scope="session")
def _own_cache(tmp_path_factory):
    """The tests never touch the user's cache, unless KEELSIM_CACHE names one."""
    folder = tmp_path_factory.getbasetemp()
    shared = folder.parent if os.environ.get("PYTEST_XDIST_WORKER") else folder
    os.environ.setdefault("KEELSIM_CACHE", str(shared / "cache"))


def pytest_runtest_setup(item):
    has_compiler = any(map(shutil.which, ("cc", "gcc", "clang")))
    if item.get_closest_marker("compiled") and not has_compiler and not os.environ.get("CI"):
        pytest.skip("needs a C compiler")
