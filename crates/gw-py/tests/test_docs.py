"""The examples in the documentation run as written."""

import doctest
import re
import subprocess
import sys

import pytest

import multigw

PAGES = ["README.md", "crates/gw-py/README.md", "docs/python.md", "docs/gradients.md"]


@pytest.mark.parametrize("page", PAGES)
def test_each_python_block_runs(fixtures, tmp_path, page):
    blocks = re.findall(r"```python\n(.*?)```", (fixtures.parent / page).read_text(), re.DOTALL)
    assert blocks
    (tmp_path / "fixtures").symlink_to(fixtures)
    for block in blocks:
        (tmp_path / "example.py").write_text(block)
        subprocess.run([sys.executable, "example.py"], cwd=tmp_path, check=True)


def test_the_packages_own_example_runs():
    outcome = doctest.testmod(multigw)
    assert outcome.attempted and not outcome.failed
