"""Which keys of the config reach each stage's settings, found by changing them one at a time."""

from collections import defaultdict
from operator import attrgetter

from miniature import MINIATURE, ROOT, STUDIES

from edgechaos.config.load import key_paths, merged, validate
from edgechaos.pipeline.plan import STAGES, jobs_of, make_run

WINDOW = {"N": 4, "k": 2, "window": [-0.2, 0.4]}
WIRING = {"name": "circuit", "file": str(ROOT / "config/circuit.csv")}
FLAT = {"histogram": "flat"}
# Some keys have an effect only beside others. Each base lists the keys that are changed in it.
BASES = [
    ({"sizes": [{"k": 2, "N": [4, 5, 6]}], "weights": {"extrapolate": True}}, ""),
    ({"windows": [WINDOW], "weights": {"method": "wang_landau"}, "production": FLAT}, "w"),
    (
        {"sizes": [], "wirings": [WIRING], "comparison": {"multicanonical": True}},
        ("seed", "model.a", "orbit.steps", "wirings", "comparison", "long_run", "gamma"),
    ),
    (
        {**STUDIES["models"], "sizes": MINIATURE["sizes"]},
        ("seed", "orbit.steps", "production.s", "long_run", "gamma", "variants", "direct_v"),
    ),
    (
        {**STUDIES["survey"], "wirings": [str(ROOT / "config/faure.bnet")]},
        ("seed", "orbit.steps", "comparison.r", "long_run", "gamma.e", "survey"),
    ),
]
# For the keys that are not numbers, or have none by default
OTHER_VALUES = {
    "model.map": "1 - a*abs(x)",
    "orbit.initial_state": "random",
    "sizes": [{"k": 3, "N": [7]}],
    "wirings": [{**WIRING, "name": "other"}],
    "comparison.keep": "in_degrees",
    "windows": [{**WINDOW, "window": [-0.1, 0.3]}],
    "bin_width": 0.02,
    "moves": "paper",
    "weights.method": "wang_landau",
    "weights.extrapolate": False,
    "production.histogram": "flat",
    "effort": [{"N": 4, "k": 2, "production": 2, "tail": 2, "sloped": True}],
    "shares.networks": 77,
    "shares.max_evaluations": 7777,
    "gamma.entries": "links",
    "annealing.entries": "links",
    "calibration.references": [{"N": 4, "k": 2, "p_stable": 0.07, "error": 0.01}],
    "calibration.direct": [{"N": 4, "k": 2, "draws": 5}],
    "variants": [{"label": "cubic", "model": {"map": "a*x*(1 - x*x)"}}],
    "direct_variants": [
        {**STUDIES["models"]["direct_variants"][0], "sizes": [{"k": 6, "N": [12, 16], "draws": 9}]}
    ],
}


def _changes(config):
    for key in key_paths():
        try:
            value = attrgetter(key)(config)
        except AttributeError:  # a key of a list's entries
            continue
        if key in OTHER_VALUES:
            yield key, OTHER_VALUES[key]
        elif type(value) in (int, float):
            yield key, value + 1 if type(value) is int else 0.9 * value


def _settings(keys):
    """Of each stage's jobs, by case and replica. Where a job is, is no setting of it."""
    run = make_run(validate(keys))
    stages = {name: stage for name, stage in STAGES.items() if run.sampled or name in run.stages}
    return {
        name: {(job.case_name, job.replica): job.settings for job in jobs_of(stage, run)}
        for name, stage in stages.items()
    }


def _differ(key, before, after):
    if key.startswith("model."):  # which renames the cases
        return any(
            one != other for one, other in zip(before.values(), after.values(), strict=False)
        )
    return any(before[job] != after[job] for job in before.keys() & after.keys())


def by_stage():
    found = defaultdict(set)
    for changes, beginnings in BASES:
        base = merged(MINIATURE, changes)
        before = _settings(base)
        for key, value in _changes(validate(base)):
            section, _, inner = key.partition(".")
            is_absent = key in ("wirings", "variants", "direct_variants") and key not in base
            if is_absent or not key.startswith(beginnings):
                continue
            after = _settings(merged(base, {section: {inner: value} if inner else value}))
            for stage in before:
                if _differ(key, before[stage], after[stage]):
                    found[stage].add(key)
    return found
