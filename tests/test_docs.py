"""The manual's examples run, its links lead somewhere, and it lists every setting."""

import os
import re
import subprocess
import sys
from dataclasses import fields
from pathlib import Path

import pytest

from cellwright_workers.jobs.settings import Settings
from tests.support.outside import ROOT, tool

PAGES = [ROOT / "README.md", *sorted((ROOT / "docs").glob("*.md"))]
RUNNERS = {"python": [sys.executable, "-c"], "sh": ["bash", "-ec"]}


def blocks(page, language):
    return "\n".join(re.findall(rf"^```{language}\n(.*?)^```", page.read_text(), re.DOTALL | re.MULTILINE))


@pytest.mark.parametrize(
    ("page", "language"),
    [(page.relative_to(ROOT), language) for page in PAGES for language in RUNNERS if blocks(page, language)],
    ids=str,
)
def test_the_examples_run(page, language, service, tmp_path):
    code = blocks(ROOT / page, language).replace("http://127.0.0.1:8080", service.url)
    if "curl" in code:
        tool("curl")
    (tmp_path / "examples").symlink_to(ROOT / "examples")
    environment = {
        **os.environ,
        "CELLWRIGHT_API_KEY": service.key,
        "PATH": f"{Path(sys.executable).parent}:{os.environ['PATH']}",
    }
    run = subprocess.run([*RUNNERS[language], code], cwd=tmp_path, env=environment, capture_output=True, text=True)
    assert run.returncode == 0, run.stderr


@pytest.mark.parametrize("page", PAGES, ids=lambda page: page.name)
def test_links(page):
    for path, anchor in re.findall(r"\]\(([^)#:]*)#?([^):]*)\)", page.read_text()):
        target = page.parent / path if path else page
        assert target.exists(), path
        if anchor:
            assert anchor in [
                re.sub(r"[^\w -]", "", title).lower().replace(" ", "-")
                for title in re.findall(r"^#+ (.*)", target.read_text(), re.MULTILINE)
            ]


def test_every_setting_is_documented():
    manual = (ROOT / "docs/operations.md").read_text()
    assert [field.name for field in fields(Settings) if f"`{field.name.upper()}`" not in manual] == []
