"""A schedule as an ISA-95 B2MML (V0700) OperationsSchedule: a request for each part, a segment for each operation."""

from xml.etree.ElementTree import Element

from cellwright_schemas.formats.timestamps import Calendar
from cellwright_schemas.formats.xml_text import child, serialised
from cellwright_schemas.model.design import Plan, Run
from cellwright_schemas.model.figures import makespan
from cellwright_schemas.model.plant import Part
from cellwright_schemas.model.units import seconds_in

NAMESPACE = "http://www.mesa.org/xml/B2MML"


def operations_schedule(plan: Plan, design_id: str, calendar: Calendar | None) -> bytes:
    root = Element("OperationsSchedule", xmlns=NAMESPACE)
    child(root, "ID", design_id)
    if plan.plant.name:
        child(root, "Description", plan.plant.name)
    _span(root, calendar, StartTime=0, EndTime=makespan(plan))
    child(root, "OperationsType", "Production")
    for product in plan.plant.products:
        for part in product.parts:
            request, route = child(root, "OperationsRequest"), plan.routes[part.id]
            child(request, "ID", part.id)
            child(request, "Description", product.id)
            _span(request, calendar, StartTime=route[0].start, EndTime=route[-1].end)
            for run in route:
                _segment(child(request, "SegmentRequirement"), plan, part, run, calendar)
    return serialised(root)


def _span(parent: Element, calendar: Calendar | None, **times: float) -> None:
    for tag, time in times.items() if calendar else ():
        child(parent, tag, calendar and calendar.at(time).isoformat(timespec="seconds"))


def _segment(segment: Element, plan: Plan, part: Part, run: Run, calendar: Calendar | None) -> None:
    unit, name = plan.plant.units.time, f"{part.id}/{run.operation}"
    child(segment, "ID", name)
    _span(segment, calendar, EarliestStartTime=run.start, LatestEndTime=run.end)
    child(segment, "ProcessSegmentID", run.operation)
    if seconds := seconds_in(unit):
        child(segment, "Duration", f"PT{(run.end - run.start) * seconds:.3f}S")
    child(segment, "OperationsDefinitionID", part.id)
    child(segment, "OperationsSegmentID", run.operation)
    # These carry the schedule even where there is no start date to make timestamps from.
    for label, time in (("start", run.start), ("end", run.end)):
        parameter = child(segment, "SegmentParameter")
        child(parameter, "ID", label)
        value = child(parameter, "Value")
        child(value, "ValueString", f"{time:.15g}")
        if unit:
            child(value, "UnitOfMeasure", unit)
    equipment, material = child(segment, "EquipmentRequirement"), child(segment, "MaterialRequirement")
    child(equipment, "ID", f"{name}/machine")
    child(equipment, "EquipmentID", run.machine)
    child(material, "ID", f"{name}/lot")
    child(material, "MaterialDefinitionID", part.id)
    child(child(material, "Quantity"), "QuantityString", f"{part.quantity:.15g}")
