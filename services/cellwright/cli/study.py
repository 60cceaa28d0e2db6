"""The study command."""

from pathlib import Path
from typing import Any

import click

from cellwright.cli import arguments
from cellwright.cli.arguments import PATH
from cellwright.cli.running import run
from cellwright.cli.terminal import printable
from cellwright.report.study import STUDY_MEDIA_TYPES, export_study, study_text
from cellwright_schemas.formats.reading import Reading
from cellwright_schemas.model.study import PARAMETERS, STUDIES


@click.command()
@click.argument("kind", type=click.Choice(STUDIES))
@arguments.takes_plant
@click.option("--methods", metavar="A,B", help="Compare: default nsga2,scatter,tabu,annealing.")
@click.option("--seeds", type=int, help="Runs of each heuristic case. Default: 10 to compare, 3 for sensitivity.")
@click.option(
    "--parameters", metavar="A,B", help=f"Sensitivity: what to vary, of {', '.join(PARAMETERS)}. Default: all."
)
@click.option("--scale", metavar="F,F", help="Sensitivity: factors. Default 0.8,1.2.")
@click.option("--values", metavar="V,V", help="Sensitivity: set the one parameter to these instead.")
@arguments.takes_options
@click.option(
    "--out", type=PATH, multiple=True, help="The table as .txt, .csv or .json, or its plot as .svg or .png. Repeatable."
)
def study(kind: str, reading: Reading, out: tuple[Path, ...], server: str | None, **given: Any) -> None:
    """Compare the searches, vary a parameter, or time the exact engine with rules switched off."""
    extensions = [arguments.extension_of(path, STUDY_MEDIA_TYPES) for path in out]
    arguments.check_writable(*out)
    settings: dict[str, Any] = {"kind": kind}
    for name in ("methods", "parameters", "scale", "values"):
        if (text := given.pop(name)) is not None:
            words = arguments.listed(text)
            settings[name] = (
                [arguments.number(f"--{name}", word) for word in words] if name in ("scale", "values") else words
            )
    if (seeds := given.pop("seeds")) is not None:
        settings["seeds"] = seeds
    table = run(reading.plant, arguments.options_from(given), settings, server)
    for path, extension in zip(out, extensions, strict=True):
        arguments.write(path, export_study(table, extension))
    click.echo("\n".join(map(printable, study_text(table).splitlines())))
