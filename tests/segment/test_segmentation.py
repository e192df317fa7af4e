import numpy as np
import pytest
from hypothesis import given
from hypothesis import strategies as st

from printmap.color.spaces import from_polar
from printmap.segment import SEGMENTATIONS, segment
from printmap.segment.clusters import Clusters

CENTERS = np.array([[70.0, 20, 20], [40, -40, 30], [35, 20, -60]])
BLOBS = np.random.default_rng(0).normal(CENTERS[:, None], 2.5, (3, 3000, 3))


@pytest.mark.parametrize(
    ("name", "start", "end"),
    [
        ("red", 355, 80),
        ("yellow", 80, 115),
        ("green", 115, 185),
        ("cyan", 185, 245),
        ("blue", 245, 320),
        ("magenta", 320, 355),
    ],
)
def test_leaves_are_those_of_table_1(name, start, end):
    lab = from_polar(np.array([[50, 40, start + 0.01], [50, 40, end - 0.01]]))
    leaves = segment(lab)
    assert [leaves.names[label] for label in leaves.labels(lab)] == [name, name]


@pytest.mark.parametrize("method", SEGMENTATIONS[1:])
def test_no_cluster_mixes_separate_objects(method):
    labels = segment(BLOBS, method).clusters.labels(BLOBS)
    assert sum(len(np.unique(blob)) for blob in labels) == len(np.unique(labels))


def test_the_mixture_finds_its_own_number():
    assert len(segment(BLOBS, "gmm").clusters.means) == 3
    assert len(segment(BLOBS[:2], "gmm").clusters.means) == 2


def test_classes_under_the_area_threshold_are_dropped():
    lab = np.concatenate([np.repeat(CENTERS[:2], 485, axis=0), np.repeat(CENTERS[2:], 30, axis=0)])
    assert len(segment(lab, "bayes", area_threshold=0.04).clusters.means) == 2
    assert len(segment(lab, "bayes", area_threshold=0.02).clusters.means) == 3


def test_the_three_rules_differ_as_they_should():
    # A tight class at L* 40 (sigma 1) and a broad one at 60 (sigma 10).
    means, covariances = np.array([[40.0, 0, 0], [60, 0, 0]]), np.array([np.eye(3), 100 * np.eye(3)])
    lab = np.array([[43.0, 0, 0], [48, 0, 0]])
    found = {
        rule: Clusters(rule, np.array([0.5, 0.5]), means, covariances).labels(lab).tolist()
        for rule in ("euclidean", "mahalanobis", "bayes")
    }
    assert found == {"euclidean": [0, 0], "mahalanobis": [1, 1], "bayes": [0, 1]}


@given(st.floats(0, 100), st.floats(5, 120), st.floats(0, 360), st.sampled_from(["hue", "euclidean"]))
def test_weights_share_a_colour_out_smoothly(lightness, chroma, hue, method):
    weights = segment(BLOBS[:, :50], method).weights(
        from_polar(np.array([[lightness, chroma, hue + turn] for turn in (0, 0.5)]))
    )
    assert weights.sum(axis=1) == pytest.approx([1, 1])
    assert weights.min() >= 0
    assert np.abs(weights[1] - weights[0]).max() < 0.04
