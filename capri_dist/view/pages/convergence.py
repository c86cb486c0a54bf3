"""How well and how fast each scenario solved."""

from collections.abc import Iterator

import numpy as np
import polars as pl

from capri_dist.store.ensembles import FAILED
from capri_dist.view.charts.bars import bars
from capri_dist.view.charts.figures import Figures
from capri_dist.view.charts.spreads import histogram
from capri_dist.view.charts.wording import capital, number
from capri_dist.view.frames import to_frame
from capri_dist.view.pages.about import origin_cards
from capri_dist.view.pages.cards import Card, table
from capri_dist.view.pages.choices import own_dims
from capri_dist.view.pages.source import Source
from capri_dist.view.pages.viewpoint import Viewpoint

_MOST_FAILURES = 20


def convergence(view: Viewpoint) -> Iterator[Card]:
    source = view.source
    paths = [path for path in source.paths if path.startswith("convergence/")]
    arrays = [source.levels(path, {}) for path in paths if not own_dims(source.variable(path))]
    if arrays and source.done.any():
        if source.is_ensemble:
            arrays = [array.isel(member=source.done) for array in arrays]
        worst = [
            array.max("member", skipna=False) if source.is_ensemble else array for array in arrays
        ]
        names = [capital(array.attrs["long_name"]) for array in arrays]
        units = [array.attrs["units"] for array in arrays]
        heads = [n if unit == "1" else f"{n}, {unit}" for n, unit in zip(names, units, strict=True)]
        rows = [
            [label, *(number(float(array.sel(scenario=label))) for array in worst)]
            for label in source.scenarios
        ]
        frames = [to_frame(array).cast({"value": pl.Float64}) for array in arrays]
        yield Card(
            "Convergence",
            "The largest figure among the finished members." * source.is_ensemble,
            body=table(["Scenario", *heads], rows, numbers=len(heads)),
            frame=pl.concat(
                one.with_columns(variable=pl.lit(n)) for one, n in zip(frames, names, strict=True)
            ),
            is_wide=True,
        )
        for name, array, frame in zip(names, arrays, frames, strict=True):
            if array.name == "residual":
                continue  # it spans many powers of ten
            if source.is_ensemble:
                own = array.sel(scenario=view.scenario)
                chart = histogram(own.values, Figures.of(source.results, own, False))
                yield Card(name, f"Members of {view.scenario}.", chart, frame=frame)
            else:
                yield Card(name, "", bars(Figures(array, False)), frame=frame)
    yield from failures(source)
    yield from origin_cards(source)


def failures(source: Source) -> Iterator[Card]:
    failed = np.flatnonzero(source.status == FAILED)
    if failed.size:
        reasons = np.asarray(source.results["design/reason"])[failed]
        frame = pl.DataFrame({"member": failed, "reason": list(map(str, reasons))})
        rows = [(str(member), reason) for member, reason in frame.head(_MOST_FAILURES).rows()]
        caption = f"{len(rows)} of {failed.size:,} are listed; the download has all."
        body = table(["Member", "Reason"], rows)
        yield Card("Failed members", caption, body=body, frame=frame, is_wide=True)
