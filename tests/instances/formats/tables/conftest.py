import pytest

from instances import load


@pytest.fixture
def read(write):
    """Load tables that are given as text."""

    def load_texts(stores, fleet="name,capacity,speed\nvan,2000,50\n", km=None, **options):
        distances = km and write("km.csv", km)
        vehicles = write("fleet.csv", fleet)
        return load(write("stores.csv", stores), vehicles=vehicles, distances=distances, **options)

    return load_texts
