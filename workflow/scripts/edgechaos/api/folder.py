"""The folder of an answer. It never loses a user's file, or the answer to another question."""

import re
import shutil
import tempfile
from collections.abc import Callable, Iterable, Iterator, Mapping
from contextlib import suppress
from hashlib import sha256
from itertools import count
from pathlib import Path
from typing import TYPE_CHECKING, Any

from edgechaos.config.schema import Figures
from edgechaos.readers.to_network import legible
from edgechaos.storage import store
from edgechaos.storage.atomic import atomic, remove_partials

if TYPE_CHECKING:
    import pandas as pd
    from matplotlib.figure import Figure

FIGURES = {"compare": "wirings", "describe": "description", "screen": "screen"}  # of each command
Record = dict[str, Any]


def answers_in(folder: Path) -> dict[Path, Record]:
    """Find the tables there that one of the commands wrote, with their records."""
    records = {}
    for path in sorted(folder.glob("tables/*.parquet")):
        with suppress(store.StoreError):
            records[path] = store.record(path)
    return {path: record for path, record in records.items() if record["stage"] in FIGURES}


def _figures(command: str) -> list[str]:
    return [f"figures/{FIGURES[command]}.{kind}" for kind in ("png", "pdf")]


def _hash(path: Path) -> str:
    return sha256(path.read_bytes()).hexdigest()


def _own_files(folder: Path) -> dict[Path, Record]:
    """Find all files that the commands wrote. A table's record has the hashes of the others."""
    found = answers_in(folder)
    for record in list(found.values()):
        others = record.get("other_files", dict.fromkeys(_figures(record["stage"])))
        for name, content in others.items():
            if (path := folder / name).is_file() and content in (None, _hash(path)):
                found[path] = record
    return found


def _refuse_to_replace(folder: Path, names: Iterable[str]) -> None:
    own = _own_files(folder)
    for path in (folder / name for name in names):
        if (path.exists() or path.is_symlink()) and path not in own:
            raise ValueError(
                f"{legible(path)} would be replaced, and is not as edgechaos wrote it; move it "
                "away, or choose another folder"
            )


def prepare(folder: Path, command: str, tables: Iterable[str], csv: bool) -> None:
    """Find out now, and not after the work, if the results cannot be written."""
    if (folder / "cases").is_dir():
        raise ValueError(f"{folder} holds a run of the pipeline; choose another folder")
    kinds = ("parquet", "csv") if csv else ("parquet",)
    names = [f"tables/{table}.{kind}" for table in tables for kind in kinds]
    _refuse_to_replace(folder, [*names, *_figures(command)])
    for part in (folder, folder / "tables", folder / "figures"):
        try:
            part.mkdir(parents=True, exist_ok=True)
            tempfile.TemporaryFile(dir=part).close()
        except OSError as error:
            why = f"{part} cannot be written to ({error.strerror}); choose another folder"
            raise type(error)(why) from None


def remove_if_empty(folder: Path) -> None:
    for part in (folder / "tables", folder / "figures", folder):
        with suppress(OSError):
            part.rmdir()


def _save_figure(draw: Callable[[], "Figure"], paths: list[Path]) -> None:
    """Save a figure in our style. The user's own style is left as it was."""
    from matplotlib import rc_context

    from edgechaos.figures import fonts, style

    look = Figures()
    with rc_context():
        style.apply(look.font_size)
        figure = draw()
        with fonts.any_script(figure):
            for path in paths:
                with atomic(path) as partial:
                    figure.savefig(partial, format=path.suffix[1:], dpi=look.dpi)
                figure.set_layout_engine("none")  # once is enough


def _save_csv(table: "pd.DataFrame", path: Path) -> None:
    """Save a table for a spreadsheet, which would run a text that begins as a formula does."""

    def as_text(cell: Any) -> Any:
        return f"'{cell}" if isinstance(cell, str) and re.match(r"\s*[=+@-]", cell) else cell

    texts = table.select_dtypes(exclude=["number", "bool"])
    with atomic(path) as partial:
        table.assign(**texts.map(as_text)).to_csv(partial, index=False, encoding="utf-8-sig")


def _question(record: Record) -> Any:
    return record["stage"], record["settings"], record.get("source", {}).get("networks")


def _set_aside(folder: Path, record: Record) -> Iterator[str]:
    """Move the answer to any other question into a folder of its own."""
    own = _own_files(folder)
    if all(_question(each) == _question(record) for each in own.values()):
        return
    aside = next(x for n in count(1) if not (x := folder / f"earlier/{n}").exists())
    for path in sorted(own):  # the figures go first, so that none meets other tables
        (aside / path.parent.name).mkdir(parents=True, exist_ok=True)
        path.rename(aside / path.relative_to(folder))
    files = next(iter(own.values())).get("source", {}).get("files") or ["a graph"]
    whose = files[0] + (f" and {len(files) - 1} more" if len(files) > 1 else "")
    yield f"The folder held the answer to another question, on {whose}. It is in {legible(aside)}/."


def write(
    folder: Path,
    record: Record,
    tables: Mapping[str, "pd.DataFrame"],
    draw: Callable[[], "Figure"],
    csv: bool,
) -> list[str]:
    """Write the files of an answer, and say what had to make room for them."""
    # The folder is not touched until all is ready.
    with tempfile.TemporaryDirectory() as scratch:
        ready = Path(scratch)
        _save_figure(draw, [ready / name for name in _figures(record["stage"])])
        for name, table in tables.items() if csv else ():
            _save_csv(table, ready / f"tables/{name}.csv")
        others = {path.relative_to(ready).as_posix(): _hash(path) for path in ready.glob("*/*")}
        for name, table in tables.items():
            store.write(ready / f"tables/{name}.parquet", table, record | {"other_files": others})

        names = sorted((str(path.relative_to(ready)) for path in ready.glob("*/*")), reverse=True)
        _refuse_to_replace(folder, names)
        moved = list(
            _set_aside(folder, store.record(ready / f"tables/{next(iter(tables))}.parquet"))
        )
        for path in _own_files(folder).keys() - set(answers_in(folder)):
            path.unlink()  # after the new tables, nothing would show that it is ours
        for name in names:
            remove_partials(folder / name)
            with atomic(folder / name) as partial:
                shutil.copyfile(ready / name, partial)
    return moved
