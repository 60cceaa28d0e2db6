"""Writing the report of a large week, and opening it in Chromium."""

import argparse
import json
import shutil
import statistics
import tempfile
import time
from pathlib import Path

from playwright.sync_api import sync_playwright

import cellwright
from benchmarks.common import header, load, row
from benchmarks.files import timed
from benchmarks.week import week
from cellwright.report.page import report_html
from cellwright.sources import as_plant

_NEXT_FRAME = "new Promise((done) => requestAnimationFrame(() => setTimeout(done)))"


def seconds_to_open(report: Path, orders: int) -> float:
    """Until every part is drawn and the first frame is painted: the median of three fresh pages."""
    seconds = []
    with sync_playwright() as playwright:
        browser = playwright.chromium.launch(executable_path=shutil.which("chromium"))
        for _ in range(3):
            page = browser.new_page()
            start = time.perf_counter()
            page.goto(report.as_uri())
            page.wait_for_selector(".appendix", state="attached")
            page.evaluate(_NEXT_FRAME)
            seconds.append(time.perf_counter() - start)
            if f"of {orders:,}" not in page.inner_text(".key-figures") or not page.locator(".gantt .run").count():
                raise AssertionError("The report lacks its orders or its schedule.")
            page.close()
        browser.close()
    return statistics.median(seconds)


def main() -> None:
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("--operations", type=int, default=48_000)
    parser.add_argument("--result", type=Path, help="A result for that week, instead of solving it for 30 s.")
    arguments = parser.parse_args()
    instance = week(arguments.operations)
    plant = as_plant(instance)
    result = load(arguments.result) if arguments.result else cellwright.solve(instance, time_limit=30, seed=1)
    text, dumping = timed(lambda: json.dumps(result))
    page, writing = timed(lambda: report_html(plant, result).encode())
    with tempfile.TemporaryDirectory() as folder:
        (report := Path(folder, "report.html")).write_bytes(page)
        opening = seconds_to_open(report, len(plant.products))
    header("Operations", "Designs", "Result as JSON", "Report", "Writing it", "Opening it")
    sizes = f"{len(text) / 1e6:.0f} MB in {dumping:.1f} s", f"{len(page) / 1e6:.1f} MB"
    row(f"{arguments.operations:,}", len(result["designs"]), *sizes, f"{writing:.1f} s", f"{opening:.1f} s")


if __name__ == "__main__":
    main()
