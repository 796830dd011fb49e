"""The example notebook runs in a real kernel. Its cells hold their own assertions."""

from pathlib import Path

import nbformat
import pytest
from nbclient import NotebookClient

ROOT = Path(__file__).parents[1]


@pytest.mark.thorough
def test_it_runs_and_shows_its_tables_and_pictures(tmp_path, monkeypatch):
    monkeypatch.setenv("PYTHONPATH", str(ROOT))
    monkeypatch.delenv("MPLBACKEND", raising=False)
    notebook = nbformat.read(ROOT / "examples" / "research.ipynb", as_version=4)
    NotebookClient(notebook, timeout=300).execute(cwd=tmp_path)
    outputs = [output for cell in notebook.cells for output in cell.get("outputs", ())]
    shown = [output.data for output in outputs if "data" in output]
    assert "5697.4" in shown[0]["text/html"]
    assert sum("image/png" in data for data in shown) == 2
    assert any("'ice cream' forbids" in data.get("text/plain", "") for data in shown)
