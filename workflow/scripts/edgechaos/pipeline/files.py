"""The network files that a config's `wirings` name, one by one or by the folder."""

import re
from collections.abc import Iterator
from pathlib import Path

from edgechaos.comparison.budget import Budget, Question, question_of
from edgechaos.config.load import ConfigError
from edgechaos.config.model import PAPER
from edgechaos.config.schema import Config
from edgechaos.config.wiring_file import WiringFile
from edgechaos.models import Model
from edgechaos.models.map_model import MapModel, name_of_map
from edgechaos.models.maps.prior import RANDOM, REWIRED, Prior
from edgechaos.models.rule_model import RuleModel
from edgechaos.network import Network
from edgechaos.readers import to_network
from edgechaos.readers.to_network import cause_of, doubts_about, files_in, legible


def name_of(entry: WiringFile) -> str:
    """Return the name of a wiring, which becomes a part of the names of folders."""
    return entry.name or re.sub(r"^\W|[^\w.+-]", "_", legible(Path(entry.file).stem))[:60]


def question_under(config: Config, network: Network) -> Question:
    """Return the comparison that a config asks of one of its networks."""
    asked, long_run = config.comparison, config.long_run
    model: Model = RuleModel(network) if network.rules else MapModel(network, config.dynamics)
    limits = long_run.steps, long_run.threshold, config.gamma.entries
    return question_of(
        model, Budget(asked.keep, asked.rewirings, asked.draws, *limits, config.seed)
    )


class Files:
    """The networks of a config. A file that it names must be usable, unlike one in a folder."""

    def __init__(self, config: Config) -> None:
        self._config = config
        self.wirings: dict[str, Network] = {}  # by name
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
                raise ConfigError(f"{entry.file}: {cause_of(error)}") from None

    def _free(self, wanted: str) -> str:
        name, number = wanted, 1
        while {name, name + REWIRED, name.removesuffix(REWIRED)} & self._taken:
            number += 1
            name = f"{wanted}_{number}"
        self._taken.add(name)
        return name

    def _load(self, entry: WiringFile) -> Network:
        config, drop = self._config, entry.no_input == "drop"
        graph = to_network.graph_of(entry.file, entry)
        if config.comparison.model == "rules":
            network = to_network.with_its_rules(graph, drop=drop)
        else:
            network = to_network.from_graph(graph, drop=drop, inhibition=config.model.inhibition)
        question_under(config, network).check()
        if config.comparison.multicanonical:
            config.check_memory(*self.prior_of(network).size)
        return network

    def prior_of(self, network: Network) -> Prior:
        """Return the distribution of random weights on a network's links."""
        inhibition = 0.5 if network.rules else self._config.model.inhibition
        return Prior.of_links(network.sources, network.signs, inhibition)

    def _add_folder(self, entry: WiringFile, folder: Path) -> None:
        paths, before = files_in(folder), len(self.wirings)
        for path in paths:
            own = entry.model_copy(update={"name": None, "file": str(path)})
            try:
                wiring = self._load(own)
            except (OSError, ValueError) as error:
                self.refused[legible(path)] = cause_of(error)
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
        """The name of the model under which they are compared."""
        config = self._config
        return (
            RuleModel.name if config.comparison.model == "rules" else name_of_map(config.dynamics)
        )

    def notes(self) -> Iterator[str]:
        """Say how they were read. Of a folder's files, only what is doubtful is said."""
        for name, network in self.wirings.items():
            if name not in self.in_folders:
                yield f"{name}: " + "\n  ".join(network.notes)
        yield from doubts_about({name: self.wirings[name] for name in self.in_folders})
        if self.wirings and self.model == name_of_map(PAPER):
            yield (
                f"The wirings are compared under the paper's logistic map, {self.model}. For the "
                "gene model, which `edgechaos compare` takes, write `comparison: {model: genes}`."
            )
