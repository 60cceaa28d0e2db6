"""Which cell each machine is in."""

from itertools import combinations, pairwise, permutations

from cellwright_schemas.model.plant import Plant
from cellwright_workers.engines.exact.homes import named_cells
from cellwright_workers.engines.exact.milp.algebra import Milp, Term, is_settled, total


class Grouping:
    def __init__(self, milp: Milp, plant: Plant) -> None:
        self.milp, self.plant = milp, plant
        self.machines, self.cells = range(len(plant.machines)), range(1, plant.cells.count + 1)
        self.least, self.most = plant.cells.min_machines, plant.cell_capacity
        self.unnamed = sorted(set(self.cells) - named_cells(plant))
        self.member = [milp.one_of(f"cell_{machine}", self._open_cells(machine)) for machine in self.machines]
        self.together: dict[tuple[int, int], Term] = {}
        for one, other in combinations(self.machines, 2):
            self.together[one, other] = self.together[other, one] = self._share_a_cell(one, other)
        self.cells_have_lawful_sizes()
        self.cells_are_numbered_by_first_machine()
        self.cell_mates_are_limited()

    def inside(self, machine: int, cell: int) -> Term:
        return self.member[machine].get(cell, 0)

    def cells_have_lawful_sizes(self) -> None:
        for cell in self.cells:
            size = total(self.inside(machine, cell) for machine in self.machines)
            self.milp.at_most(self.least, size)
            self.milp.at_most(size, self.most)

    def cells_are_numbered_by_first_machine(self) -> None:
        """Cells that neither a pin nor an excuse names are interchangeable."""
        for earlier, later in pairwise(self.unnamed):
            for machine in self.machines:
                self.milp.at_most(self.inside(machine, later), total(self.inside(m, earlier) for m in range(machine)))

    def cell_mates_are_limited(self) -> None:
        """Implied by the sizes, but without it the relaxation puts every machine with every other."""
        count = len(self.machines)
        for machine in self.machines:
            mates = total(self.together[machine, other] for other in self.machines if other != machine)
            self.milp.at_most(mates, min(self.most, count - self.least * (len(self.cells) - 1)) - 1)
        pairs = total(self.together[pair] for pair in combinations(self.machines, 2))
        self.milp.at_most(pairs, self._most_pairs())
        for middle, one, other in permutations(self.machines, 3):
            if one < other:
                self.milp.at_most(
                    self.together[middle, one] + self.together[middle, other], 1 + self.together[one, other]
                )

    def _most_pairs(self) -> int:
        spare, pairs = len(self.machines) - self.least * len(self.cells), 0
        for _ in self.cells:
            size = self.least + max(min(spare, self.most - self.least), 0)
            spare, pairs = spare - (size - self.least), pairs + size * (size - 1) // 2
        return pairs

    def _open_cells(self, machine: int) -> list[int]:
        if pin := self.plant.machines[machine].cell:
            return [pin]
        too_late = self.unnamed[sum(not earlier.cell for earlier in self.plant.machines[: machine + 1]) :]
        return [cell for cell in self.cells if cell not in too_late]

    def _share_a_cell(self, one: int, other: int) -> Term:
        for machine, partner in ((one, other), (other, one)):
            (cell, indicator), *_ = self.member[machine].items()
            if is_settled(indicator):
                return self.inside(partner, cell)
        together = self.milp.binary(f"together_{one}_{other}")
        for cell in self.cells:
            first, second = self.inside(one, cell), self.inside(other, cell)
            self.milp.at_most(first + second - 1, together)
            self.milp.at_most(together, 1 - first + second)
            self.milp.at_most(together, 1 + first - second)
        return together
