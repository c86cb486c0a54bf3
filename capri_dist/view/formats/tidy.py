"""All variables in one long table, as CSV or Parquet."""

from collections.abc import Iterable, Iterator
from pathlib import Path

import polars as pl

from capri_dist.view.extract import Extract
from capri_dist.view.frames import csv_text, in_column_order, to_frame


def write_csv(chosen: Extract, file: Path) -> None:
    save_csv(_frames(chosen), file)


def save_csv(frames: Iterable[pl.DataFrame], file: Path) -> None:
    with file.open("w", encoding="utf-8", newline="") as stream:
        for i, frame in enumerate(frames):
            stream.write(csv_text(frame, header=i == 0))


def write_parquet(chosen: Extract, file: Path) -> None:
    """Polars cannot append to a file, but it can stream many into one."""
    pieces = []
    for i, frame in enumerate(_frames(chosen)):
        pieces.append(file.with_name(f"{i}.parquet"))
        frame.write_parquet(pieces[-1], compression="lz4", statistics=False)
    facts = {key: str(fact) for key, fact in chosen.facts.items()}
    pl.scan_parquet(pieces, glob=False, hive_partitioning=False).sink_parquet(file, metadata=facts)


def _frames(chosen: Extract) -> Iterator[pl.DataFrame]:
    """They share their columns. One that does not apply to a variable is null."""
    schema = _schema(chosen)
    for part in chosen.parts:
        own = {"variable": part.path, "variable_name": part.long_name}
        for piece in part.pieces():
            frame = to_frame(piece)
            yield frame.select(
                (pl.col(name) if name in frame else pl.lit(own.get(name))).cast(kind).alias(name)
                for name, kind in schema.items()
            )


def _schema(chosen: Extract) -> dict[str, type[pl.DataType]]:
    coords = {str(name) for part in chosen.parts for name in part.stored.coords}
    dims = in_column_order(str(dim) for part in chosen.parts for dim in part.stored.dims)
    labels = [name for dim in dims for name in (dim, f"{dim}_name") if name in coords]
    kinds = {"member": pl.Int64, "value": pl.Float64}
    columns = ("variable", "variable_name", *labels, "value", "unit")
    return {name: kinds.get(name, pl.String) for name in columns}
