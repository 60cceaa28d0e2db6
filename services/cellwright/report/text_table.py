"""Columns of plain text."""

from collections.abc import Container, Sequence


def aligned(grid: Sequence[Sequence[str]], left: Container[int]) -> list[str]:
    """The columns not in `left` are set flush right."""
    widths = [max(map(len, column)) for column in zip(*grid, strict=True)]
    return [
        "  ".join(
            (cell.ljust if index in left else cell.rjust)(widths[index]) for index, cell in enumerate(row)
        ).rstrip()
        for row in grid
    ]
