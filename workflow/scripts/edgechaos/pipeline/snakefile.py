"""Answers what the rules ask: each job's files, settings and resources, and whether it is stale.

workflow/rules/common.smk is the only caller. Nothing here imports Snakemake.
"""

import json
import os
import re
import sys
from collections.abc import Iterator, Mapping, Sequence
from contextlib import contextmanager
from pathlib import Path
from typing import Any

from edgechaos.config.load import ConfigError
from edgechaos.config.schema import STUDIES
from edgechaos.fingerprint import digest
from edgechaos.pipeline import session, slurm
from edgechaos.pipeline.cases import Run
from edgechaos.pipeline.estimate import first_look
from edgechaos.pipeline.forecast import Forecast
from edgechaos.pipeline.freshness import Fault, first_fault
from edgechaos.pipeline.invocation import Invocation
from edgechaos.pipeline.job import kind_of
from edgechaos.pipeline.plan import HOME, Plan, PlannedJob, in_order, makers_of, planned, targets
from edgechaos.pipeline.progress import Progress, say
from edgechaos.pipeline.spare_copies import SpareCopies
from edgechaos.pipeline.stage import STAGES
from edgechaos.pipeline.timestamps import OWN_FOLDER, Timestamps, stamp_of
from edgechaos.pipeline.watchdog import Watchdog
from edgechaos.storage.atomic import atomic

Wildcards = Mapping[str, str]

_STARTED_BY = OWN_FOLDER / "started_by"  # profiles/one_node.sbatch reads it
_LONGEST_ARGUMENT = 50_000  # Linux allows 128 kB, and the links of a large network take more
_CUT_OFF = (
    "A submission was refused or cut off. `--logger edgechaos` shows the reason, and any output is "
    "in .snakemake/slurm_logs/."
)


@contextmanager
def _plain_errors(heading: str = "Error in the config") -> Iterator[None]:
    """Show a fault as a message, and exit. Snakemake would wrap it in a traceback."""
    try:
        yield
    except ConfigError as error:
        error.show(heading)
        os._exit(2)
    except OSError as error:
        say([f"Stopped: {error}"])
        os._exit(1)


def _replica(wildcards: Wildcards) -> int | None:
    replica = wildcards.get("replica")
    return None if replica is None else int(replica)


class Pipeline:
    """Serves one start of Snakemake. A module's config goes on top of the shipped one alone."""

    def __init__(self, config: Mapping[str, Any], here: Path, main_folder: str) -> None:
        """Take the folders of our Snakefile and of the main one, which differ for a module."""
        self._is_module = is_module = here.resolve() != Path(main_folder).resolve()
        self._invocation = invocation = Invocation(sys.argv[1:], Path(main_folder))
        with _plain_errors():
            if is_module:
                self._plan = Plan([], config, HOME)
            else:
                self._plan = Plan(*invocation.config_layers(config))
        self._cluster = None
        if invocation.submits_to_slurm:
            self._cluster = slurm.Cluster.of(invocation)
            slurm.set_variables()
        self._base = Path()  # a module's prefix
        self._timestamps: Timestamps | None = None
        self._faults: dict[PlannedJob, Fault | None] = {}  # of each job that Snakemake asked about
        self._watched: dict[PlannedJob, set[Path]] = {}  # the files that its stamp stands for
        self._said: set[str | Run] = set()
        self._progress: Progress | None = None
        self._watchdog: Watchdog | None = None
        session.wait_for_no_timer_at_exit()

    @property
    def run_names(self) -> str:
        """This pattern matches our runs. A module leaves other folders of results/ to others."""
        if not self._is_module:
            return "[^/]+"
        name, studies = re.escape(self._plan.active.config.name), "|".join(STUDIES)
        return f"{name}|(?:{name}_)?(?:{studies})"

    def _job(self, stage: str, wildcards: Wildcards) -> PlannedJob:
        run = self._plan.run(wildcards["run"])
        return planned(STAGES[stage], run, wildcards.get("case"), _replica(wildcards))

    # Files

    def targets(self, study: str | None = None) -> list[str]:
        with _plain_errors():
            run = self._plan.study(study) if study else self._plan.active
            return [path for job in targets(run) for path in job.outputs.values()]

    def paths(self, pattern: str, wildcards: Wildcards, chosen_by: str | None) -> list[str]:
        kind = kind_of(Path(pattern.format(run="", case="case", replica=0)))
        with _plain_errors():
            if chosen_by:
                makers = self._job(chosen_by, wildcards).inputs[kind]
            else:
                run = self._plan.run(wildcards["run"])
                makers = makers_of(kind, run, wildcards.get("case"), _replica(wildcards))
        return [job.path(pattern) for job in makers]

    def stamp(
        self, stage: str, wildcards: Wildcards, outputs: Sequence[str], logs: Sequence[str]
    ) -> str:
        """Check a job's stored files, and return its stamp, which is newer than any stale one.

        ``outputs`` and ``logs`` are those of the rule's last use. Its own files are checked too.
        """
        with _plain_errors():
            job = self._job(stage, wildcards)
            if self._timestamps is None:
                folder = f"results/{wildcards['run']}/"
                prefixes = (path.rpartition(folder)[0] for path in (*logs, *outputs))
                self._base = Path(next(filter(None, prefixes), ""))
                self._timestamps = Timestamps(self._base)
            self._timestamps.put_in_order(job)
            uses = dict.fromkeys([tuple(map(Path, outputs)), tuple(self._outputs(job))])
            faults = {use: first_fault(job, use) for use in uses}
            if job.run not in self._said:
                self._say_once(job.run, job.run.notes)
        self._watched[job] = {path for use in uses for path in use}
        self._faults[job] = next(filter(None, faults.values()), None)
        stale = [path for use, fault in faults.items() if fault for path in use]
        with _plain_errors("Stopped, with nothing changed"):
            for fault in filter(None, faults.values()):
                self._refuse_or_announce(fault)
            # Now, since a workflow that loads this one as a module need not call `start`.
            if not job.stage.target and not self._invocation.is_dry_run:
                for path in stale:
                    self._spares(job.run).keep(path)
            current = [path for path in self._watched[job] if path not in stale]
            any_missing = any(not any(map(Path.exists, use)) for use in uses)
            self._timestamps.date_stamp(job, stale, current, any_missing)
        return str(stamp_of(job))

    def _refuse_or_announce(self, fault: Fault) -> None:
        cause = f"{fault.path} is not current: {fault.why}."
        if fault.what == "format":
            raise ConfigError(f"{cause} Or choose another name, or delete that file")
        if self._invocation.makes_a_report:
            raise ConfigError(f"{cause} Restore the config, or first run without --report")
        if fault.what != "inputs":  # those follow from another cause, which says more
            self._say_once(fault.why, [f"Out of date: {fault.why}, as in {fault.path}"])

    def _say_once(self, topic: str | Run, lines: list[str]) -> None:
        if topic not in self._said:
            self._said.add(topic)
            say(lines)

    # Settings and resources

    def description(
        self, stage: str, wildcards: Wildcards, inputs: Sequence[str], outputs: Sequence[str]
    ) -> str:
        """Return the first argument of ``python -m edgechaos.pipeline``."""
        job, read = self._job(stage, wildcards), set(map(Path, inputs))
        stamp = self._base / stamp_of(job)
        is_watched = stamp in read and set(map(Path, outputs)) <= self._watched[job]
        if not is_watched and not self._invocation.follows_params:
            raise ConfigError(
                f"{outputs[0]} would not follow the config: it comes from a use of the rule "
                f"{stage} that replaces its input, or that moves its output and is not its last "
                "use. Remove that use, or add `params` to Snakemake's rerun-triggers"
            )
        own = {Path(self._base, path) for kind in job.stage.reads for path in job.input_paths(kind)}
        is_overridden = own != read - {stamp}
        text = json.dumps(
            {
                "module": job.stage.__module__,
                "stage": stage,
                "settings": job.settings,
                "code": job.stage.code_hash(),  # for Snakemake's own trigger on params
                "inputs": None if is_overridden else job.record["inputs"],
                "spares": None if job.stage.target else str(self._spares(job.run).folder),
                "checkpoint_seconds": self._plan.active.config.checkpoint_seconds,
            }
        )
        if len(text) <= _LONGEST_ARGUMENT:
            return text
        path = OWN_FOLDER / f"{digest(text)}.json"
        with atomic(path) as partial:
            partial.write_text(text, encoding="utf-8")
        return f"@{path}"

    def _spares(self, run: Run) -> SpareCopies:
        return SpareCopies(self._base / "results" / run.config.name / "spares")

    def minutes(self, stage: str, wildcards: Wildcards, attempt: int) -> int:
        minutes = self._cluster.minutes if self._cluster else slurm.minutes_alone
        with _plain_errors():
            return minutes(self._job(stage, wildcards), attempt)

    def megabytes(self, stage: str, wildcards: Wildcards, attempt: int) -> int:
        megabytes = self._cluster.megabytes if self._cluster else slurm.megabytes_alone
        with _plain_errors():
            return megabytes(self._job(stage, wildcards), attempt)

    @property
    def site_resources(self) -> dict[str, str | None]:
        return self._cluster.not_to_be_added if self._cluster else {}

    # Before the first job, and after the last

    def _outputs(self, job: PlannedJob) -> list[Path]:
        return [self._base / path for path in job.outputs.values()]

    def _waiting(self) -> list[PlannedJob]:
        """Return the jobs that are stale or missing, and those that follow them."""
        waiting: dict[PlannedJob, None] = {}
        for job in in_order(self._faults, set()):
            is_missing = not all(map(Path.exists, self._outputs(job)))
            if self._faults.get(job) or is_missing or not waiting.keys().isdisjoint(job.makers):
                waiting[job] = None
        return list(waiting)

    def start(self) -> None:
        """Prepare the run. Snakemake has locked the folder, and has deleted nothing yet."""
        OWN_FOLDER.mkdir(parents=True, exist_ok=True)
        _STARTED_BY.write_text(os.environ.get("EDGECHAOS_LOCK_OWNER", "") + "\n")
        waiting = self._waiting()
        sampling = [job for job in waiting if not job.stage.target]
        if self._cluster:
            say(self._cluster.check(sampling) if sampling else ())
            self._watchdog = Watchdog(self._cluster, self._invocation)
        say(session.opening_words(waiting, self._base))
        session.warm_up(waiting)
        say(first_look(job.case for job in waiting if job.case and job.stage.name == "pilot"))
        forecast = Forecast(self._faults.keys() - set(waiting), waiting)
        logs = {job: self._base / job.log for job in waiting}
        self._progress = Progress(forecast, logs, self._watchdog.look if self._watchdog else tuple)
        self._progress.start()

    def finish(self, succeeded: bool) -> None:
        _STARTED_BY.unlink(missing_ok=True)
        if self._progress:
            self._progress.stop()
        if succeeded:
            self._close()
            return
        causes = list(self._progress.failures.values()) if self._progress else []
        if self._watchdog and self._watchdog.verdict:
            causes.append(self._watchdog.verdict)
        if self._cluster and not causes:
            causes.append(self._cluster.refusal_now() or _CUT_OFF)
        say(causes)

    def _close(self) -> None:
        for run in dict.fromkeys(job.run for job in self._faults):
            session.remove_orphans(run, self._base)
            say(session.closing_words(run, self._base))
            spares = self._spares(run)
            if spares.folder.exists():
                spares.discard(path for job in self._faults for path in self._outputs(job))
            if spares.folder.exists():
                say([f"Replaced samples stay in {spares.folder}/ until you delete it."])
