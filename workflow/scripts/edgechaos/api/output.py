"""Where the answer about a user's network goes: its warnings, and its folder if it has one."""

import os
from collections.abc import Callable, Mapping, Sequence
from pathlib import Path
from typing import TYPE_CHECKING, Any, Self

from edgechaos import __version__
from edgechaos.api import folder
from edgechaos.api.batch import Batch
from edgechaos.api.keywords import warn
from edgechaos.readers.to_network import legible
from edgechaos.storage.journal import Journal

if TYPE_CHECKING:
    import pandas as pd
    from matplotlib.figure import Figure


class Output:
    """The output of a Python function. The commands pass a subclass that prints, as ``out``."""

    def __init__(self, path: str | os.PathLike[str] | None) -> None:
        self.path, self.csv = None if path is None else Path(path).expanduser(), False
        self._journal: Journal | None = None

    @staticmethod
    def of(out: Any, csv: bool) -> "Output":
        output = out if isinstance(out, Output) else Output(out)
        output.csv = bool(csv)
        return output

    def opened(
        self, command: str, tables: Sequence[str], batch: Batch, introduction: Sequence[str]
    ) -> Self:
        """Get ready for an answer that may have these tables. The work is done in a ``with``."""
        self.command, self.batch = command, batch
        self.path = self.path or self._default_folder()
        if self.path:
            self._is_new = not self.path.exists()
            folder.prepare(self.path, command, [*tables, *batch.tables()], self.csv)
        elif self.csv:
            raise ValueError("csv needs a folder to write in; give one as out")
        self._introduce(introduction)
        return self

    def __enter__(self) -> Self:
        return self

    def __exit__(self, *error: Any) -> None:
        if self._journal:
            self._journal.__exit__(*error)
        if self.path and self._is_new:
            folder.remove_if_empty(self.path)

    def journal(self) -> Journal | None:
        """Open the folder's record of finished tasks, from which an interrupted call carries on."""
        if self.path and not self._journal:
            self._journal = Journal(self.path / ".unfinished-*.parquet")
        return self._journal

    @property
    def has_saved_work(self) -> bool:
        return bool(self._journal and self._journal.has_files)

    def write(
        self,
        tables: Mapping[str, "pd.DataFrame"],
        draw: Callable[[], "Figure"],
        settings: Mapping[str, Any],
        lines: Sequence[str],
        notes: Sequence[str],
    ) -> None:
        """Write an answer, whose record keeps ``settings`` and ``notes``, and tell ``lines``."""
        moved, where = [], []
        if path := self.path:
            record: dict[str, Any] = {"edgechaos": __version__, "stage": self.command}
            record |= {"source": self.batch.source(), "summary": {"notes": list(notes)}}
            record["settings"] = {**settings, **self.batch.settings}
            moved = folder.write(path, record, tables, draw, self.csv)
            if journal := self._journal:
                journal.discard()
                resumed = (
                    f"{journal.resumed:,} finished tasks were taken over from an interrupted run."
                )
                where = [resumed] * bool(journal.resumed)
            where.append(f"Figure: {legible(path / 'figures' / folder.FIGURES[self.command])}.png")
            where.append(f"Tables: {legible(path / 'tables')}/")
        self._conclude(lines, moved, where)

    def _default_folder(self) -> Path | None:
        return None

    def _introduce(self, introduction: Sequence[str]) -> None:
        first = self.batch.entries[0]
        slips = [x for x in first.experiment.notes(first.model.network) if x.startswith("CHECK")]
        for doubt in [*self.batch.doubts(), *slips]:
            warn(doubt)

    def _conclude(self, lines: Sequence[str], moved: Sequence[str], where: Sequence[str]) -> None:
        for line in [*self.batch.refusals(), *moved]:
            warn(line)
