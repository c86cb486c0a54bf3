import os
from pathlib import Path

import numpy as np
import pytest

from capri_dist.data.farms.build import build_farms
from capri_dist.data.farms.ledger import Ledger
from capri_dist.data.farms.regions import Regions
from capri_dist.data.schema import FIXED_LABELS


@pytest.fixture
def regions():
    """Three observed regions, and one in a state outside the extract that is like the first."""
    return Regions(("AT11", "AT12", "FR10", "SI0"), {"SI0": ["AT11"]})


@pytest.fixture
def ledger(regions):
    return Ledger(regions.codes)


@pytest.fixture
def by_region(regions):
    """An array by region and the named dimensions, from {labels: value for each region}."""

    def array(dims, cells, fill=0.0):
        labels = [list(FIXED_LABELS[dim]) for dim in dims.split()]
        values = np.full((len(regions.codes), *map(len, labels)), fill)
        for codes, column in cells.items():
            place = (axis.index(code) for axis, code in zip(labels, codes.split(), strict=True))
            values[:, *place] = column
        return values

    return array


@pytest.fixture(scope="session")
def farm_sources():
    folder = os.environ.get("CAPRI_SOURCES")
    if not folder:
        pytest.skip("the real farm data need their sources: set CAPRI_SOURCES to their folder")
    return Path(folder)


@pytest.fixture(scope="session")
def real_farms(farm_sources):
    return build_farms(farm_sources, lambda step: None)
