import pytest


def thorough(*values):
    """A case of a parametrized test that runs only under `-m thorough`, as in CI."""
    return pytest.param(*values, marks=pytest.mark.thorough)
