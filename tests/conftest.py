"""Fixtures for tests that use the built command as a user would."""

import json
import os
import signal
import subprocess
from pathlib import Path

import pytest

ROOT = Path(__file__).resolve().parents[1]


class Command:
    """Runs netspread in a scratch folder."""

    def __init__(self, folder):
        self.program = os.environ.get("NETSPREAD_PROGRAM", str(ROOT / "build" / "netspread"))
        self.folder = folder

    def __call__(self, *words, status=0, **popen):
        done = subprocess.run(
            [self.program, *map(str, words)],
            cwd=self.folder,
            capture_output=True,
            text=True,
            timeout=300,
            **popen,
        )
        assert done.returncode == status, done.stderr
        return done

    def json(self, *words, **popen):
        return json.loads(self(*words, "--json", **popen).stdout)

    def refusal(self, *words, **popen):
        return self(*words, status=2, **popen).stderr


@pytest.fixture
def netspread(tmp_path):
    return Command(tmp_path)


@pytest.fixture
def data():
    """The folder of real networks. A test that uses it is skipped without one."""
    if not os.environ.get("NETSPREAD_DATA"):
        pytest.skip("NETSPREAD_DATA is not set")
    return Path(os.environ["NETSPREAD_DATA"])


@pytest.fixture
def answering_ctrl_c():
    """A background job inherits SIGINT as ignored, and Python then leaves it so."""
    before = signal.signal(signal.SIGINT, signal.default_int_handler)
    yield
    signal.signal(signal.SIGINT, before)
