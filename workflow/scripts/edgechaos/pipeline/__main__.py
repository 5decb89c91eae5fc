"""Runs one job: python -m edgechaos.pipeline JSON --input … --output … --log …"""

import argparse
import gc
import json
import os
import sys
import time
import traceback
from contextlib import suppress
from importlib import import_module
from pathlib import Path
from typing import Any

# Jobs share the cores between them. This has to come before numpy is imported.
for _library in ("OPENBLAS", "OMP", "MKL", "NUMBA"):
    os.environ[f"{_library}_NUM_THREADS"] = "1"
os.environ["PYDANTIC_DISABLE_PLUGINS"] = "1"  # it would look through every installed package

_CHANGED = (
    "its inputs are not what the config gives. If a config, a network file or the code was changed "
    "during the run, start the run again"
)


class _WithoutOptionalImports:
    """Keeps pyarrow and numba from loading pandas and scipy, which doubles a job's start."""

    def find_spec(self, name: str, *_: Any, **__: Any) -> None:
        if name in ("pandas", "scipy.linalg"):
            raise ModuleNotFoundError(name)


def _read_job(argument: str) -> Any:
    """Read a job from JSON, or from @ and the path of a file that holds it."""
    if argument.startswith("@"):
        return json.loads(Path(argument[1:]).read_bytes())
    return json.loads(argument)


def _make(stage: Any, job: Any, folder_of_spares: str | None) -> None:
    from edgechaos.pipeline.spare_copies import SpareCopies

    spares = SpareCopies(Path(folder_of_spares)) if folder_of_spares else None
    if spares and spares.restore(job.outputs, job.provenance):
        job.say("resumed with the finished files of an earlier run")
        return
    stage(**job.settings).run(job)
    if spares and "SLURM_JOB_ID" in os.environ:  # another job of its group may yet fail
        for path in job.outputs:
            spares.keep(path)


def _date_back(inputs: list[Path], outputs: list[Path]) -> None:
    """Date back inputs from a node whose clock is ahead, or Snakemake would delete the outputs."""
    written = min(path.stat().st_mtime_ns for path in outputs)
    for path in inputs:
        with suppress(OSError):
            if path.stat().st_mtime_ns > written:
                os.utime(path, ns=(written, written))


def main() -> int:
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("job", type=_read_job, help="the stage's module, name and settings")
    parser.add_argument("--input", nargs="*", type=Path, default=[])
    parser.add_argument("--output", nargs="+", type=Path, required=True)
    parser.add_argument("--log", type=Path, required=True)
    options = parser.parse_args()

    gc.disable()  # imports make many objects and no garbage
    import_module(options.job["module"])
    from edgechaos.fingerprint import edits
    from edgechaos.pipeline.job import InterruptedJob, Job, kind_of
    from edgechaos.pipeline.stage import STAGES
    from edgechaos.storage.store import StoreError

    stage, settings = STAGES[options.job["stage"]], options.job["settings"]
    # Only of released code do we know what it needs.
    if not stage.uses_pandas and not edits(stage.modules()):
        sys.meta_path.insert(0, _WithoutOptionalImports())
    gc.freeze()
    gc.set_threshold(100_000)  # the stage has more imports to come
    gc.enable()
    tables = [path for path in options.input if path.suffix != ".stamp"]
    job = Job(
        stage=stage.name,
        code_hash=stage.code_hash(),
        settings=settings,
        inputs=[path for kind in stage.reads for path in tables if kind_of(path) == kind],
        outputs=options.output,
        log=options.log,
        checkpoint_seconds=options.job.get("checkpoint_seconds", 60),
    )
    try:
        if strays := [path for path in tables if path not in job.inputs]:
            raise StoreError(f"{strays[0]} is not named after any of {', '.join(stage.reads)}")
        if options.job.get("inputs") not in (None, job.provenance["inputs"]):
            raise StoreError(_CHANGED)
        _make(stage, job, options.job.get("spares"))
        job.clean_up()
        _date_back(options.input, job.outputs)
    except (InterruptedJob, KeyboardInterrupt):
        job.say("interrupted; the same command carries on")
        return 1
    except StoreError as error:
        job.say(f"failed: {error}")
        return 1
    except OSError as error:
        job.say(f"failed: {error}; mend that, and the same command carries on")
        return 1
    except Exception as error:
        job.say(traceback.format_exc().strip())
        job.say(f"failed: {type(error).__name__}: {' '.join(str(error).split())[:500]}")
        return 1
    job.say(f"done in {time.process_time():.1f} s of CPU")
    return 0


if __name__ == "__main__":
    status = main()
    sys.stderr.flush()
    os._exit(status)  # all is on disk, and tearing down LLVM takes a third of a second
