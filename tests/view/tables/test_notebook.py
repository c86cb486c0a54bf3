from pathlib import Path

import pytest

NOTEBOOK = Path(__file__).parents[3] / "examples" / "carbon-price.ipynb"


def test_the_example_is_stored_without_outputs_and_every_cell_shows_something(tmp_path):
    nbclient = pytest.importorskip("nbclient")
    for package in ("ipykernel", "hvplot"):
        pytest.importorskip(package)
    notebook = pytest.importorskip("nbformat").read(NOTEBOOK, as_version=4)
    cells = [cell for cell in notebook.cells if cell.cell_type == "code"]
    assert not any(cell.outputs for cell in cells)
    nbclient.execute(notebook, cwd=str(tmp_path), timeout=600)
    assert all(cell.outputs for cell in cells)
    shown = [output.get("data", {}) for cell in cells for output in cell.outputs]
    assert sum("application/vnd.holoviews_exec.v0+json" in data for data in shown) >= 2
    assert (tmp_path / "beef.csv").exists()
