import json
import os
import signal
import subprocess
import sys
from pathlib import Path

import numpy as np
import pytest

# POT would import JAX, in every example that is run.
os.environ["POT_BACKEND_DISABLE_JAX"] = "1"

ROOT = Path(__file__).parents[3]


@pytest.fixture
def fixtures():
    return ROOT / "fixtures"


@pytest.fixture
def clouds():
    """Makes seeded clouds, each longer than it is wide."""

    def make(count, points=8, dimension=2, seed=0):
        random = np.random.default_rng(seed)
        stretch = np.arange(dimension, 0, -1)
        return [random.normal(size=(points + k % 3, dimension)) * stretch for k in range(count)]

    return make


@pytest.fixture
def outlines(tmp_path, clouds):
    """A file of six records."""
    path = tmp_path / "outlines.txt"
    records = ("\n".join(f"{x} {y}" for x, y in cloud) for cloud in clouds(6))
    path.write_text("\n\n".join(records) + "\n")
    return path


@pytest.fixture
def ctrl_c():
    """Presses Ctrl-C, also in a job that was started with the signal ignored."""
    usual = signal.signal(signal.SIGINT, signal.default_int_handler)
    yield lambda: os.kill(os.getpid(), signal.SIGINT)
    signal.signal(signal.SIGINT, usual)


class Command:
    """The `gw` command that the package installs."""

    path = Path(sys.executable).with_name("gw")

    def run(self, *arguments):
        return subprocess.run([self.path, *arguments], capture_output=True, text=True)

    def json(self, *arguments):
        return json.loads(self.run(*arguments, "--json").stdout)


@pytest.fixture
def gw():
    return Command()
