import gc
import os

# The tests share the cores between them, and idle threads spin. This has to come before numpy.
os.environ["OPENBLAS_NUM_THREADS"] = "1"

import numpy as np
import pytest
from hypothesis import settings

gc.set_threshold(100_000)  # numba's compiler makes many objects and little garbage

settings.register_profile("seeded", derandomize=True, deadline=None, max_examples=30, database=None)
settings.load_profile("seeded")

# The slow files go early, or one process would be left running them alone. But while the first of
# them compiles the kernels, the other process takes files that need none.
FIRST_FILES = [
    "test_workflow.py",
    "test_claims.py",
    "test_wiring_files.py",
    "test_studies.py",
    "test_reweighting.py",
    "test_study_runs.py",
    "test_rarity.py",
    "test_examples.py",
    "test_wirings.py",
    "test_rare.py",
    "test_exact_density.py",
    "test_findings.py",
    "test_rules.py",
    "test_reference.py",
    "test_compare.py",
    "test_tutorial.py",
    "test_checksums.py",
    "test_rare_rules.py",
    "test_sample.py",
]


@pytest.fixture
def rng():
    return np.random.default_rng(20120517)


@pytest.fixture
def without_pdf(monkeypatch):
    """A command saves its figure only once. Other tests of each command save both kinds."""
    from edgechaos.api import folder

    both = folder._figures
    monkeypatch.setattr(folder, "_figures", lambda command: both(command)[:1])


def pytest_collection_modifyitems(items):
    places = {name: place for place, name in enumerate(FIRST_FILES)}
    items.sort(key=lambda item: places.get(item.path.name, len(places)))
