"""Matrices of legs: from the order in which they are given to that of the nodes, and back."""

import math
from collections.abc import Callable
from typing import Any

import numpy as np

from instances import fields
from instances.fields.profiles import MEASURED
from instances.fields.records import Contents, Profile


def by_node(contents: Contents, matrix: np.ndarray) -> np.ndarray:
    """A given matrix, in the order of the nodes."""
    if not (depots := len(contents.depots)):
        return matrix
    order = [0, *range(depots, len(matrix)), *range(1, depots)]
    return matrix[np.ix_(order, order)]


def as_given(contents: Contents, matrix: np.ndarray) -> np.ndarray:
    """The inverse of `by_node`: the matrix with all depots first."""
    if not contents.depots:
        return matrix
    others = len(contents.stores) + 1
    order = [0, *range(others, len(matrix)), *range(1, others)]
    return matrix[np.ix_(order, order)]


def closed_like(matrix: np.ndarray, other: np.ndarray) -> np.ndarray:
    """The matrix with the other's closed legs closed too. It is copied only if that changes it."""
    if other.max() < math.inf or np.isinf(matrix[np.isinf(other)]).all():
        return matrix
    return np.where(np.isinf(other), np.inf, matrix)


def barred_by_position(contents: Contents) -> np.ndarray:
    """[from store, to store]: no store leads to a `first` one, and a `last` one leads to none."""
    positions = np.array([store.position for store in contents.stores])
    barred = (positions == "last")[:, None] | (positions == "first")
    np.fill_diagonal(barred, False)
    return np.asarray(barred)


def profile_legs(contents: Contents, profile: Profile) -> tuple[np.ndarray, np.ndarray]:
    """A profile's counterparts of `Instance.km` and `Instance.span`."""
    km = by_node(contents, profile.distances)
    if profile.durations is None:
        return km, km
    hours = by_node(contents, profile.durations)
    return closed_like(km, hours), closed_like(hours, km)


def has_own_profiles(contents: Contents) -> bool:
    """Whether it has profiles that the user gave, and that no roads can extend."""
    return any(not profile.name.startswith(MEASURED) for profile in contents.profiles)


def each_matrix(contents: Contents, change: Callable[[np.ndarray], np.ndarray]) -> dict[str, Any]:
    """The keywords of `replace` that change every given matrix, those of the profiles too."""
    given = {name: getattr(contents, name) for name in fields.MATRICES}
    profiles = tuple(
        Profile(profile.name, **{name: change(each) for name, each in profile.matrices.items()})
        for profile in contents.profiles
    )
    changed = {name: change(matrix) for name, matrix in given.items() if matrix is not None}
    return {**changed, "profiles": profiles}
