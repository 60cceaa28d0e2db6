"""What each machine runs, in order."""

from cellwright_schemas.formats.spreadsheet import Grid
from cellwright_schemas.formats.timestamps import Calendar
from cellwright_schemas.model.design import Plan

COLUMNS = ("machine", "cell", "sequence", "product", "part", "operation", "quantity", "start", "end", "next_machine")


def dispatch_rows(plan: Plan, calendar: Calendar | None) -> Grid:
    plant = plan.plant
    owners = {part.id: (product.id, part.quantity) for product in plant.products for part in product.parts}
    onward = {move.before: move.after.machine for move in plan.moves if move.after}
    rows: list[list[object]] = [[*COLUMNS, *(("start_time", "end_time") if calendar else ())]]
    for machine in plant.machines:
        for number, run in enumerate(plan.queues.get(machine.id, ()), 1):
            product, quantity = owners[run.part]
            stamps = (calendar.at(run.start), calendar.at(run.end)) if calendar else ()
            cell = plan.design.placement[machine.id].cell
            rows.append(
                [
                    machine.id,
                    cell,
                    number,
                    product,
                    run.part,
                    run.operation,
                    quantity,
                    run.start,
                    run.end,
                    onward.get(run),
                    *stamps,
                ]
            )
    return rows
