import pytest

from instances import load


@pytest.fixture
def read(write):
    """Load tables that are given as text. Without `set`, driving is stated to be free."""

    def load_texts(stores, fleet="name,capacity,speed\nvan,2000,50\n", km=None, **options):
        options.setdefault("set", {"cost_per_km": 0})
        distances = km and write("km.csv", km)
        vehicles = write("fleet.csv", fleet)
        return load(write("stores.csv", stores), vehicles=vehicles, distances=distances, **options)

    return load_texts
