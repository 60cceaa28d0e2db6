"""What a test may need from outside the project. Where it is absent, the test skips."""

import importlib
import json
import os
import shutil
import subprocess
import sys
from pathlib import Path

import pytest

ROOT = Path(__file__).parents[2]
SHARED = Path(os.environ.get("CELLWRIGHT_TEST_DATA") or ROOT.parent / "shared")


def shared(path):
    if not (SHARED / path).exists():
        pytest.skip(f"{path} is not in the shared data; CELLWRIGHT_TEST_DATA names its folder")
    return SHARED / path


def shared_json(path):
    return json.loads(shared(path).read_text())


def tool(name):
    return shutil.which(name) or pytest.skip(f"{name} is not installed; Debian has it")


def second_opinion(instance, result, folder):
    """What the independent checker says is wrong."""
    for name, document in (("instance", instance), ("result", result)):
        (folder / name).write_text(json.dumps(document))
    run = subprocess.run(
        [sys.executable, shared("tools/check_design.py"), "instance", "result"],
        cwd=folder,
        capture_output=True,
        text=True,
    )
    return run.stdout + run.stderr if run.returncode else ""


def independent_checker():
    """The same checker as a module, for tests that ask it often."""
    folder = str(shared("tools"))
    sys.path += [folder] * (folder not in sys.path)
    return importlib.import_module("check_design")
