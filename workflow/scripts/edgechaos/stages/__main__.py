"""Runs one job: python -m edgechaos.stages JSON --input … --output … --log …"""

import argparse
import gc
import json
import os
import sys
import time
import traceback
from importlib import import_module
from pathlib import Path
from typing import Any

# Jobs share the cores between them. This has to come before numpy is imported.
for _variable in (
    "OPENBLAS_NUM_THREADS",
    "OMP_NUM_THREADS",
    "MKL_NUM_THREADS",
    "NUMBA_NUM_THREADS",
):
    os.environ[_variable] = "1"


_SAMPLING = ("pilot", "weights", "production", "tail", "gamma", "direct", "annealing", "attractors")


class _WithoutOptionalImports:
    """pyarrow and numba load pandas and scipy if they can, which doubles a sampling job's start."""

    def find_spec(self, name: str, *_: Any, **__: Any) -> None:
        if name in ("pandas", "scipy.linalg"):
            raise ModuleNotFoundError(name)


def main() -> int:
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("job", type=json.loads, help="the stage's name and its settings")
    parser.add_argument("--input", nargs="*", type=Path, default=[])
    parser.add_argument("--output", nargs="+", type=Path, required=True)
    parser.add_argument("--log", type=Path, required=True)
    parser.add_argument("--checkpoint-seconds", type=float, default=60)
    options = parser.parse_args()

    if options.job["stage"] in _SAMPLING:
        sys.meta_path.insert(0, _WithoutOptionalImports())
    gc.disable()  # imports make many objects and no garbage
    stage = import_module(f"edgechaos.stages.{options.job['stage']}")
    gc.freeze()
    gc.enable()
    from edgechaos.stages.job import InterruptedJob, Job
    from edgechaos.store import StoreError

    job = Job(
        options.job["stage"],
        options.job["settings"],
        options.input,
        options.output,
        options.log,
        options.checkpoint_seconds,
    )
    try:
        stage.run(job)
    except (InterruptedJob, StoreError) as error:
        job.say(str(error))
        return 1
    except OSError as error:
        job.say(f"{error}; mend that, and the same command carries on")
        return 1
    except KeyboardInterrupt:
        return 1
    except Exception:
        job.say(traceback.format_exc())
        return 1
    job.clean_up()
    job.say(f"done in {time.process_time():.1f} s of CPU")
    return 0


if __name__ == "__main__":
    status = main()
    sys.stderr.flush()
    os._exit(status)  # all is on disk, and tearing down LLVM takes a third of a second
