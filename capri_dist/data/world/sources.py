"""Readers of the CAPRI files that the market is built from."""

import json
from collections.abc import Collection
from pathlib import Path

import numpy as np
import polars as pl

from capri_dist.catalog.arrays import Array
from capri_dist.catalog.market import ITEMS
from capri_dist.catalog.positions import positions
from capri_dist.data.world.parameters import table
from capri_dist.errors import InputError

TRADE_FLOWS = "capri/capmod_trade_flows_2017.csv"
WORLD_PRICES = "capri/capmod_world_reference_2017.csv"
SUPPLY_ELASTICITIES = "capri/capri_supply_elas_market_1717.csv"
DEMAND_ELASTICITIES = "capri/fao_demand_elasticities_eu.json"


def _content(path: Path) -> bytes:
    try:
        return path.read_bytes()
    except OSError as error:
        raise InputError(f"{path} cannot be read: {error.strerror}.") from error


def _read(path: Path, labels: tuple[str, ...], value: str) -> pl.DataFrame:
    """The label columns, and one column of finite numbers as `value`."""
    try:
        frame = pl.read_csv(_content(path), infer_schema=False)
    except pl.exceptions.PolarsError as error:
        cause = str(error).splitlines()[0]
        raise InputError(f"{path} is not a CSV table: {cause}.") from error
    if missing := [column for column in (*labels, value) if column not in frame.columns]:
        raise InputError(f"{path} lacks the column '{missing[0]}'.")
    numbers = frame[value].cast(pl.Float64, strict=False)
    faults = {
        f"'{value}' is not a number": ~numbers.is_finite().fill_null(False),
        "it repeats an earlier line": ~frame.select(pl.struct(labels).is_first_distinct())[:, 0],
    }
    for cause, is_faulty in faults.items():
        if is_faulty.any():
            raise InputError(f"{path}, line {is_faulty.arg_true()[0] + 2}: {cause}.")
    return frame.select(*labels, value=numbers)


def _require(path: Path, what: str, wanted: Collection[str], found: pl.Series) -> None:
    if missing := sorted(set(wanted) - set(found.unique())):
        raise InputError(f"{path} has no {what} {', '.join(missing)}. Is it complete?")


def read_trade(sources: Path) -> Array:
    """1000 t by item, exporter and importer, without the file's aggregates."""
    path, codes = sources / TRADE_FLOWS, table("blocks")["trade_code"].to_list()
    axes = {"commodity": list(ITEMS), "exporter": codes, "importer": codes}
    flows = _read(path, tuple(axes), "value")
    flows = flows.filter(pl.col(column).is_in(labels) for column, labels in axes.items())
    for column, labels in axes.items():
        _require(path, f"flows for the {column}", labels, flows[column])
    if negative := flows.filter(pl.col("value") < 0).rows():
        item, exporter, importer, _ = negative[0]
        raise InputError(f"{path}: the flow of {item} from {exporter} to {importer} is negative.")
    trade = np.zeros([len(labels) for labels in axes.values()])
    trade[tuple(positions(flows[name], labels) for name, labels in axes.items())] = flows["value"]
    return trade


def read_world_prices(sources: Path) -> Array:
    """CAPRI's average export price of each item, in EUR/t."""
    path = sources / WORLD_PRICES
    prices = _read(path, ("commodity",), "Fob").filter(pl.col("value") > 0)
    _require(path, "positive price for", ITEMS, prices["commodity"])
    return prices["value"].to_numpy()[positions(ITEMS, prices["commodity"])]


def read_supply_elasticities(sources: Path) -> tuple[Array, Array]:
    """Own-price elasticities and the sums of the cross-price ones, by block and item.

    Each is the mean over the block's countries, and NaN where none has a figure.
    """
    path, blocks = sources / SUPPLY_ELASTICITIES, table("blocks")
    is_own = pl.col("prod") == pl.col("wrt")
    countries = (
        _read(path, ("region", "prod", "wrt"), "value")
        .filter(pl.col("prod").is_in(list(ITEMS)), pl.col("wrt").is_in(list(ITEMS)))
        .with_columns(pl.col("region").str.replace("0+$", ""))
    )
    _require(
        path, "elasticities for", " ".join(blocks["capri_regions"]).split(), countries["region"]
    )
    sums = np.zeros((3, len(blocks), len(ITEMS)))
    for place, regions in enumerate(blocks["capri_regions"]):
        rows = countries.filter(pl.col("region").is_in(regions.split())).with_columns(own=is_own)
        item, value, own = positions(rows["prod"], ITEMS), rows["value"], rows["own"]
        for total, addend in zip(sums, (own, value * own, value * ~own), strict=True):
            np.add.at(total[place], item, addend.to_numpy())
    count = np.where(sums[0] > 0, sums[0], np.nan)
    return sums[1] / count, sums[2] / count


def read_demand_elasticities(sources: Path) -> Array:
    """The EU's own-price elasticities of food demand by item; NaN where the file has none."""
    path = sources / DEMAND_ELASTICITIES
    try:
        pairs = dict(json.loads(_content(path)))
        own = np.array([pairs.get(f"{item}|{item}", np.nan) for item in ITEMS], dtype=float)
    except (ValueError, TypeError) as error:
        raise InputError(f"{path} is not a JSON table of elasticities: {error}.") from error
    if np.isnan(own).all():
        raise InputError(f"{path} has no own-price elasticities, with keys such as 'WHEA|WHEA'.")
    return own
