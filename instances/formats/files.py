"""Writing files whole or not at all, and never over an input."""

import os
import secrets
import shutil
import tempfile
from collections.abc import Iterable, Iterator
from contextlib import contextmanager, suppress
from pathlib import Path

from instances.errors import InputError
from instances.fields import MATRICES

PathLike = str | os.PathLike[str]


def companions(path: PathLike) -> dict[str, Path]:
    """Where the other tables stand beside a CSV file of stores: `monday-vehicles.csv` and so on."""
    stores = Path(path)
    if stores.suffix.lower() != ".csv":
        return {}
    roles = ("vehicles", "depots", "products", "traffic", "settings", "profiles", *MATRICES)
    return {role: stores.with_stem(f"{stores.stem}-{role}") for role in roles}


def check_writable(path: PathLike, inputs: Iterable[PathLike | None] = ()) -> None:
    """Refuse a path that cannot be written, or that is one of the inputs under any name."""
    target = Path(os.path.realpath(path))
    named = [Path(source) for source in inputs if source]
    beside = [table for source in named for table in companions(source).values()]
    try:
        if target.exists():
            _check_replaceable(path, target, named + beside)
        elif any(target == table.resolve() for table in beside):
            raise InputError(f"{path}: would be read as a table of the input; use another name")
        elif not target.parent.is_dir():
            raise InputError(f"{path}: cannot be written, as there is no folder {target.parent}")
        tempfile.TemporaryFile(dir=target.parent).close()
    except OSError as error:
        raise _unwritable(path, error) from None


@contextmanager
def write_whole(path: PathLike) -> Iterator[Path]:
    """Yield a temporary path with the same suffix. It becomes `path` if the block succeeds."""
    check_writable(path)
    target = Path(os.path.realpath(path))
    temporary = target.with_name(f".hvrp-{secrets.token_hex(6)}{Path(path).suffix}")
    try:
        yield temporary
        if target.exists():
            shutil.copymode(target, temporary)
        temporary.replace(target)
    except OSError as error:
        raise _unwritable(path, error) from None
    finally:
        with suppress(OSError):  # a failure here must not hide the outcome
            temporary.unlink()


def _check_replaceable(path: PathLike, target: Path, inputs: list[Path]) -> None:
    if any(source.exists() and target.samefile(source) for source in inputs):
        raise InputError(f"{path}: this is an input and will not be overwritten; use another name")
    if not target.is_file():
        raise InputError(f"{path}: cannot be written, as it is a folder or a device; name a file")
    if not os.access(target, os.W_OK):
        raise InputError(f"{path}: cannot be written, as it is read-only; use another name")


def _unwritable(path: PathLike, error: OSError) -> InputError:
    return InputError(f"{path}: cannot be written ({error.strerror or error}); use another path")
