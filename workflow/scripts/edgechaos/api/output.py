"""The folder into which a question about a user's network writes its tables and its figure."""

import os
import tempfile
from collections.abc import Callable, Iterator, Mapping
from contextlib import suppress
from dataclasses import dataclass
from itertools import count
from pathlib import Path
from typing import TYPE_CHECKING, Any, Self

from edgechaos.config.schema import Figures
from edgechaos.config.wiring_file import legible
from edgechaos.storage import store
from edgechaos.storage.journal import Journal

if TYPE_CHECKING:
    import pandas as pd
    from matplotlib.figure import Figure

FIGURES = {"compare": "wirings", "describe": "description"}  # of each command


def answers_in(folder: Path) -> dict[Path, dict[str, Any]]:
    """The tables there that one of the commands wrote, with their records."""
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
    """As PNG and PDF. It is drawn in our style, and the user's own is left as it was."""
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


@dataclass(frozen=True)
class Output:
    folder: Path

    @classmethod
    def prepared(cls, path: str | os.PathLike[str]) -> Self:
        """Finds out now, and not after the work, if the results cannot be written."""
        folder = Path(path).expanduser()
        if (folder / "cases").is_dir():
            raise ValueError(f"{folder} holds a run of the pipeline; choose another folder")
        for part in (folder, folder / "tables", folder / "figures"):
            try:
                part.mkdir(parents=True, exist_ok=True)
                tempfile.TemporaryFile(dir=part).close()
            except OSError as error:
                why = f"{part} cannot be written to ({error.strerror}); choose another folder"
                raise type(error)(why) from None
        return cls(folder)

    def journal(self) -> Journal:
        return Journal(self.folder / ".unfinished-*.parquet")

    def _clear(self, record: Mapping[str, Any]) -> Iterator[str]:
        """Earlier results of the same network go, and those of another are set aside."""
        earlier = answers_in(self.folder)
        stems = [self.folder / "figures" / name for name in FIGURES.values()]
        figures = [stem.with_suffix(kind) for stem in stems for kind in (".png", ".pdf")]
        paths = [*filter(Path.exists, figures), *earlier]
        if all(_is_rerun(each, record) for each in earlier.values()):
            for path in paths:
                path.unlink()
            return
        aside = next(x for n in count(1) if not (x := self.folder / f"earlier/{n}").exists())
        for path in paths:
            (aside / path.parent.name).mkdir(parents=True, exist_ok=True)
            path.rename(aside / path.relative_to(self.folder))
        files = next(iter(earlier.values())).get("source", {}).get("files") or ["another network"]
        whose = files[0] + (f" and {len(files) - 1} more" if len(files) > 1 else "")
        yield f"The folder held results of {whose}. They are now in {legible(aside)}/."

    def write(
        self,
        tables: Mapping[str, "pd.DataFrame"],
        draw: Callable[[], "Figure"],
        record: Mapping[str, Any],
    ) -> list[str]:
        """Nothing is replaced until all is ready. Returns what to tell the user."""
        figure = Path("figures", FIGURES[record["stage"]])
        with tempfile.TemporaryDirectory(prefix=".new-", dir=self.folder) as ready:
            for name, table in tables.items():
                store.write(Path(ready, f"tables/{name}.parquet"), table, record)
            _save(draw, ready / figure)
            # The old figure goes first and the new one comes last, so none meets other tables.
            notes = list(self._clear(record))
            for path in sorted(Path(ready).glob("*/*"), reverse=True):
                path.replace(self.folder / path.relative_to(ready))
        where = legible(self.folder / figure), legible(self.folder / "tables")
        return [*notes, f"Figure: {where[0]}.png", f"Tables: {where[1]}/"]
