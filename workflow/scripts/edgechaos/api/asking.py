"""What `compare` and `describe` share: from one network or many, to words and files."""

import argparse
import os
import re
import sys
from collections.abc import Callable, Iterable, Iterator, Mapping
from dataclasses import dataclass, replace
from pathlib import Path
from typing import TYPE_CHECKING, Any, ClassVar

from edgechaos import __version__
from edgechaos.api.keywords import warn
from edgechaos.api.options import Options, keywords_from
from edgechaos.api.output import Output
from edgechaos.api.subject import Subject, is_path
from edgechaos.config.model import Model
from edgechaos.config.wiring_file import Reading, files_in, legible
from edgechaos.fingerprint import digest
from edgechaos.readers.contents import checks, some
from edgechaos.storage.journal import Journal

if TYPE_CHECKING:
    import pandas as pd
    from matplotlib.figure import Figure


@dataclass
class Answer:
    tables: dict[str, "pd.DataFrame"]
    lines: list[str]  # that follow the preamble
    draw: Callable[[], "Figure"]
    notes: list[str]  # that limit it. Of many networks, not all of these are among the lines
    result: Any = None  # for the Python function, if the tables are not all


def _print(lines: Iterable[str]) -> None:
    """If the reader has gone, as `head` does, the work goes on."""
    try:
        print(*lines, sep="\n", flush=True)
    except BrokenPipeError:
        os.dup2(os.open(os.devnull, os.O_WRONLY), sys.stdout.fileno())


def _is_folder(network: Any) -> bool:
    return is_path(network) and Path(network).expanduser().is_dir()


def _cause(error: Exception) -> str:
    return legible(str(getattr(error, "strerror", None) or error))


class Asking:
    """A subclass has the question's own options, and answers it."""

    name: ClassVar[str]  # of its command
    options_type: ClassVar[type[Options]]

    def __init__(self, networks: Any, keywords: Mapping[str, Any]) -> None:
        """Raises a ValueError that names any fault. Among many, a bad file is only listed."""
        self.options: Any = self.options_type.of(keywords)
        is_one = is_path(networks) or hasattr(networks, "is_directed")
        is_listed = not is_one and isinstance(networks, Iterable) and not hasattr(networks, "shape")
        self._given = list(networks) if is_listed else [networks]
        self.is_many = is_listed or _is_folder(networks)
        self.subjects: list[Subject] = []
        self.failures: dict[str, str] = {}  # the cause, for each file
        self._paths: list[str] = []
        for number, network in enumerate(self._each_network(), 1):
            self._add(network, legible(network) if is_path(network) else f"graph {number}")
        if not self.subjects:
            causes = [f"\n  {file}: {cause}" for file, cause in self.failures.items()]
            raise ValueError("there is no network that can be used" + "".join(causes[:5]))
        self._tell_names_apart()

    def _each_network(self) -> Iterator[Any]:
        for given in self._given:
            try:
                yield from files_in(Path(given).expanduser()) if _is_folder(given) else [given]
            except (OSError, ValueError) as error:
                self.failures[legible(given)] = _cause(error)

    def _add(self, network: Any, label: str) -> None:
        try:
            path = legible(Path(network).expanduser().resolve()) if is_path(network) else None
            if path in self._paths:
                raise ValueError("it was given twice, and counts once")
            subject = Subject.of(network, self.options)
            self.check(subject)
        except (OSError, ValueError) as error:
            if self.is_many:
                self.failures[label] = _cause(error)
                return
            if isinstance(error, ValueError) and is_path(network):
                raise ValueError(f"{label}: {error}") from None
            raise
        self.subjects.append(subject)
        self._paths += [path] if path else []

    def _tell_names_apart(self) -> None:
        """By their files, and failing that by their numbers."""
        for key in ("file", "name"):
            values = [getattr(subject, key) for subject in self.subjects]
            for n, subject in enumerate(self.subjects):
                if values.count(values[n]) > 1:
                    other = subject.file if key == "name" else f"{subject.file} {n + 1}"
                    self.subjects[n] = replace(subject, **{key: other})  # type: ignore[arg-type]

    def check(self, subject: Subject) -> None:
        """Raises a ValueError if the question cannot be asked of it."""

    def notes_on(self, subject: Subject) -> list[str]:
        """How it was read."""
        return list(subject.wiring.notes)

    def introduction(self) -> list[str]:
        """What is about to be done."""
        raise NotImplementedError

    def answer(self, journal: Journal) -> Answer:
        raise NotImplementedError

    def variation(self) -> list[str]:
        """Words for the folder's name, so that other models and nulls do not overwrite it."""
        return []

    def doubts(self) -> list[str]:
        """Each once, after the networks that it is about."""
        about: dict[str, list[str]] = {}
        for subject in self.subjects:
            for note in checks(self.notes_on(subject)):
                about.setdefault(note, []).append(subject.name)
        return [f"{some(names)}: {note}" for note, names in about.items()]

    def refusals(self) -> list[str]:
        return [f"NOT USED: {file}: {cause}" for file, cause in self.failures.items()]

    def each_answered(self, answer: Callable[[Subject], Any]) -> list[Any]:
        """Among many, a network whose answer fails is listed and dropped, and the rest go on."""
        if not self.is_many:
            return [answer(self.subjects[0])]
        found, answered = [], []
        for subject in self.options.pool.in_turn(self.subjects, "networks"):
            try:
                found.append(answer(subject))
                answered.append(subject)
            except (ValueError, MemoryError) as error:
                self.failures[subject.file] = _cause(error) or "it ran out of memory"
        if not found:
            raise ValueError("\n  ".join(["no network could be answered", *self.refusals()[:5]]))
        self.subjects = answered
        return found

    def _folder(self) -> Path:
        first = self._given[0]
        name = legible(Path(first).resolve().name) if _is_folder(first) else self.subjects[0].name
        parts = [name, *([f"and_{len(self._given) - 1}_more"] if len(self._given) > 1 else [])]
        parts += [*self.subjects[0].mutation, *self.variation()]
        safe = "_".join([parts[0], *(re.sub(r"[^\w=.+-]", "_", part) for part in parts[1:])])
        return Path("results", self.name, safe.replace(os.sep, "_")[:200])

    def _record(self, lines: list[str]) -> dict[str, Any]:
        values = self.options.model_dump(mode="json", exclude={"fix"})
        own = self.options_type.model_fields.keys() - Options.model_fields.keys()
        has_map = any(subject.dynamics for subject in self.subjects)
        settings = {
            "seed": self.options.seed,
            "model": {key: values[key] for key in Model.model_fields} if has_map else "rules",
            "fix": self.subjects[0].fixed,
            "reading": {key: values[key] for key in Reading.model_fields},
            "comparison" if self.name == "compare" else "description": {x: values[x] for x in own},
        }
        source = {
            "files": self._paths,
            "networks": digest([repr(x.wild_type) for x in self.subjects]),
        }
        about = {"edgechaos": __version__, "stage": self.name, "source": source}
        return about | {"settings": settings, "summary": {"notes": lines}}

    def _answered(self, output: Output | None) -> tuple[Answer, list[str]]:
        """The answer, which is written before anything is said of it, and where it went."""
        import pandas as pd

        with output.journal() if output else Journal() as journal:
            answer, where = self.answer(journal), []
            answer.lines += self.refusals()
            if self.is_many:
                failures = pd.DataFrame(self.failures.items(), columns=["file", "cause"])
                answer.tables["failures"] = failures
            if output:
                lines = [*self.introduction(), *answer.lines]
                record = self._record(lines + [x for x in answer.notes if x not in lines])
                where = output.write(answer.tables, answer.draw, record)
            journal.discard()
        resumed = [f"{journal.resumed:,} finished tasks were taken over from an interrupted run."]
        return answer, resumed * bool(journal.resumed) + where

    def from_python(self, out: str | os.PathLike[str] | None) -> Answer:
        output = None if out is None else Output.prepared(out)
        for doubt in self.doubts():
            warn(doubt)
        answer, where = self._answered(output)
        for line in [*self.refusals(), *(x for x in where if x.startswith("The folder held"))]:
            warn(line)
        return answer

    @classmethod
    def command(cls, arguments: argparse.Namespace) -> None:
        files = arguments.file
        try:
            asking = cls(files if len(files) > 1 else files[0], keywords_from(arguments))
            output = Output.prepared(arguments.out or asking._folder())
            _print(asking.introduction())
            answer, where = asking._answered(output)
        except ValueError as error:
            print(f"edgechaos {cls.name}: {error}", file=sys.stderr)
            sys.exit(2)
        _print([*answer.lines, "", *where])
