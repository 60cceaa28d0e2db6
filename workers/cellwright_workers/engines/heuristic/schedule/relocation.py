"""Relocations on the schedule graph. They are written in a journal, so that a move can be undone."""

from cellwright_workers.engines.heuristic.arrays import NONE, Layout, RandomState, Schedule, Work
from cellwright_workers.engines.heuristic.basics import below
from cellwright_workers.engines.heuristic.compiler import inlined
from cellwright_workers.engines.heuristic.schedule.graph import (
    MOST_RELOCATIONS,
    RELOCATIONS,
    TOUCHED,
    Graph,
    assign,
    link_after,
    unlink,
)
from cellwright_workers.engines.heuristic.schedule.times import needs_of, user, uses_of

OPERATION, OPTION, PLACE = range(3)


@inlined
def other_option(work: Work, schedule: Schedule, operation: int, rng: RandomState) -> int:
    """Another machine for the operation if it has one, else the same."""
    first, count = work.first_option[operation], work.first_option[operation + 1] - work.first_option[operation]
    if count == 1:
        return int(first)
    option = first + below(rng, count - 1)
    return int(option + (option >= schedule.option[operation]))


@inlined
def _touch(graph: Graph, node: int) -> None:
    if node != NONE:
        graph.touched[graph.counts[TOUCHED]] = node
        graph.counts[TOUCHED] += 1


@inlined
def _put(work: Work, layout: Layout, schedule: Schedule, graph: Graph, operation: int, option: int, place: int) -> None:
    order, operations, previous = schedule.order, len(schedule.order), graph.previous[operation]
    unlink(graph, operation)
    if option != schedule.option[operation]:
        assign(work, layout, schedule, graph, operation, option)
        previous = operations + graph.times.machine[operation]
    source = graph.place[operation]
    step = 1 if place > source else -1
    for index in range(source, place, step):
        order[index] = order[index + step]
        graph.place[order[index]] = index
    order[place], graph.place[operation] = operation, place
    while previous < operations and graph.place[previous] > place:
        previous = graph.previous[previous]
    while graph.following[previous] < operations and graph.place[graph.following[previous]] < place:
        previous = graph.following[previous]
    link_after(graph, operation, previous)


@inlined
def _record(graph: Graph, operation: int, option: int, place: int) -> bool:
    entry = graph.counts[RELOCATIONS]
    if entry < MOST_RELOCATIONS:
        graph.journal[entry, OPERATION], graph.journal[entry, OPTION], graph.journal[entry, PLACE] = (
            operation,
            option,
            place,
        )
        graph.counts[RELOCATIONS] += 1
    return bool(entry < MOST_RELOCATIONS)


@inlined
def _overtaken(work: Work, graph: Graph, operation: int, earlier: bool) -> int:
    """An operation that the routes put on one side of this one, but which is now on the other, or NONE."""
    place, neighbour = graph.place[operation], work.before[operation] if earlier else work.after[operation]
    if neighbour != NONE:
        return neighbour if (graph.place[neighbour] > place) == earlier else NONE
    for arc in needs_of(work.rules, operation) if earlier else uses_of(work.rules, operation):
        neighbour = work.needs[arc].source if earlier else user(work, arc)
        if (graph.place[neighbour] > place) == earlier:
            return int(neighbour)
    return NONE


@inlined
def relocate(
    work: Work, layout: Layout, schedule: Schedule, graph: Graph, operation: int, option: int, place: int
) -> bool:
    """Relocate an operation, dragging along those of its route that it would pass. False if they are too many."""
    earlier, checked = place < graph.place[operation], graph.counts[RELOCATIONS]
    while operation != NONE:
        if not _record(graph, operation, schedule.option[operation], graph.place[operation]):
            return False
        _touch(graph, graph.following[operation])
        if option != schedule.option[operation]:
            _touch(graph, work.after[operation])
            for use in uses_of(work.rules, operation):
                _touch(graph, user(work, use))
        _put(work, layout, schedule, graph, operation, option, place)
        _touch(graph, operation)
        _touch(graph, graph.following[operation])
        operation = NONE
        while operation == NONE and checked < graph.counts[RELOCATIONS]:
            moved = graph.journal[checked, OPERATION]
            operation, place = _overtaken(work, graph, moved, earlier), graph.place[moved]
            checked += operation == NONE
        option = schedule.option[operation]
    return True


@inlined
def undo(work: Work, layout: Layout, schedule: Schedule, graph: Graph) -> None:
    journal = graph.journal
    for entry in range(graph.counts[RELOCATIONS] - 1, -1, -1):
        _put(work, layout, schedule, graph, journal[entry, OPERATION], journal[entry, OPTION], journal[entry, PLACE])
