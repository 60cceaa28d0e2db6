"""Moves on the schedule graph. Each is a few relocations, written in a journal so that they can be taken back."""

from cellwright_workers.engines.heuristic.arrays import NONE, Layout, RandomState, Schedule, Work
from cellwright_workers.engines.heuristic.basics import below, coin, uniform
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
from cellwright_workers.engines.heuristic.schedule.timing import ready_time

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
        previous = operations + graph.machine[operation]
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
def relocate(
    work: Work, layout: Layout, schedule: Schedule, graph: Graph, operation: int, option: int, place: int
) -> bool:
    """Relocate an operation, dragging along those of its part that it would pass. False if they are too many."""
    earlier = place < graph.place[operation]
    while True:
        entry = graph.counts[RELOCATIONS]
        if entry == MOST_RELOCATIONS:
            return False
        graph.counts[RELOCATIONS] += 1
        graph.journal[entry, OPERATION], graph.journal[entry, OPTION] = operation, schedule.option[operation]
        graph.journal[entry, PLACE] = graph.place[operation]
        _touch(graph, graph.following[operation])
        if option != schedule.option[operation]:
            _touch(graph, work.after[operation])
        _put(work, layout, schedule, graph, operation, option, place)
        _touch(graph, operation)
        _touch(graph, graph.following[operation])
        operation = work.before[operation] if earlier else work.after[operation]
        if operation == NONE or (graph.place[operation] > place) != earlier:
            return True
        option = schedule.option[operation]


@inlined
def undo(work: Work, layout: Layout, schedule: Schedule, graph: Graph) -> None:
    journal = graph.journal
    for entry in range(graph.counts[RELOCATIONS] - 1, -1, -1):
        _put(work, layout, schedule, graph, journal[entry, OPERATION], journal[entry, OPTION], journal[entry, PLACE])


@inlined
def _passing_place(graph: Graph, operation: int, operations: int, rng: RandomState) -> int:
    """The place just past one of the operation's near neighbours on its machine."""
    links, passed = graph.previous if coin(rng) else graph.following, operation
    while links[passed] < operations:
        passed = links[passed]
        if uniform(rng) < 0.65:
            break
    return int(graph.place[passed])


@inlined
def _slot_at(graph: Graph, operation: int, head: int, time: float) -> tuple[int, int]:
    """The nearest place that is in the machine's queue at about that time, and the node that would follow."""
    operations, place, following = len(graph.retimed), graph.place[operation], graph.following[head]
    while following < operations and graph.settled[following] - graph.duration[following] / 2 < time:
        following = graph.following[following]
    previous = graph.previous[following]
    if previous < operations:
        place = max(place, graph.place[previous])
    if following < operations:
        place = min(place, graph.place[following])
    return place, following


@inlined
def propose(work: Work, layout: Layout, schedule: Schedule, graph: Graph, rng: RandomState) -> bool:
    """Pass a neighbour or change machine; then perhaps move on the operation displaced, or the next of the part."""
    operations = len(schedule.order)
    operation, rival, rerouting = below(rng, operations), below(rng, operations), uniform(rng) < 0.6
    # Only an operation that holds something up can gain time by moving.
    if graph.delay_cost[rival] > graph.delay_cost[operation]:
        operation = rival
    while True:
        option = other_option(work, schedule, operation, rng) if rerouting else schedule.option[operation]
        displaced = NONE
        if option == schedule.option[operation]:
            place = _passing_place(graph, operation, operations, rng)
            if place == graph.place[operation]:
                return bool(graph.counts[RELOCATIONS])
        else:
            ready, end = ready_time(work, graph.settled, operation, graph.lag[operation]), graph.settled[operation]
            time = ready + uniform(rng) * (end - ready + graph.duration[operation]) - graph.duration[operation] / 4
            place, displaced = _slot_at(graph, operation, operations + work.option_machine[option], time)
        if not relocate(work, layout, schedule, graph, operation, option, place):
            return False
        kind = uniform(rng)
        if kind < 0.25 and displaced != NONE:
            operation, rerouting = displaced if kind < 0.125 else graph.previous[operation], True
        elif kind < (0.18 if displaced == NONE else 0.35):
            operation = work.after[operation] if coin(rng) else work.before[operation]
        else:
            return True
        if operation == NONE or operation >= operations:
            return True
