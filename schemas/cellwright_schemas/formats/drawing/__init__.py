"""The floor plan: what is drawn (`floor_plan`), the shapes it is made of (`scene`), and their output formats."""
