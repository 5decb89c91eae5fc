"""The results of finished tasks, kept on disk so that interrupted work carries on from them."""

import json
import threading
import time
import uuid
from collections.abc import Callable
from contextlib import suppress
from pathlib import Path
from typing import Any, Self

from edgechaos.fingerprint import digest
from edgechaos.storage import store


class Journal:
    """A store of finished tasks. The end of its ``with`` saves what is new, whatever the cause.

    Its files are the ``pattern`` with a word in place of the *.
    """

    def __init__(self, pattern: Path, seconds: float = 5) -> None:
        self._pattern, self._seconds = pattern, seconds
        self._earlier: dict[str, tuple[str, Path]] = {}
        self._unsaved: dict[str, str] = {}
        self._own_files: set[Path] = set()  # that this work wrote or drew on
        self._saved_at, self._lock = time.monotonic(), threading.Lock()
        self.resumed = 0  # tasks that did not have to be done again
        for path in pattern.parent.glob(pattern.name):
            with suppress(store.StoreError):  # its tasks are done again
                for row in store.read(path).table.to_pylist():
                    self._earlier[row["task"]] = row["result"], path

    def result(self, task: Any, work: Callable[[], Any]) -> Any:
        """Do the work, unless it is done. ``task`` is all that it depends on, and both are JSON."""
        key = digest(task)
        if key in self._earlier:
            text, path = self._earlier[key]
            with self._lock:
                self._own_files.add(path)
                self.resumed += 1
            return json.loads(text)
        result = work()
        text = json.dumps(result)
        with self._lock:
            self._unsaved[key] = text
            if time.monotonic() - self._saved_at > self._seconds:
                self._save()
        return result

    def _save(self) -> None:
        if self._unsaved:
            path = self._pattern.with_name(self._pattern.name.replace("*", uuid.uuid4().hex))
            columns = {"task": list(self._unsaved), "result": list(self._unsaved.values())}
            store.write(path, columns, {"stage": "journal"})
            self._own_files.add(path)
        self._unsaved, self._saved_at = {}, time.monotonic()

    @property
    def has_files(self) -> bool:
        return bool(self._own_files)

    def discard(self) -> None:
        """Delete the files of this work, once its results are safe."""
        with self._lock:
            self._unsaved = {}
            for path in self._own_files:
                path.unlink(missing_ok=True)

    def __enter__(self) -> Self:
        return self

    def __exit__(self, *_: Any) -> None:
        with self._lock:
            self._save()
