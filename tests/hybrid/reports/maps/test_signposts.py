import numpy as np
import pytest

from hybrid.reports.content.itinerary import Course
from hybrid.reports.maps.layout import layout
from hybrid.reports.maps.signposts import Signposts
from hybrid.reports.maps.tracks import Tracks


def test_trips_over_the_same_ground_keep_their_numbers_apart(day):
    points = layout(day.instance).points
    signposts = Signposts(Tracks(points, {}))
    first, second = (signposts.place(Course(0, [5, 6], 0))[0] for _ in range(2))
    assert np.hypot(*(first - second)) > 0.05 * np.ptp(points, axis=0).max()


def test_a_sign_stands_on_the_road_and_points_along_it():
    points = np.array([(0.0, -50), (0, 0), (10, 0)])
    detour = np.array([(0.0, 0), (0, 8), (10, 8), (10, 0)])
    at, direction = Signposts(Tracks(points, {(1, 2): detour})).place(Course(0, [1, 2], 0))
    assert [*at, *direction] == pytest.approx([5, 8, 1, 0])


def test_the_sign_of_a_trip_next_door_does_not_hide_behind_the_depot():
    points = np.array([(0.0, 0), (0.1, 0), (100, 0)])
    at, _ = Signposts(Tracks(points, {})).place(Course(0, [1], 0))
    assert 4 < np.hypot(*at) < 5
