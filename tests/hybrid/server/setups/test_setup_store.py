from concurrent.futures import ThreadPoolExecutor

import pytest

from hybrid.server.kept_files import NotKept
from hybrid.server.setups import SetupStore
from instances import InputError
from instances.setup.setup_file import Setup


def test_two_servers_on_one_folder_lose_no_edit(tmp_path):
    def pin(number):
        place = Setup(places=[{"id": number, "lat": 50, "lon": 6}])
        SetupStore(tmp_path).change(None, lambda setup: setup.updated(place))

    with ThreadPoolExecutor(4) as servers:
        list(servers.map(pin, range(1, 13)))
    assert len(SetupStore(tmp_path).get().setup.places) == 12


def test_the_setup_that_was_changed_last_is_the_usual_one(tmp_path):
    store = SetupStore(tmp_path)
    first, second = (store.create(Setup(name)).id for name in "ab")
    assert store.get().id == second
    store.change(first, lambda setup: setup)
    assert store.ids() == [first, second]
    store.delete(first)
    assert store.get().setup.name == "b"


@pytest.mark.parametrize("id", ["../outside", "nothing"])
def test_an_id_names_only_a_setup_in_the_folder(tmp_path, id):
    (tmp_path / "setups").mkdir()
    (tmp_path / "outside.json").write_text(Setup().to_json())
    with pytest.raises(NotKept):
        SetupStore(tmp_path).get(id)


def test_a_file_that_was_spoilt_by_hand_is_named_and_never_overwritten(tmp_path):
    store = SetupStore(tmp_path)
    path = tmp_path / "setups" / f"{store.create(Setup()).id}.json"
    path.write_text(spoilt := '{"setup": 1, "fil": {}}')
    with pytest.raises(InputError, match=r"setups/first.json: unknown key 'fil'"):
        store.change(None, lambda setup: setup)
    assert path.read_text() == spoilt
