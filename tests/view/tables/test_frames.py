import csv
import io

import numpy as np
import polars as pl
import pytest
from hypothesis import given
from hypothesis import strategies as st

from capri_dist import InputError, compare, statistics, to_frame
from capri_dist.view.frames import csv_text


def test_each_row_has_its_own_labels_and_figure(results):
    frame = to_frame(results, "market/trade", scenario="drought", item="meat", by="item")
    assert frame.columns == [
        *("scenario", "item", "item_name", "exporter", "exporter_name"),
        *("importer", "importer_name", "value", "unit"),
    ]
    stored = results["market/trade"].sel(scenario="drought").to_series()
    keys = frame.select("item", "exporter", "importer").rows()
    assert len(set(keys)) == 4 * results["market/exporter"].size ** 2
    assert frame["value"].to_list() == stored[keys].tolist()
    assert frame.filter(exporter="NOR")["exporter_name"].unique().to_list() == ["Norway"]


@pytest.mark.parametrize(
    ("variable", "dim", "units"),
    [
        ("supply/level", "activity", {"SWHE": "1000 ha", "HENS": "1000 head"}),
        ("supply/yield", "activity", {"SWHE": "t/ha", "DCOH": "t/head", "SCOW": "head/head"}),
        ("supply/production", "item", {"WHEA": "1000 t", "YPIG": "1000 head"}),
        ("supply/price", "item", {"WHEA": "EUR/t", "YPIG": "EUR/head"}),
        ("calibration/supply_elasticity", "activity", {"SWHE": "1", "HENS": "1"}),
    ],
)
def test_each_row_has_its_own_unit(results, variable, dim, units):
    frame = to_frame(results, variable)
    assert units.items() <= dict(frame.select(dim, "unit").rows()).items()
    assert frame.equals(to_frame(results[variable]))


def test_derived_arrays_make_frames_too(results, ensemble):
    one = to_frame(compare(results, "supply/income", "drought", how="percent", region="Spain"))
    assert one.drop("value").rows() == [("drought", "ES", "Spain", "%")]
    levels = statistics(ensemble, "supply/level", quantiles=[0.5])
    median = to_frame(levels["quantiles"])
    assert set(median.select("quantile", "unit").rows()) == {(0.5, "1000 ha"), (0.5, "1000 head")}


def test_an_array_takes_no_selection(results):
    with pytest.raises(InputError, match="an array alone"):
        to_frame(results["supply/income"], region="DE")


def test_csv_guards_formulas_and_leaves_numbers_and_other_text_alone():
    frame = pl.DataFrame({"=head": ["=1+1", " @x", "NO", "<script>"], "v": [-1.0, np.nan, 0.1, 2]})
    assert csv_text(frame) == "'=head,v\n'=1+1,-1.0\n' @x,\nNO,0.1\n<script>,2.0\n"


@given(st.text("=+-@'\"\t\r\n ,a", min_size=1, max_size=5))
def test_taking_one_apostrophe_away_gives_any_text_back(text):
    _, (cell,) = csv.reader(io.StringIO(csv_text(pl.DataFrame({"label": [text]})), newline=""))
    assert not cell.lstrip().startswith(("=", "+", "-", "@"))
    assert cell.removeprefix("'") == text
