"""A second representation of layouts: plain positions, with overlap allowed at a penalty.

A sequence pair packs the whole floor for every move. Here a move costs only the machines that it touches, leaves the
others exactly where they are, and can obey any rule of space. It serves aisles, zones, relocation and crowding.
"""
