"""A textbook DEAP NSGA-II at the paper's settings: random keys, blind variation, and a decoder in plain Python."""

import random
import time
from dataclasses import dataclass

from deap import algorithms, base, tools

from cellwright_schemas.model.design import Design, Placement, Plan
from cellwright_schemas.model.objectives import Objectives, objectives_of
from cellwright_schemas.model.plant import Plant
from cellwright_schemas.model.rules import Scored, certify
from cellwright_schemas.model.space_rules import layout_violations
from cellwright_schemas.model.timing import earliest_runs

POPULATION, GENERATIONS, CROSSOVER, MUTATION = 80, 800, 0.8, 0.3


class Fitness(base.Fitness):
    weights = (-1.0, -1.0, -1.0)


class Keys(list[float]):
    def __init__(self, keys: list[float]) -> None:
        super().__init__(keys)
        self.fitness = Fitness()


@dataclass
class Decoder:
    """Machines go in key order onto shelves, cut into cells of equal size; operations run in key order."""

    plant: Plant

    def design(self, keys: Keys) -> Design:
        plant, count = self.plant, len(self.plant.machines)
        order = [machine for _, machine in sorted(zip(keys, plant.machines, strict=False), key=lambda entry: entry[0])]
        columns = max(round((plant.cells.count * plant.floor.width / plant.floor.depth) ** 0.5), 1)
        room = plant.floor.width / columns, plant.floor.depth / -(-plant.cells.count // columns)
        placements = []
        for cell in range(plant.cells.count):
            corner = cell % columns * room[0], cell // columns * room[1]
            left = bottom = top = 0.0
            for machine in order[cell * count // plant.cells.count : (cell + 1) * count // plant.cells.count]:
                if left and left + machine.width > room[0] - plant.cells.aisle:
                    left, bottom = 0.0, top + plant.floor.clearance
                x, y = corner[0] + left + machine.width / 2, corner[1] + bottom + machine.depth / 2
                pin = machine.position
                placements.append(
                    Placement(
                        machine.id, machine.cell or cell + 1, *((pin.x, pin.y, pin.rotated) if pin else (x, y, False))
                    )
                )
                left, top = left + machine.width + plant.floor.clearance, max(top, bottom + machine.depth)
        choices, priorities = keys[count::2], keys[count + 1 :: 2]
        route = [
            list(step.times)[int(key * len(step.times))]
            for key, (_, step) in zip(choices, plant.operations, strict=True)
        ]
        return Design(tuple(placements), earliest_runs(plant, placements, route, priorities))

    def values(self, keys: Keys) -> Objectives:
        plan = Plan(self.plant, self.design(keys))
        fine = 1e9 * len(list(layout_violations(plan)))
        return Objectives(value + fine for value in objectives_of(plan)[:3])


def textbook_front(plant: Plant, seconds: float, seed: int) -> list[Scored]:
    random.seed(seed)
    decoder, length, deadline = (
        Decoder(plant),
        len(plant.machines) + 2 * len(plant.operations),
        time.monotonic() + seconds,
    )
    toolbox = base.Toolbox()
    toolbox.register("clone", Keys)
    toolbox.register("mate", tools.cxUniform, indpb=0.5)
    toolbox.register(
        "mutate", lambda keys: (Keys([random.random() if random.random() < 4 / length else key for key in keys]),)
    )
    population: list[Keys] = []
    offspring = [Keys([random.random() for _ in range(length)]) for _ in range(POPULATION)]
    for _ in range(GENERATIONS):
        for keys in offspring:
            keys.fitness.values = decoder.values(keys)
        population = tools.selNSGA2(population + offspring, POPULATION, nd="log")
        if time.monotonic() > deadline:
            break
        offspring = algorithms.varAnd(tools.selTournamentDCD(population, POPULATION), toolbox, CROSSOVER, MUTATION)
    return [certify(plant, decoder.design(keys)) for keys in population if keys.fitness.values[0] < 1e9]
