import pytest

from instances import InputError


@pytest.fixture
def write(tmp_path):
    """Save text or bytes under a name, and return the path."""

    def save(name, content, encoding="utf-8"):
        path = tmp_path / name
        path.write_bytes(content if isinstance(content, bytes) else content.encode(encoding))
        return path

    return save


@pytest.fixture
def refusal():
    """The message with which a call is refused."""

    def call(function, *arguments, **keywords):
        with pytest.raises(InputError) as caught:
            function(*arguments, **keywords)
        return str(caught.value)

    return call
