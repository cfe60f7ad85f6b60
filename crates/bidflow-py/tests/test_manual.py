"""The manual's Python examples. Each runs by itself, and asserts what it shows."""

import re
from pathlib import Path

import pytest

DOCS = Path(__file__).parents[3] / "docs"
EXAMPLES = [
    pytest.param(code, id=f"{page}-{number}")
    for page in ("../README", "cluster", "python", "recipes")
    for number, code in enumerate(
        re.findall(r"```python\n(.*?)```", (DOCS / f"{page}.md").read_text("utf-8"), re.DOTALL)
    )
    if "import " in code
]


@pytest.mark.parametrize("code", EXAMPLES)
def test_an_example_runs(code):
    for optional in ("dask", "torch"):
        if f"import {optional}" in code:
            pytest.importorskip(optional)
    assert "assert " in code
    exec(code, {})
