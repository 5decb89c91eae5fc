import numpy as np
import pytest
from hypothesis import settings

settings.register_profile("seeded", derandomize=True, deadline=None, max_examples=30, database=None)
settings.load_profile("seeded")


@pytest.fixture
def rng():
    return np.random.default_rng(20120517)


def pytest_collection_modifyitems(items):
    """The slow files go first, or one process would be left running them alone."""
    slow = ("test_workflow.py", "test_study_runs.py", "test_wirings.py", "test_findings.py")
    items.sort(key=lambda item: item.path.name not in slow)
