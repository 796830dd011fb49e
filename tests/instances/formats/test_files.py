import pytest

from instances.formats.files import check_writable, write_whole


def test_a_failed_write_leaves_the_old_file_and_nothing_else(write, tmp_path):
    path = write("plan.json", "old")
    with pytest.raises(KeyboardInterrupt), write_whole(path) as temporary:
        temporary.write_text("half")
        raise KeyboardInterrupt
    assert path.read_text() == "old"
    assert list(tmp_path.iterdir()) == [path]


def test_a_finished_write_replaces_the_file(write):
    path = write("plan.json", "old")
    with write_whole(path) as temporary:
        assert temporary.suffix == ".json"
        temporary.write_text("new")
    assert path.read_text() == "new"


def test_an_input_is_protected_under_any_name(write, tmp_path, refusal):
    stores, fleet = write("monday.csv", "x"), write("monday-vehicles.csv", "x")
    (tmp_path / "link.csv").symlink_to(stores)
    for path in (stores, tmp_path / "link.csv", fleet):
        assert "is an input" in refusal(check_writable, path, [stores, None, "original"])
    assert "would be read" in refusal(check_writable, tmp_path / "monday-settings.csv", [stores])


def test_paths_that_cannot_be_written(tmp_path, refusal):
    assert "no folder" in refusal(check_writable, tmp_path / "absent" / "plan.json")
    assert "is a folder" in refusal(check_writable, tmp_path)
    assert "cannot be written" in refusal(check_writable, tmp_path / ("x" * 300))
