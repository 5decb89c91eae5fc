"""Guards results that were copied here, or whose .snakemake folder was deleted.

Snakemake notices changed settings only through its own records. Without them it takes any
existing file as current, so the files' own provenance is checked against the config instead.
"""

from collections.abc import Iterable
from pathlib import Path

from edgechaos.config.load import ConfigError
from edgechaos.fingerprint import code_hash, digest
from edgechaos.planning import settings
from edgechaos.planning.cases import Run
from edgechaos.planning.plan import cases_of

_MADE_HERE = Path(".snakemake", "edgechaos")


def note_new_runs(names: Iterable[str]) -> None:
    for name in names:
        if not any(Path("results", name).glob("**/*.parquet")):
            _MADE_HERE.mkdir(parents=True, exist_ok=True)
            (_MADE_HERE / name).touch()


def _is_stale(run: Run, path: Path, case_name: str | None) -> bool:
    from edgechaos import store

    try:
        record = store.read(path, columns=[]).provenance
    except store.StoreError:
        return False  # the job that reads it will say what is wrong
    stage, stored = record["stage"], record["settings"]
    stored.pop("replica", None)
    if case_name is None:
        expected = settings.for_run(stage, run)
    elif case := cases_of(run, stage).get(case_name):
        expected = settings.for_case(stage, case)
    else:
        return False
    return digest(stored) != digest(expected) or record["code_hash"] != code_hash(
        f"edgechaos.stages.{stage}"
    )


def check_adopted(run: Run) -> None:
    root = Path("results", run.config.name)
    if (_MADE_HERE / run.config.name).exists():
        return
    for path in sorted(root.glob("**/*.parquet")):
        folder, *rest = path.relative_to(root).parts
        if folder not in ("cases", "tables") or any(part.startswith(".") for part in rest):
            continue
        if _is_stale(run, path, rest[0] if folder == "cases" else None):
            mend = "pass --forceall" if folder == "cases" else f"delete {path.parent}/"
            raise ConfigError(
                f"{path} was made with other settings or code, and .snakemake/ has no record of "
                f"it; restore the config, choose another name, or {mend} to make it again"
            )
