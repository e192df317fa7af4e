from dataclasses import replace

import numpy as np
import pytest
from support import ROOT

from printmap.profiling import read_measurements


@pytest.fixture(scope="session")
def fogra39():
    return read_measurements(ROOT / "data/measurements/FOGRA39L.ti3")


@pytest.fixture(scope="session")
def tr002():
    return read_measurements(ROOT / "data/measurements/TR002.ti3")


@pytest.fixture(scope="session")
def only():
    """Measurements cut down to some of their patches."""

    def cut(measurements, patches):
        labels = tuple(np.array(measurements.labels)[patches].tolist())
        return replace(
            measurements, device=measurements.device[patches], lab=measurements.lab[patches], labels=labels
        )

    return cut
