"""Jobs that leave no trace: their tables stay in memory, and they have no log or checkpoint."""

from collections.abc import Callable
from dataclasses import dataclass, field
from pathlib import Path
from typing import Any

from edgechaos.pipeline.checkpoint import Sampler
from edgechaos.pipeline.job import Job
from edgechaos.storage.store import Stored

Tables = dict[Path, Stored]  # by the path that each would have on disk


def ignore_progress(progress: float) -> None:
    pass


@dataclass
class MemoryJob(Job):
    """Reads from ``tables`` and writes to it. It can run in any thread, as it catches no signal."""

    tables: Tables = field(default_factory=dict)
    # Is told the share that is done after each step of a sampler, and may raise to end the job.
    report: Callable[[float], None] = ignore_progress
    function: Callable[..., Any] | None = None  # an observable that no file holds

    def say(self, message: str) -> None:
        pass

    def _load(self, path: Path) -> Stored:
        return self.tables[path]

    def _record(self, path: Path) -> dict[str, Any]:
        return self.tables[path].provenance

    def _save(self, path: Path, columns: Any, provenance: dict[str, Any]) -> None:
        self.tables[path] = Stored.of(columns, provenance)

    def drive(self, sampler: Sampler, part: str = "main") -> Any:
        while not sampler.state.done:
            sampler.advance()
            self.report(min(sampler.progress(), 1))
        return sampler.state
