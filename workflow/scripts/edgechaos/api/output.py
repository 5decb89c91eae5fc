"""Where the answer about a user's network goes: its warnings, and its folder if it has one."""

import os
import tempfile
from collections.abc import Callable, Iterator, Mapping, Sequence
from contextlib import suppress
from itertools import count
from pathlib import Path
from typing import TYPE_CHECKING, Any, Self

from edgechaos import __version__
from edgechaos.api.batch import Batch
from edgechaos.api.keywords import warn
from edgechaos.config.schema import Figures
from edgechaos.readers.to_network import legible
from edgechaos.storage import store
from edgechaos.storage.journal import Journal

if TYPE_CHECKING:
    import pandas as pd
    from matplotlib.figure import Figure

FIGURES = {"compare": "wirings", "describe": "description"}  # of each command


def answers_in(folder: Path) -> dict[Path, dict[str, Any]]:
    """Find the tables there that one of the commands wrote, with their records."""
    records = {}
    for path in sorted(folder.glob("tables/*.parquet")):
        with suppress(store.StoreError):
            records[path] = store.record(path)
    return {path: record for path, record in records.items() if record["stage"] in FIGURES}


def _is_rerun(earlier: Mapping[str, Any], record: Mapping[str, Any]) -> bool:
    """Is it of the same files, which may have been edited, or of the same networks?"""
    was, now = earlier.get("source", {}), record["source"]
    is_same = any(now[key] and was.get(key) == now[key] for key in ("files", "networks"))
    return is_same and earlier["stage"] == record["stage"]


def _save(draw: Callable[[], "Figure"], stem: Path) -> None:
    """Save a figure as PNG and PDF, in our style. The user's own style is left as it was."""
    from matplotlib import rc_context

    from edgechaos.figures import style

    look = Figures()
    stem.parent.mkdir()
    with rc_context():
        style.apply(look.font_size)
        figure = draw()
        for kind in ("png", "pdf"):
            with stem.with_suffix(f".{kind}").open("wb") as file:
                figure.savefig(file, format=kind, dpi=look.dpi)
            figure.set_layout_engine("none")  # once is enough


def _prepare(folder: Path) -> None:
    """Find out now, and not after the work, if the results cannot be written."""
    if (folder / "cases").is_dir():
        raise ValueError(f"{folder} holds a run of the pipeline; choose another folder")
    for part in (folder, folder / "tables", folder / "figures"):
        try:
            part.mkdir(parents=True, exist_ok=True)
            tempfile.TemporaryFile(dir=part).close()
        except OSError as error:
            why = f"{part} cannot be written to ({error.strerror}); choose another folder"
            raise type(error)(why) from None


def _clear(folder: Path, record: Mapping[str, Any]) -> Iterator[str]:
    """Delete earlier results of the same network, and set aside those of another."""
    earlier = answers_in(folder)
    stems = [folder / "figures" / name for name in FIGURES.values()]
    figures = [stem.with_suffix(kind) for stem in stems for kind in (".png", ".pdf")]
    paths = [*filter(Path.exists, figures), *earlier]
    if all(_is_rerun(each, record) for each in earlier.values()):
        for path in paths:
            path.unlink()
        return
    aside = next(x for n in count(1) if not (x := folder / f"earlier/{n}").exists())
    for path in paths:
        (aside / path.parent.name).mkdir(parents=True, exist_ok=True)
        path.rename(aside / path.relative_to(folder))
    files = next(iter(earlier.values())).get("source", {}).get("files") or ["another network"]
    whose = files[0] + (f" and {len(files) - 1} more" if len(files) > 1 else "")
    yield f"The folder held results of {whose}. They are now in {legible(aside)}/."


class Output:
    """The output of a Python function. The commands pass a subclass that prints, as ``out``."""

    def __init__(self, folder: str | os.PathLike[str] | None) -> None:
        self.folder = None if folder is None else Path(folder).expanduser()
        self._journal: Journal | None = None

    @staticmethod
    def of(out: Any) -> "Output":
        return out if isinstance(out, Output) else Output(out)

    def opened(self, command: str, batch: Batch, introduction: Sequence[str]) -> Self:
        """Get ready for the answer of a command. The work is then done in a ``with`` of this."""
        self.command, self.batch = command, batch
        if self.folder:
            _prepare(self.folder)
        self._introduce(introduction)
        return self

    def __enter__(self) -> Self:
        return self

    def __exit__(self, *error: Any) -> None:
        if self._journal:
            self._journal.__exit__(*error)

    def journal(self) -> Journal | None:
        """Open the folder's record of finished tasks, from which an interrupted call carries on."""
        if self.folder and not self._journal:
            self._journal = Journal(self.folder / ".unfinished-*.parquet")
        return self._journal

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
        if folder := self.folder:
            record: dict[str, Any] = {"edgechaos": __version__, "stage": self.command}
            record |= {"source": self.batch.source(), "summary": {"notes": list(notes)}}
            record["settings"] = {**settings, **self.batch.settings}
            figure = Path("figures", FIGURES[self.command])
            # Nothing is replaced until all is ready.
            with tempfile.TemporaryDirectory(prefix=".new-", dir=folder) as ready:
                for name, table in tables.items():
                    store.write(Path(ready, f"tables/{name}.parquet"), table, record)
                _save(draw, ready / figure)
                # The old figure goes first and the new one comes last, so none meets other tables.
                moved = list(_clear(folder, record))
                for path in sorted(Path(ready).glob("*/*"), reverse=True):
                    path.replace(folder / path.relative_to(ready))
            where = [
                f"Figure: {legible(folder / figure)}.png",
                f"Tables: {legible(folder / 'tables')}/",
            ]
            if journal := self._journal:
                journal.discard()
                resumed = (
                    f"{journal.resumed:,} finished tasks were taken over from an interrupted run."
                )
                where = [resumed] * bool(journal.resumed) + where
        self._conclude(lines, moved, where)

    def _introduce(self, introduction: Sequence[str]) -> None:
        for doubt in self.batch.doubts():
            warn(doubt)

    def _conclude(self, lines: Sequence[str], moved: Sequence[str], where: Sequence[str]) -> None:
        for line in [*self.batch.refusals(), *moved]:
            warn(line)
