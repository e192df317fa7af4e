import numpy as np
import pytest
from PIL import Image
from scipy import ndimage

from printmap.color.spaces import lab_to_ipt, srgb_to_lab
from printmap.samples import PHOTOGRAPH
from printmap.segment.superpixels import Superpixels


def test_a_photograph_gets_the_papers_number_of_connected_segments():
    superpixels = Superpixels.find(lab_to_ipt(srgb_to_lab(np.array(Image.open(PHOTOGRAPH)) / 255)))
    assert 500 <= superpixels.count <= 1000
    assert all(ndimage.label(superpixels.labels == label)[1] == 1 for label in range(superpixels.count))


def test_segments_and_refined_fields_follow_an_edge_finer_than_the_cells():
    y, x = np.mgrid[:900, :900]
    disk = np.hypot(y - 430, x - 470) < 250
    image = np.where(disk[..., None], [0.45, 0.55, 0.4], [0.8, -0.05, -0.1])
    superpixels = Superpixels.find(image)
    labels = superpixels.label(image)
    assert superpixels.labels.size < disk.size / 7
    assert not set(labels[disk]) & set(labels[~disk])

    values = np.zeros((superpixels.count, 4))
    values[np.unique(labels[disk])] = 1
    refined = superpixels.refine(superpixels.smooth(values), image, 0, 900)
    assert np.abs(refined - disk[..., None]).max() < 0.1


@pytest.mark.parametrize("shape", [(1, 1), (1, 300), (300, 1), (2, 200_000)])
def test_any_shape(shape):
    image = np.full((*shape, 3), 0.5)
    superpixels = Superpixels.find(image)
    field = superpixels.smooth(np.ones((superpixels.count, 4)))
    assert np.allclose(superpixels.refine(field, image, 0, shape[0]), 1)
