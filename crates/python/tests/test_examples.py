"""The examples and the manual's Python run."""

import doctest
import re
import runpy
from pathlib import Path

import nbclient
import nbformat
import numpy as np
import pytest

import halokeep

ROOT = Path(__file__).resolve().parents[3]


def test_basilisk_and_our_plant_agree_on_the_closed_loop():
    example = runpy.run_path(str(ROOT / "examples/in_basilisk.py"))
    theirs = example["in_basilisk"]()
    ours = example["in_halokeep"](theirs.t_s)
    assert theirs.t_s[-1] > 27 * 86_400 and theirs.error_km[-1] < 1e-3 and theirs.error_deg[-1] < 0.01
    assert theirs.delta_v_m_s == pytest.approx(ours.delta_v_m_s, rel=1e-4)
    np.testing.assert_allclose(theirs.synodic_km, ours.synodic_km, rtol=0, atol=1e-3)
    np.testing.assert_allclose(theirs.error_deg, ours.error_deg, rtol=0, atol=1e-2)
    assert example["in_basilisk"](0.5, gain=0).error_km[-1] > 500


def test_the_notebook_goes_from_a_requirement_to_a_budget():
    notebook = nbformat.read(ROOT / "examples/requirement_to_budget.ipynb", as_version=4)
    nbclient.NotebookClient(notebook, timeout=900).execute()
    outputs = [output for cell in notebook.cells for output in cell.get("outputs", [])]
    assert any("image/png" in output.get("data", {}) for output in outputs)
    assert "Propellant" in outputs[-1]["data"]["text/plain"]


def test_the_manual():
    blocks = re.findall(
        r"```python\n(.*?)```", (ROOT / "docs/python.md").read_text(encoding="utf-8"), re.DOTALL
    )
    assert len(blocks) >= 3
    exec("\n".join(blocks), {})
    assert doctest.testmod(halokeep) == (0, 4)
