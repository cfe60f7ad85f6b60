"""The manual's Python examples. Each runs by itself, and asserts what it shows."""

import re
from pathlib import Path

import pytest

ROOT = Path(__file__).parents[3]
EXAMPLES = [
    pytest.param(code, id=f"{page.stem}-{number}")
    for page in [ROOT / "README.md", *sorted(ROOT.glob("docs/*.md"))]
    for number, code in enumerate(re.findall(r"```python\n(.*?)```", page.read_text("utf-8"), re.DOTALL))
    if "import " in code
]


@pytest.mark.parametrize("code", EXAMPLES)
def test_an_example_runs(code):
    for optional in ("dask", "torch"):
        if f"import {optional}" in code:
            pytest.importorskip(optional)
    assert "assert " in code
    exec(code, {})
