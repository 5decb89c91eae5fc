"""The results of a run, as ``sample`` and ``load_run`` give them."""

import io
import textwrap
from collections.abc import Callable
from functools import partial
from typing import TYPE_CHECKING, Any

import numpy as np
import pandas as pd

from edgechaos.analysis import remarks
from edgechaos.api.evaluation import affordable_sensitivities, evaluate, initial_states, orbit_stack
from edgechaos.api.keywords import warn
from edgechaos.api.load_networks import networks_in
from edgechaos.api.source import Label, Model, Source, labels_in
from edgechaos.config.model import in_words, keywords_of
from edgechaos.models.maps.dynamics import Dynamics
from edgechaos.models.maps.lyapunov import exponents
from edgechaos.models.maps.networks import Networks
from edgechaos.pipeline.plan import MAKERS

if TYPE_CHECKING:
    from matplotlib.figure import Figure

_SHOWN_CASES = 12
_SCREEN_DPI = 130
_GIVEN_STATE = "given_x0"  # a column beside the stored x0

Measure = Callable[[Model, Networks], np.ndarray]


def _listed(heading: str, names: list[str]) -> str:
    return textwrap.fill(f"{heading}: {', '.join(names)}", 100, subsequent_indent="    ")


def _as_png(figure: "Figure") -> bytes:
    picture = io.BytesIO()
    figure.savefig(picture, format="png", dpi=_SCREEN_DPI)
    return picture.getvalue()


def _is_stored(networks: Any) -> bool:
    """Is this a row, or are these rows, of a table? A matrix with labelled axes is not."""
    if not isinstance(networks, pd.Series | pd.DataFrame):
        return False
    return "N" in networks.keys() and "variant" in networks.keys()  # noqa: SIM118


def _as_rows(rows: Any) -> pd.DataFrame:
    if not (_is_stored(rows) and "sources" in rows):
        raise ValueError("these are no stored networks; pass rows of a table such as run.networks")
    return pd.DataFrame([rows.to_dict()]) if isinstance(rows, pd.Series) else rows


class Results:
    """The tables, networks, figures and model of a run.

    Each table is an attribute that gives a data frame, such as ``run.stable_fraction``,
    ``run.density`` or ``run.networks``. ``run.tables`` and ``run.figures`` list what there is.
    """

    def __init__(self, source: Source) -> None:
        self._source = source
        self._frames: dict[str, pd.DataFrame] = {}

    @property
    def tables(self) -> list[str]:
        """The names of its tables, with those that are made when they are first asked for."""
        return sorted([*self._source.at_hand(), *self._source.on_request()])

    @property
    def figures(self) -> list[str]:
        """The names that ``figure`` takes."""
        return sorted(self._source.drawings())

    @property
    def model(self) -> dict[str, Any]:
        """The run's model as keywords, as in ``edgechaos.lyapunov(W, **run.model)``."""
        return keywords_of(self._only_model().dynamics)

    def model_of(self, row: pd.Series) -> dict[str, Any]:
        """The same for one row of any table, in a study that has several models."""
        if not (isinstance(row, pd.Series) and _is_stored(row)):
            raise ValueError("pass one row of a table, such as run.stable_fraction.iloc[0]")
        (label,) = labels_in(pd.DataFrame([row.to_dict()]))
        return keywords_of(self._model_for(label).dynamics)

    def matrices(self, rows: pd.Series | pd.DataFrame) -> np.ndarray:
        """W of a stored network, (N, N), or of several of one size, (count, N, N).

        ``rows`` come from a table that has networks, such as ``run.networks.iloc[0]``.
        """
        table = _as_rows(rows)
        if table.empty:
            return np.zeros((0, 0, 0))
        stack = self._by_case(table, lambda _, own: networks_in(own).matrices())
        return stack[0] if isinstance(rows, pd.Series) else stack

    def lyapunov(self, networks: Any, *, x0: Any = None, normalise: bool = False) -> Any:
        """λ under the run's model: a float for one network, and an array for several.

        ``networks`` is one or more rows of a table such as ``run.networks``. Each is followed
        under the model of its own case, and from its own initial state unless ``x0`` is given.
        It may also be matrices or a graph, as for ``edgechaos.lyapunov``.
        """
        return self._measure(_exponents, networks, x0, normalise)

    def sensitivity(self, networks: Any, *, x0: Any = None, normalise: bool = False) -> Any:
        """γ of the same, over the entries of W that the run's ``gamma.entries`` names."""
        return self._measure(_sensitivities, networks, x0, normalise)

    def orbit(self, networks: Any, *, x0: Any = None, normalise: bool = False) -> Any:
        """The orbit of the same, (steps + 1, N) for each network."""
        return self._measure(_orbits, networks, x0, normalise)

    def average(self, what: Any, where: Any = None) -> pd.DataFrame:
        """Average something over all random networks, or over those that meet a condition.

        Stored networks are a biased sample, so each counts by the share that it stands for. A
        warning says where too few of them carry the answer.

        Parameters
        ----------
        what : str or function
            A column ("lambda", "gamma", or a tail's "value"), a formula in those, or a function
            of W. The average of a condition, such as "-0.05 <= lambda < 0", is a share.
        where : str or function, optional
            A condition of the same form, such as "gamma < 0.3".

        Returns
        -------
        pandas.DataFrame
            A row for each size, with the ``value``, its ``value_err`` from the replicas, and the
            ``effective`` number of independent networks that it is worth.
        """
        from edgechaos.api.average import average

        # The tail of γ takes minutes, so it is used only once it is there.
        waiting = {"robust_networks"} - set(self._source.at_hand())
        names = [name for name in self.tables if name not in waiting]
        return average(partial(getattr, self), names, what, where)

    def figure(self, name: str) -> "Figure":
        """Draw one of ``figures``, such as "fig1_density". A notebook shows the result."""
        import matplotlib as mpl

        from edgechaos.figures.fonts import any_script

        drawings = self._source.drawings()
        if name not in drawings:
            raise ValueError(f"this run has no figure {name!r}; it has {self.figures or 'none'}")
        for kind in drawings[name].reads:
            self._warn_of_doubt(kind)
        job = self._source.drawing_job(drawings[name])
        with mpl.rc_context():
            figure = drawings[name](**job.settings).figure(job)
            with any_script(figure):
                figure.draw_without_rendering()  # ticks take their style when first drawn
        # Without pyplot, a notebook would show only the figure's size.
        figure._repr_png_ = partial(_as_png, figure)
        return figure

    def __getattr__(self, name: str) -> pd.DataFrame:
        if name.startswith("_"):
            raise AttributeError(name)
        if name not in self.tables and f"rare_{name}" in self.tables:  # it has tails alone
            name = f"rare_{name}"
        if name not in self.tables:
            hint = self._source.advice(name) if name in MAKERS else f"it has {self.tables}"
            raise AttributeError(f"this run has no table {name!r}; {hint}")
        self._warn_of_doubt(name)
        return self._frame(name)

    def __dir__(self) -> list[str]:
        # Not the tables on request: an editor that looks at each attribute would start their work.
        return [*super().__dir__(), *self._source.at_hand()]

    def __repr__(self) -> str:
        source = self._source
        lines = [source.heading]
        models = sorted(
            {in_words(model.dynamics, in_full=True) for model in source.models.values()}
        )
        if len(models) == 1:
            lines.append(f"Model: {models[0]}")
        elif models:
            lines.append(f"{len(models)} models: see model_of(row)")
        if "stable_fraction" in source.at_hand():
            lines.append(self._overview())
        if "rarity" in source.at_hand():
            rows = source.frame("rarity").to_dict("records")
            lines += [line for row in rows for line in remarks.on_rarity(row)]
        if source.doubts:
            lines.append(_listed("MAY COME FROM OTHER SETTINGS", sorted(source.doubts)))
        lists = {
            "Tables": source.summaries(),
            "Made when first asked for": source.on_request(),
            "What each job stored": sorted({*source.at_hand()} - {*source.summaries()}),
            "Figures, by figure(name)": self.figures,
        }
        lines += [_listed(heading, names) for heading, names in lists.items() if names]
        return "\n".join(lines)

    def _overview(self) -> str:
        table = self._source.frame("stable_fraction")
        labels = [name for name in Label._fields if name in ("N", "k") or table[name].nunique() > 1]
        columns = [*labels, "p_stable", "log10_p", "log10_p_err", "converged"]
        return str(
            table[columns].to_string(
                index=False, float_format="{:.3g}".format, max_rows=_SHOWN_CASES
            )
        )

    def _frame(self, name: str) -> pd.DataFrame:
        if name not in self._frames:
            self._frames[name] = self._source.frame(name)
        return self._frames[name]

    def _warn_of_doubt(self, name: str) -> None:
        if name in self._source.doubts:
            warn(f"{name} {self._source.doubts[name]}")

    def _only_model(self) -> Model:
        models = list(self._source.models.values())
        if not models:
            raise ValueError(
                "the model is not known, because the folder lacks cases/ or has no map"
            )
        if any(model.dynamics != models[0].dynamics for model in models):
            raise ValueError(
                "this run has several models; choose one by a row of any table, as in "
                "run.model_of(run.stable_fraction.iloc[0])"
            )
        return models[0]

    def _model_for(self, label: Label) -> Model:
        if not self._source.models:
            return self._only_model()
        if label not in self._source.models:
            raise ValueError(f"this run has no case with {label}")
        return self._source.models[label]

    @staticmethod
    def _by_case(
        rows: pd.DataFrame, function: Callable[[Label, pd.DataFrame], np.ndarray]
    ) -> np.ndarray:
        """Apply a function to the rows of each case. Its values keep the order of the rows."""
        places = rows.groupby(list(Label._fields), sort=False).indices
        parts = [function(Label.of(key), rows.iloc[own]) for key, own in places.items()]
        if len({part.shape[1:] for part in parts}) > 1:
            raise ValueError("these rows differ in size; choose one, as in rows[rows.N == 10]")
        return np.concatenate(parts)[np.argsort(np.concatenate(list(places.values())))]

    def _measure(self, function: Measure, networks: Any, x0: Any, normalise: bool) -> Any:
        if not _is_stored(networks):
            model = self._only_model()

            def under_the_model(dynamics: Dynamics, links: Networks) -> np.ndarray:
                return function(model._replace(dynamics=dynamics), links)

            return evaluate(under_the_model, model.dynamics, networks, x0, normalise)

        def of_one_case(label: Label, rows: pd.DataFrame) -> np.ndarray:
            model = self._model_for(label)
            if self._source.doubts:
                _check_exponents(model, rows)
            if x0 is not None:
                rows = rows.assign(x0=rows[_GIVEN_STATE])
            return function(model, networks_in(rows))

        rows = _as_rows(networks)
        if rows.empty:
            return np.zeros(0)
        if x0 is not None:
            rows = rows.assign(**{_GIVEN_STATE: _one_state_each(x0, rows)})
        values = self._by_case(rows, of_one_case)
        if isinstance(networks, pd.DataFrame):
            return values
        return values[0] if values.ndim > 1 else float(values[0])


def _one_state_each(x0: Any, rows: pd.DataFrame) -> list[np.ndarray]:
    sizes = rows["N"].unique()
    if len(sizes) > 1:
        raise ValueError("x0 needs rows of one size; choose one, as in rows[rows.N == 10]")
    states = initial_states(x0, sizes[0])
    if states.shape[:-1] not in ((), (len(rows),)):
        raise ValueError(f"x0 must be one state, or one for each row; got shape {states.shape}")
    return list(np.broadcast_to(states, (len(rows), sizes[0])))


def _check_exponents(model: Model, rows: pd.DataFrame) -> None:
    """Where a folder mixes settings, a case's files may name another model than its tables had."""
    found = _exponents(model, networks_in(rows))
    if not np.allclose(found, rows["lambda"], rtol=0, atol=1e-9, equal_nan=True):
        named = in_words(model.dynamics, in_full=True)
        raise ValueError(
            f"these networks do not give back their λ under the model ({named}), so they "
            "were stored under another model; run the pipeline again to update the tables"
        )


def _exponents(model: Model, networks: Networks) -> np.ndarray:
    return exponents(model.dynamics, networks)


def _sensitivities(model: Model, networks: Networks) -> np.ndarray:
    return affordable_sensitivities(model.dynamics, networks, model.gamma_entries == "links")


def _orbits(model: Model, networks: Networks) -> np.ndarray:
    return orbit_stack(model.dynamics, networks)
