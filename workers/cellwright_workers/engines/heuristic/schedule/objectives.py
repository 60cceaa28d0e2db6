"""Each objective's term in the kernels."""

from cellwright_workers.engines.heuristic.arrays import COMPLETION, MAKESPAN, TARDINESS, Floats, Values, Work
from cellwright_workers.engines.heuristic.compiler import inlined


@inlined
def last_of_product(work: Work, end: Floats, product: int) -> int:
    """The operation that decides when the product is finished."""
    latest = work.first_operation[work.first_part[product + 1]] - 1
    for part in range(work.first_part[product], work.first_part[product + 1]):
        last = work.first_operation[part + 1] - 1
        latest = last if end[last] > end[latest] else latest
    return int(latest)


@inlined
def objective_values(work: Work, end: Floats, transport: float, idle: float) -> Values:
    completion = makespan = tardiness = 0.0
    for product in range(len(work.weight)):
        finish = 0.0
        for part in range(work.first_part[product], work.first_part[product + 1]):
            finish = max(finish, end[work.first_operation[part + 1] - 1])
        completion += work.weight[product] * finish
        makespan = max(makespan, finish)
        tardiness += work.weight[product] * max(finish - work.due[product], 0.0)
    return completion, transport, idle, makespan, tardiness


@inlined
def add_delay_costs(work: Work, end: Floats, weights: Values, delay_cost: Floats) -> None:
    """Add the slope of the weighted objectives in each product's finish to the operation that decides it."""
    latest = last_of_product(work, end, 0)
    for product in range(len(work.weight)):
        last = last_of_product(work, end, product)
        delay_cost[last] += (weights[COMPLETION] + weights[TARDINESS] * (end[last] > work.due[product])) * work.weight[
            product
        ]
        latest = last if end[last] > end[latest] else latest
    delay_cost[latest] += weights[MAKESPAN]


@inlined
def weighted_sum(values: Values, weights: Values) -> float:
    total = 0.0
    for index in range(len(values)):
        total += weights[index] * values[index]
    return total
