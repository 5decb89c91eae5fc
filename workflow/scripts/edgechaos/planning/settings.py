"""What each stage is told. A job sees nothing else, so only these keys can make it rerun."""

from typing import Any

from edgechaos.planning.cases import Case, Run

_EFFORT = {"population", "accepted_moves", "max_moves", "max_evaluations"}
_FIGURE_OPTIONS = {"density": ["series"], "scaling": ["series"], "joint_density": ["small"]}


def for_case(stage: str, case: Case) -> dict[str, Any]:
    """The settings of a stage that works on one case."""
    c = case.config
    window, flat = c.window_of(case.N, case.k), c.production.histogram == "flat"
    walk = {"tuned_moves": c.moves == "tuned"}
    design = {**walk, "bin_width": c.bin_width, "flat": flat, "window": window if flat else None}
    pilot = {**design, "effort": c.weights.model_dump(include=_EFFORT), "method": c.weights.method}
    if c.weights.method == "wang_landau":
        pilot |= {
            "window": window,
            **c.weights.model_dump(include={"walkers", "flatness", "final_ln_f"}),
        }
    own: dict[str, dict[str, Any]] = {
        "pilot": pilot,
        "weights": {
            **design,
            "histogram": c.production.histogram,
            **c.weights.model_dump(include={"refinement", "walkers", "flatness", "pooled"}),
            "extrapolated_from": [[other.N, other.k] for other in case.smaller],
        },
        "production": {"budget": c.production.model_dump(exclude={"histogram"})},
        "tail": {
            **walk,
            "effort": c.tail.model_dump(include=_EFFORT),
            "window": window,
            "bin_width": c.bin_width,
        },
        "direct": c.direct.model_dump(),
        "gamma": {"entries": c.gamma.entries, "horizons": c.study == "none"},
        "attractors": {},
        "diagnostics": {
            "window": window,
            "convergence": c.convergence.model_dump(),
            "style": c.figures.model_dump(),
        },
        "annealing": c.annealing.model_dump(exclude={"sizes", "runs"}),
    }
    own["repeat"] = {
        "stages": {
            name: own[name] for name in ("pilot", "weights", "production", *["tail"] * c.has_tail)
        },
        "replicas": c.replicas,
        "pooled": c.weights.pooled,
        "window": window,
        "convergence": c.convergence.model_dump(),
    }
    dynamics = c.model.model_dump() | c.orbit.model_dump()
    return {"case": case.labels, "seed": c.seed, "dynamics": dynamics, **own[stage]}


def for_run(stage: str, run: Run, figure: str | None = None) -> dict[str, Any]:
    """The settings of a stage that summarises a run."""
    c = run.config
    own: dict[str, Any] = {}
    match stage:
        case "reweight":
            windows = [[N, k, c.window_of(N, k)] for N, k in run.sizes]
            own = {"windows": windows, "convergence": c.convergence.model_dump()}
        case "scaling" | "large":
            own = {"series": c.series}
        case "joint" | "topology" | "parameters" | "protocol":
            own = {"small": c.gamma.small}
        case "uniform":
            own = {"dynamics": c.model.model_dump() | c.orbit.model_dump()}
        case "claims":
            own = {"series": c.series, "small": c.gamma.small}
        case "calibration":
            own = {"references": [each.model_dump() for each in c.calibration.references]}
        case "draw":
            known = {"series": c.series, "small": c.gamma.small}
            options = {name: known[name] for name in _FIGURE_OPTIONS.get(str(figure), ())}
            own = {"figure": figure, "style": c.figures.model_dump(), "options": options}
    return {"seed": c.seed, **own}
