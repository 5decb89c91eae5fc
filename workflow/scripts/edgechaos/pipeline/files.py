"""The network files that a config's `wirings` name, one by one or by the folder."""

import re
from collections.abc import Iterator
from pathlib import Path

from edgechaos.config.load import ConfigError
from edgechaos.config.model import PAPER, model_name
from edgechaos.config.schema import Config
from edgechaos.config.wiring_file import WiringFile, check_size, files_in, legible
from edgechaos.models.maps.prior import RANDOM, REWIRED
from edgechaos.network import Network
from edgechaos.readers import to_network as rules
from edgechaos.readers.contents import checks, some


def name_of(entry: WiringFile) -> str:
    """It is a part of the names of folders."""
    return entry.name or re.sub(r"^\W|[^\w.+-]", "_", legible(Path(entry.file).stem))[:60]


def _cause(error: Exception) -> str:
    return str(getattr(error, "strerror", error))


class Files:
    """A file that the config names must be usable. One in a folder is left out if it is not."""

    def __init__(self, config: Config) -> None:
        self._config = config
        self.wirings: dict[str, rules.Wiring] = {}  # by name
        self.in_folders: dict[str, str] = {}  # the file behind each name, within its folder
        self.refused: dict[str, str] = {}  # the cause, for each path
        self._taken = {RANDOM, *(entry.name for entry in config.wirings if entry.name)}
        for entry in config.wirings:
            path = Path(entry.file).expanduser()
            try:
                if path.is_dir():
                    self._add_folder(entry, path)
                else:
                    self.wirings[entry.name or self._free(name_of(entry))] = self._load(entry)
            except (OSError, ValueError) as error:
                raise ConfigError(f"{entry.file}: {_cause(error)}") from None

    def _free(self, wanted: str) -> str:
        name, number = wanted, 1
        while {name, name + REWIRED, name.removesuffix(REWIRED)} & self._taken:
            number += 1
            name = f"{wanted}_{number}"
        self._taken.add(name)
        return name

    def _load(self, entry: WiringFile) -> rules.Wiring:
        config, asked = self._config, self._config.comparison
        graph = rules.graph_of(entry)
        wiring = rules.of_model(graph, entry, config.model.inhibition, asked.model == "rules")
        check_size(wiring.sources)
        Network.of(wiring).check_null(asked.keep)
        if asked.multicanonical:
            config.check_memory(*wiring.prior.size)
        return wiring

    def _add_folder(self, entry: WiringFile, folder: Path) -> None:
        paths, before = files_in(folder), len(self.wirings)
        for path in paths:
            own = entry.model_copy(update={"name": None, "file": str(path)})
            try:
                wiring = self._load(own)
            except (OSError, ValueError) as error:
                self.refused[legible(path)] = _cause(error)
                continue
            name = self._free("_".join(filter(None, [entry.name, name_of(own)])))
            self.wirings[name], self.in_folders[name] = wiring, legible(path.name)
        if len(self.wirings) == before:
            first = legible(paths[0])
            raise ValueError(
                f"none of its files can be used. For one, {first}: {self.refused[first]}"
            )

    @property
    def model(self) -> str:
        """In words."""
        config = self._config
        return model_name(None if config.comparison.model == "rules" else config.dynamics)

    def notes(self) -> Iterator[str]:
        """How they were read. Of a folder's files, only what is doubtful is said."""
        doubts: dict[str, list[str]] = {}
        for name, wiring in self.wirings.items():
            if name not in self.in_folders:
                yield f"{name}: " + "\n  ".join(wiring.notes)
            for note in checks(wiring.notes) if name in self.in_folders else ():
                doubts.setdefault(note, []).append(name)
        yield from (f"{some(names)}: {note}" for note, names in doubts.items())
        if self.wirings and self.model == model_name(PAPER):
            yield (
                f"The wirings are compared under the paper's logistic map, {self.model}. For the "
                "gene model, which `edgechaos compare` takes, write `comparison: {model: genes}`."
            )
