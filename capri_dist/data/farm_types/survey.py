"""What FADN's survey says of each type of farming, by survey area.

A survey area is one or more FADN regions that together match one or more of our regions.
"""

from collections.abc import Sequence
from dataclasses import dataclass
from pathlib import Path

import fastexcel
import numpy as np
import polars as pl

from capri_dist.catalog.arrays import Array, Index
from capri_dist.catalog.farm_types import FARM_TYPES
from capri_dist.data.farms.assumptions import assumed, table
from capri_dist.data.farms.files import SourceFile
from capri_dist.data.premium_rules import YEAR

SOURCES = (
    "fadn/farms_by_region_and_type.xlsx",
    "fadn/size_by_region_and_type.xlsx",
    "fadn/results_by_state_and_type.xlsx",
)
_KEYS = {
    "Year": "year",
    "Member State": "state",
    "Region": "region",
    "8 Types of Farming": "type",
    "14 Types of Farming": "subtype",
}
_FIGURES = {
    "(SYS02)": "farms",
    "(SE005)": "size",
    "(SE010)": "workers",
    "(SE025)": "land",
    "(SE080)": "livestock",
    "(SE135)": "crop_output",
}
_PER_FARM = ("workers", "land", "livestock", "crop_output")
_EU = "EU27_2020"
_SUPPRESSED = "-"


@dataclass(frozen=True)
class Survey:
    """Totals by survey area and farm type, in thousands. The residual type's are 0."""

    area: Index  # of each region
    farms: Array
    workers: Array  # AWU
    land: Array  # ha
    livestock: Array  # LU
    crop_output: Array  # EUR

    def by_area(self, values: Array) -> Array:
        """Sums over the regions of each area."""
        sums = np.zeros((len(self.farms), *values.shape[1:]))
        np.add.at(sums, self.area, values)
        return sums


def read_survey(sources: Path, regions: Sequence[str]) -> Survey:
    farms, sizes, results = (_sheet(sources / name) for name in SOURCES)
    areas = table("survey_areas").with_row_index("area")
    codes = areas.select("area", region=pl.col("fadn_regions").str.split(" ")).explode("region")
    totals = survey_totals(farms, sizes, results).join(codes, on="region", maintain_order="left")
    cells = totals["area"].to_numpy(), totals["type"].cast(int).to_numpy() - 1
    figures = {}
    for name in ("farms", *_PER_FARM):
        figures[name] = np.zeros((len(areas), len(FARM_TYPES)))
        np.add.at(figures[name], cells, totals[name].to_numpy() / 1000)
    starts = [tuple(listed.split()) for listed in areas["regions"]]
    area = [[code.startswith(start) for start in starts].index(True) for code in regions]
    return Survey(np.array(area), **figures)


def survey_totals(farms: pl.DataFrame, sizes: pl.DataFrame, results: pl.DataFrame) -> pl.DataFrame:
    """By FADN region and type: the farms, times the state's mean farm, scaled by economic size.

    The scales keep each state's totals.
    """
    farms = farms.filter(pl.col("year") == YEAR, pl.col("state") != _EU)
    rows = farms.join(
        _relative_sizes(farms, sizes), on=["region", "type"], how="left", maintain_order="left"
    ).join(_mean_farms(farms, results), on=["state", "type"], maintain_order="left")

    def total(name: str) -> pl.Expr:
        power = assumed("labour_elasticity") if name == "workers" else 1
        weight = pl.col("farms") * pl.col("relative_size").fill_null(1) ** power
        kept = (pl.col("farms").sum() / weight.sum()).over("state", "type")
        return pl.col(name) * weight * kept

    return rows.select("region", "type", "farms", *map(total, _PER_FARM))


def _relative_sizes(farms: pl.DataFrame, sizes: pl.DataFrame) -> pl.DataFrame:
    """A region's economic size over its state's, as the mean of the subtypes that are published."""
    published = sizes.filter(pl.col("year") == YEAR).drop_nulls("size")
    rows = published.join(farms, on=["state", "region", "type"], maintain_order="left")
    in_state = (pl.col("size") * pl.col("farms")).sum() / pl.col("farms").sum()
    relative = pl.col("size") / in_state.over("state", "subtype")
    rows = rows.with_columns(relative_size=relative)
    return rows.group_by("region", "type").agg(pl.col("relative_size").mean())


def _mean_farms(farms: pl.DataFrame, results: pl.DataFrame) -> pl.DataFrame:
    """Where the base year is suppressed, the nearest year stands in for it, and else the EU."""
    nearest = (
        results.drop_nulls(_PER_FARM)
        .sort((pl.col("year") - YEAR).abs(), "year")
        .unique(["state", "type"], keep="first")
        .select("state", "type", *_PER_FARM)
    )
    of_eu = nearest.filter(state=_EU).drop("state")
    means = farms.select("state", "type").unique().join(of_eu, on="type")
    return means.update(nearest, on=["state", "type"])


def _sheet(path: Path) -> pl.DataFrame:
    """Keys as FADN's codes, and figures as numbers. The rows of EU-28 repeat others."""
    rows = fastexcel.read_excel(path).load_sheet(0, dtypes="string").to_polars()
    file = SourceFile(path, rows.filter(pl.col("Member State") != "EU-28"))
    columns = {}
    for cells in file.rows:
        if cells.name in _KEYS:
            columns[_KEYS[cells.name]] = cells.str.replace(r"^\((\w+)\).*", "$1")
        elif name := _FIGURES.get(cells.name.split()[0]):
            columns[name] = file.numbers(cells.replace(_SUPPRESSED, None))
    return pl.DataFrame(columns).cast({"year": pl.Int64})
