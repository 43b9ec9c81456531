"""The documents' Python runs as it stands."""

import os
import re
import subprocess
import sys
from pathlib import Path

import matplotlib.image
import pytest

PACKAGE = Path(__file__).resolve().parents[1]
ROOT = PACKAGE.parents[1]


def blocks(page):
    return re.findall(r"^```python\n(.*?)^```", page.read_text(encoding="utf-8"), re.DOTALL | re.MULTILINE)


def run(*arguments):
    environment = {**os.environ, "MPLBACKEND": "agg"}
    done = subprocess.run([sys.executable, *arguments], capture_output=True, text=True, env=environment)
    assert done.returncode == 0, done.stderr
    assert "ScroogeWarning" not in done.stderr


READMES = [page for page in (PACKAGE / "README.md", ROOT / "README.md") if page.exists()]
PAGES = [page for page in (*READMES, *sorted(ROOT.glob("docs/*.md"))) if blocks(page)]


@pytest.mark.parametrize("page", PAGES, ids=lambda page: page.relative_to(ROOT).as_posix())
def test_a_pages_blocks_run_in_order(page):
    Path("page.py").write_text("\n".join(blocks(page)), encoding="utf-8")
    run("page.py")


@pytest.mark.parametrize("page", READMES, ids=lambda page: page.relative_to(ROOT).as_posix())
def test_the_first_example_is_short(page):
    assert len(blocks(page)[0].splitlines()) <= 15


def test_the_example_ends_in_a_figure():
    run(PACKAGE / "examples" / "compare.py", "figure.png")
    assert matplotlib.image.imread("figure.png").std() > 0.1
