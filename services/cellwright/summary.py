"""What can be said of a valid plant without solving it."""

from cellwright_schemas.formats.reading import Reading
from cellwright_schemas.model.obstructions import obstructions
from cellwright_schemas.wire.faults import Document


def summarise(reading: Reading) -> Document:
    plant = reading.plant
    return {
        "valid": True,
        "name": plant.name,
        "machines": len(plant.machines),
        "cells": plant.cells.count,
        "products": len(plant.products),
        "parts": len(plant.parts),
        "operations": len(plant.operations),
        "notes": list(reading.notes),
        "reasons": list(obstructions(plant, {})),
    }
