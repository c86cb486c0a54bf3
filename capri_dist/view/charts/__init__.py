"""Maps and charts, which `plot`, the browser and the report share."""

from importlib.util import find_spec

from capri_dist.errors import InputError


def require_packages() -> None:
    if not all(map(find_spec, ("hvplot", "holoviews", "panel", "bokeh"))):
        raise InputError("charts need two packages: pip install hvplot panel")
