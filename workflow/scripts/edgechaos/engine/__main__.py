"""Runs one job: python -m edgechaos.engine JSON --input … --output … --log …"""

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
for _library in ("OPENBLAS", "OMP", "MKL", "NUMBA"):
    os.environ[f"{_library}_NUM_THREADS"] = "1"
os.environ["PYDANTIC_DISABLE_PLUGINS"] = "1"  # it would look through every installed package


class _WithoutOptionalImports:
    """pyarrow and numba load pandas and scipy if they can, which doubles a sampling job's start."""

    def find_spec(self, name: str, *_: Any, **__: Any) -> None:
        if name in ("pandas", "scipy.linalg"):
            raise ModuleNotFoundError(name)


def _read_job(argument: str) -> Any:
    """JSON, or @ and the path of a file that holds it."""
    if argument.startswith("@"):
        return json.loads(Path(argument[1:]).read_bytes())
    return json.loads(argument)


def main() -> int:
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("job", type=_read_job, help="the stage's module, name and settings")
    parser.add_argument("--input", nargs="*", type=Path, default=[])
    parser.add_argument("--output", nargs="+", type=Path, required=True)
    parser.add_argument("--log", type=Path, required=True)
    parser.add_argument("--checkpoint-seconds", type=float, default=60)
    parser.add_argument("--keep-spares", action="store_true", help="of the outputs: see spares.py")
    options = parser.parse_args()

    gc.disable()  # imports make many objects and no garbage
    import_module(options.job["module"])
    from edgechaos.engine import spares
    from edgechaos.engine.job import InterruptedJob, Job
    from edgechaos.engine.stage import STAGES
    from edgechaos.store import StoreError

    stage, settings = STAGES[options.job["stage"]], options.job["settings"]
    if not stage.uses_pandas:
        sys.meta_path.insert(0, _WithoutOptionalImports())
    gc.freeze()
    gc.set_threshold(100_000)  # the stage has more imports to come
    gc.enable()
    job = Job(
        stage=stage.name,
        code_hash=stage.code_hash(),
        settings=settings,
        inputs=options.input,
        outputs=options.output,
        log=options.log,
        checkpoint_seconds=options.checkpoint_seconds,
    )
    try:
        if spares.restore(job.outputs, job.provenance):
            job.say("resumed with the finished files of an earlier submission")
        else:
            stage(**settings).run(job)
            if options.keep_spares:
                spares.keep(job.outputs)
    except (InterruptedJob, StoreError) as error:
        job.say(str(error))
        return 1
    except OSError as error:
        job.say(f"{error}; mend that, and the same command carries on")
        return 1
    except KeyboardInterrupt:
        job.say("interrupted; the same command carries on")
        return 1
    except Exception:
        job.say(traceback.format_exc().strip())
        return 1
    job.clean_up()
    job.say(f"done in {time.process_time():.1f} s of CPU")
    return 0


if __name__ == "__main__":
    status = main()
    sys.stderr.flush()
    os._exit(status)  # all is on disk, and tearing down LLVM takes a third of a second
