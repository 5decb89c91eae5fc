"""Tasks on several threads, under a progress bar.

The calling thread only waits. Python raises KeyboardInterrupt there, and so never in the middle
of compiled code or of the compiler, which do not survive it.
"""

import os
from collections.abc import Callable, Iterable, Iterator, Sequence
from concurrent.futures import FIRST_COMPLETED, Future, ThreadPoolExecutor, wait
from dataclasses import dataclass
from itertools import islice
from typing import Any, Protocol

from tqdm import tqdm

_REFRESH_SECONDS = 0.5
_SHARE_BAR = "{desc}: {percentage:3.0f}%|{bar}| {elapsed}, {remaining} left{postfix}"


def all_cores() -> int:
    if hasattr(os, "sched_getaffinity"):  # those that this process may use
        return len(os.sched_getaffinity(0))
    return os.cpu_count() or 1


class Overseer(Protocol):
    """For tasks that are long, unequal, and wait for each other."""

    def is_ready(self, task: Any) -> bool: ...

    def status(self, running: Iterable[Any]) -> tuple[float, str]:
        """The share of all the work that is done, and a few words on what is running."""

    def stop(self) -> None:
        """Make any task that is still running end soon."""


@dataclass(frozen=True)
class Pool:
    cores: int = 1
    show_progress: bool | None = False  # None: only on a terminal, and only while it lasts
    say: Callable[[str], None] = lambda heading: None  # is told when a group of tasks begins

    def map(
        self,
        function: Callable[[Any], Any],
        tasks: Sequence[Any],
        heading: str,
        overseer: Overseer | None = None,
    ) -> list[Any]:
        """The result of each task, in their order. The first error ends them all."""
        self.say(heading)
        results: list[Any] = [None] * len(tasks)
        waiting = dict(enumerate(tasks))
        begun: dict[Future[Any], int] = {}
        threads = ThreadPoolExecutor(self.cores)
        room = self.cores if overseer else 4 * self.cores  # short tasks must not leave one idle
        with self._bar(heading, len(tasks), counts=overseer is None) as bar:
            try:
                while waiting or begun:
                    ready = (n for n in waiting if not overseer or overseer.is_ready(tasks[n]))
                    for n in list(islice(ready, room - len(begun))):
                        begun[threads.submit(function, waiting.pop(n))] = n
                    finished, _ = wait(begun, _REFRESH_SECONDS, FIRST_COMPLETED)
                    for future in finished:
                        results[begun.pop(future)] = future.result()
                    if overseer:
                        share, words = overseer.status(tasks[n] for n in begun.values())
                        bar.n = share * len(tasks)
                        bar.set_postfix_str(words)
                    else:
                        bar.update(len(finished))
            finally:
                if overseer:
                    overseer.stop()
                # Ctrl-C does not wait for tasks that cannot be told to stop.
                threads.shutdown(wait=overseer is not None, cancel_futures=True)
        return results

    def in_turn(self, tasks: Sequence[Any], heading: str) -> Iterator[Any]:
        """For a loop over tasks that each use all the threads."""
        with self._bar(heading, len(tasks), counts=True) as bar:
            for task in tasks:
                yield task
                bar.update()

    def _bar(self, heading: str, total: int, counts: bool) -> tqdm:
        is_passing = self.show_progress is None
        return tqdm(
            desc=heading,
            total=total,
            bar_format=None if counts else _SHARE_BAR,
            disable=None if is_passing else not self.show_progress,
            leave=not is_passing,
            delay=1 if is_passing else 0,
        )
