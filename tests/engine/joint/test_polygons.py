import numpy as np
import pytest
from hypothesis import given
from hypothesis import strategies as st
from matplotlib.path import Path
from scipy.spatial import ConvexHull, HalfspaceIntersection

from waverisk.engine.joint.polygons import (
    highest_point,
    intersect_half_planes,
    outside,
    span_at,
    subdivide,
    unit_circle,
)

SQUARE = np.array([[0.0, 0], [2, 0], [2, 4], [0, 4]])


@given(st.lists(st.floats(1, 5), min_size=12, max_size=12))
def test_the_intersection_has_the_area_of_qhulls(levels):
    normals = unit_circle(12)
    theirs = HalfspaceIntersection(np.c_[normals, -np.array(levels)], np.zeros(2)).intersections
    ours = subdivide(intersect_half_planes(normals, np.array(levels)), 20)
    assert ConvexHull(ours).volume == pytest.approx(ConvexHull(theirs).volume)


def test_half_planes_that_contradict_each_other_leave_nothing():
    assert intersect_half_planes(unit_circle(4), np.array([-1.0, 1, -1, 1])).size == 0


def test_a_flat_top_has_its_middle_as_the_highest_point():
    assert highest_point(subdivide(SQUARE, 7), 0).tolist() == [2, 2]
    assert span_at(SQUARE, 0.5).tolist() == [0, 4]


def test_points_outside_a_star_are_matplotlibs():
    rng = np.random.default_rng(0)
    star, points = unit_circle(30) * rng.uniform(0.3, 2, (30, 1)), rng.standard_normal((2000, 2))
    assert (outside(star, points) == ~Path(star).contains_points(points)).all()
