import pytest


def thorough(*values):
    """A case of a parametrized test that runs only under `-m thorough`."""
    return pytest.param(*values, marks=pytest.mark.thorough)


def beyond_ci(*values):
    """A thorough case for which CI has no time."""
    return pytest.param(*values, marks=[pytest.mark.thorough, pytest.mark.beyond_ci])
