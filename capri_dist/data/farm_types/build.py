"""Build the farm types of the regions, and from them those of the member states."""

from pathlib import Path

import numpy as np
import xarray as xr

from capri_dist.catalog.arrays import Array
from capri_dist.catalog.farm_types import RESIDUAL
from capri_dist.data.farm_type_schema import ESTIMATE, farm_type_dataset
from capri_dist.data.farm_types.branches import fodder_passed_on
from capri_dist.data.farm_types.dust import without_dust
from capri_dist.data.farm_types.measures import MEASURES
from capri_dist.data.farm_types.split import Split
from capri_dist.data.farm_types.survey import Survey, read_survey
from capri_dist.data.report import FarmTypeFit
from capri_dist.data.totals import by_state


def build_farm_types(sources: Path, farms: xr.Dataset) -> tuple[xr.Dataset, FarmTypeFit]:
    return estimate_farm_types(farms, read_survey(sources, farms["region"].values.tolist()))


def estimate_farm_types(farms: xr.Dataset, survey: Survey) -> tuple[xr.Dataset, FarmTypeFit]:
    split = Split(farms, survey)
    level = split.levels()

    def counted(totals: Array) -> Array:
        """No source counts the farms outside the survey."""
        counts = split.spread(totals, level)
        counts[level[:, RESIDUAL].any(axis=1), RESIDUAL] = np.nan
        return counts

    number, workers = counted(survey.farms), counted(survey.workers)
    reached = survey.by_area(split.measures.totals(level))
    misplaced = np.abs(reached - split.targets).sum(axis=(0, 1)) / 2 / reached.sum(axis=(0, 1))
    fit = FarmTypeFit(
        units=int(level.any(axis=2).sum()),
        farms=(float(np.nansum(number)), float(survey.farms.sum())),
        workers=(float(np.nansum(workers)), float(survey.workers.sum())),
        misplaced=dict(zip(MEASURES, misplaced.tolist(), strict=True)),
        fodder_passed_on=fodder_passed_on(level, farms),
    )
    return farm_type_dataset(farms, level, number, workers, ESTIMATE), fit


def aggregate_farm_types(regional: xr.Dataset, states: xr.Dataset) -> xr.Dataset:
    """The sums by state. What is dust at that scale goes to the other types."""
    level, number, workers = (
        by_state(regional[name]).values for name in ("level", "farms", "workers")
    )
    level = without_dust(level, states["level"].values)
    exists = level.any(axis=2)
    number, workers = (np.where(exists, counts, 0) for counts in (number, workers))
    return farm_type_dataset(states, level, number, workers, regional.attrs["source"])
