"""The rules that the search and the route model do not keep. They are refused, not ignored."""

from instances.errors import InputError
from instances.problem.model import Instance


def refuse_extensions(instance: Instance) -> None:
    if instance.extensions:
        raise InputError(
            f"{instance.name}: the solvers do not take {', '.join(instance.extensions)}"
        )
