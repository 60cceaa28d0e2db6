"""A study as bar charts: a panel for each measure, a bar for each row."""

import io
import threading

from matplotlib.figure import Figure

from cellwright_schemas.formats.drawing.floor_plan import CELL_COLOURS
from cellwright_schemas.model.objectives import DEFINITIONS
from cellwright_schemas.wire.faults import Document

COMPARISON_PANELS = {
    "ed": "ED (lower is better)",
    "designs": "Pareto designs",
    "seconds_to_front": "Seconds to the front",
    "hypervolume": "Hypervolume",
    "igd_plus": "IGD+ (lower is better)",
}
# matplotlib is not safe to use from several threads.
_MATPLOTLIB_LOCK = threading.Lock()


def plot_study(study: Document, extension: str) -> bytes:
    rows, panels = study["rows"], _panels(study)
    labels = [
        " ".join(str(row[column]) for column in ("method", "parameter", "step", "switched_off") if row.get(column))
        for row in rows
    ]
    with _MATPLOTLIB_LOCK:
        figure = Figure(figsize=(2.2 + 2.6 * max(len(panels), 2), 1.4 + 0.3 * len(rows)), layout="constrained")
        for axes, (column, title) in zip(
            figure.subplots(1, len(panels), sharey=True, squeeze=False)[0], panels.items(), strict=True
        ):
            noise = (
                [row.get(column.replace("_change", "_noise")) or 0 for row in rows]
                if column.endswith("_change")
                else None
            )
            axes.barh(range(len(rows)), [row[column] or 0 for row in rows], xerr=noise, color=CELL_COLOURS[0])
            for place, row in enumerate(rows):
                state = row.get("outcome") or row.get("status")
                if state and state not in ("optimal", "feasible"):
                    axes.annotate(
                        state, (0, place), (4, 0), textcoords="offset points", va="center", color=CELL_COLOURS[5]
                    )
            axes.set_yticks(range(len(rows)), labels)
            axes.set(ylim=(max(len(rows), 1) - 0.4, -0.6), xlabel=title)
            axes.axvline(0, color="black", linewidth=0.8)
            axes.spines[["top", "right", "left"]].set_visible(False)
        figure.suptitle(f"{study['study'].capitalize()} study")
        output = io.BytesIO()
        figure.savefig(output, format=extension, dpi=130)
    return output.getvalue()


def _panels(study: Document) -> dict[str, str]:
    if study["study"] == "compare":
        return COMPARISON_PANELS
    if study["study"] == "ablation":
        return {"seconds": "Seconds, with these rules switched off"}
    names = [column.removesuffix("_change") for column in study["columns"] if column.endswith("_change")]
    return {f"{name}_change": f"{_label(name)} change, %" for name in names}


def _label(name: str) -> str:
    return DEFINITIONS[name].label if name in DEFINITIONS else name.replace("_", " ").capitalize()
