"""What a study is asked to do."""

from dataclasses import dataclass

from cellwright_schemas.model.options import HEURISTICS

STUDIES = ("compare", "sensitivity", "ablation")
COUNTS = ("cells", "capacity")
RATES = ("within_time", "within_cost", "between_time", "between_cost")
SIZES = ("floor_width", "floor_depth", "floor_size", "machine_width", "machine_depth", "machine_size")
PARAMETERS = (*SIZES, *COUNTS, "weights", *RATES)


@dataclass(frozen=True)
class Study:
    kind: str
    methods: tuple[str, ...] = HEURISTICS
    seeds: int | None = None
    parameters: tuple[str, ...] = PARAMETERS
    scale: tuple[float, ...] = ()
    values: tuple[float, ...] = ()
