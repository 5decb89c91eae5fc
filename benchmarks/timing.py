"""Timing on a machine whose speed drifts: contenders take turns, and each keeps its best."""

import time
from collections.abc import Callable, Sequence
from typing import Any


def race(*contenders: Callable[[], Any], rounds: int = 30) -> list[float]:
    """Seconds for one call of each, after one call to warm up."""
    times: list[list[float]] = [[] for _ in contenders]
    for _ in range(rounds + 1):
        for own, contender in zip(times, contenders, strict=True):
            began = time.perf_counter()
            contender()
            own.append(time.perf_counter() - began)
    return [min(own[1:]) for own in times]


def show(heading: str, columns: Sequence[str], rows: Sequence[Sequence[Any]]) -> None:
    """A Markdown table."""
    print(f"\n### {heading}\n")
    for row in (columns, ["---"] * len(columns), *rows):
        cells = (
            f"{cell:{'.3g' if cell < 100 else '.0f'}}" if isinstance(cell, float) else str(cell)
            for cell in row
        )
        print(f"| {' | '.join(cells)} |", flush=True)
