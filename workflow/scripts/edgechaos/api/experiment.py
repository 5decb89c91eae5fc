"""An experiment on a model: its conditions, its mutation and its readouts.

The *conditions* are the held inputs and the first values, which the control shares with every
mutant. A *readout* is a node whose activity is reported.
"""

import difflib
import re
from collections.abc import Iterable, Iterator, Mapping, Sequence
from dataclasses import dataclass, replace
from typing import Any

from edgechaos.models import Model
from edgechaos.network import Network

_STATES = {"0": 0, "0.0": 0, "off": 0, "false": 0, "1": 1, "1.0": 1, "on": 1, "true": 1}
_OTHERS = {"random": None, "off": 0, "on": 1}


def _written(values: Mapping[str, int]) -> list[str]:
    return [f"{node}={state}" for node, state in values.items()]


@dataclass(frozen=True)
class Experiment:
    """It is an experiment on one network, all of whose names have been checked."""

    fix: dict[str, int]
    inputs: dict[str, int]
    initial: dict[str, int]
    others: str
    readouts: list[str]

    @property
    def mutation(self) -> list[str]:
        return _written(self.fix)

    @property
    def conditions(self) -> str:
        """They are empty if no node is held, and all start at random."""
        parts = [f"held: {', '.join(_written(self.inputs))}"] * bool(self.inputs)
        if self.initial:
            parts.append(f"start: {', '.join(_written(self.initial))}, and the rest {self.others}")
        elif self.others != "random":
            parts.append(f"start: all others {self.others}")
        return "; ".join(parts)

    def control(self, model: Model) -> Model:
        """Return the model under the conditions."""
        network = model.network.holding(self.inputs).starting(self.initial, _OTHERS[self.others])
        return replace(model, network=network)  # type: ignore[type-var]  # both are dataclasses

    def notes(self, control: Network) -> Iterator[str]:
        if self.conditions:
            yield f"Conditions, of the control too: {self.conditions}."
        if len(", ".join(self.mutation)) > 12:
            yield f"The mutant has {', '.join(self.mutation)}."
        if 0 < len(inputs := [x for x in control.inputs if x in self.fix]) < len(self.fix):
            yield (
                f"CHECK: the control does not hold the input {', '.join(inputs)}. If that is a "
                "condition and no part of the mutation, give it with `--inputs`, or `inputs=`"
            )

    def settings(self) -> dict[str, Any]:
        """Return what a record holds of it."""
        return vars(self).copy()


@dataclass(frozen=True)
class Request:
    """It is an experiment as a user gives it: in dicts, or in texts such as `TNF=1,FASL=0`."""

    fix: Any = None
    inputs: Any = None
    initial: Any = None
    others: Any = "random"
    readout: Any = None

    def on(self, nodes: Sequence[str], ignore_case: bool) -> Experiment:
        """Find its names among these nodes, or raise a ValueError that names the fault."""
        if not isinstance(self.others, str) or self.others not in _OTHERS:
            raise ValueError(f"others = {self.others}: write one of {', '.join(_OTHERS)}")
        names = _Names(nodes, ignore_case)
        fix, inputs, initial = (
            names.values(key, getattr(self, key)) for key in ("fix", "inputs", "initial")
        )
        if both := [node for node in inputs if initial.get(node, inputs[node]) != inputs[node]]:
            raise ValueError(
                f"{both[0]} is held by inputs, so initial cannot give it another value"
            )
        return Experiment(fix, inputs, initial, self.others, names.listed("readout", self.readout))


def _entries(given: Any) -> list[str]:
    if given is None:
        return []
    is_many = isinstance(given, Iterable) and not isinstance(given, str)
    return list(map(str, given)) if is_many else [str(given)]


@dataclass(frozen=True)
class _Names:
    """It reads lists of a network's nodes. A name may hold commas, as PI(3,4,5)P3 does."""

    nodes: Sequence[str]
    ignore_case: bool

    def _find(self, name: str) -> str | None:
        if name in self.nodes or not self.ignore_case:
            return name if name in self.nodes else None
        return next((node for node in self.nodes if node.casefold() == name.casefold()), None)

    def _node(self, key: str, name: str) -> str:
        if (node := self._find(name)) is not None:
            return node
        folded, wanted = {node.casefold(): node for node in self.nodes}, name.casefold()
        near = difflib.get_close_matches(wanted, folded, 3, cutoff=0.5)
        near += sorted((each for each in folded if wanted in each), key=len)[:3]
        listed = ", ".join(folded[each] for each in dict.fromkeys(near))
        hint = f"nearest names are {listed}" if near else f"names are such as {self.nodes[0]}"
        raise ValueError(f"{key}: there is no node {name!r}; the {hint}")

    def listed(self, key: str, given: Any) -> list[str]:
        found = []
        for entry in _entries(given):
            pieces = entry.split(",")
            while pieces:
                joined = [",".join(pieces[:n]).strip() for n in range(1, len(pieces) + 1)]
                count = max((n for n, x in enumerate(joined, 1) if self._find(x)), default=1)
                found.append(self._node(key, joined[count - 1]))
                pieces = pieces[count:]
        return list(dict.fromkeys(found))

    def values(self, key: str, given: Any) -> dict[str, int]:
        found: dict[str, int] = {}
        for name, value in given.items() if isinstance(given, Mapping) else self._pairs(key, given):
            node, state = self._node(key, str(name)), _STATES.get(str(value).lower())
            if state is None:
                off = "for off" if key == "initial" else "to hold it off"
                raise ValueError(f"{key} {name}={value}: write 0 {off}, or 1 for on")
            if found.setdefault(node, state) != state:
                raise ValueError(f"{key}: {node} cannot be both off and on")
        return dict(sorted(found.items()))

    def _pairs(self, key: str, given: Any) -> Iterator[tuple[str, str]]:
        if given is not None and not isinstance(given, Iterable):
            raise ValueError(f"{key} = {given}: write a dict, such as {{{self.nodes[0]!r}: 0}}")
        for entry in _entries(given):
            for text in re.findall(r".+?=[^,=]*(?:,|$)|.+", entry):
                name, equals, value = text.strip(", ").rpartition("=")
                if not equals:
                    raise ValueError(f"{key} {value}: write {value}=0 for off, or =1 for on")
                yield name.strip(), value.strip()
