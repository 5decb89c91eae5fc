"""Runs the real sampling stages of one case in this process."""

import pandas as pd

from edgechaos.config.load import validate
from edgechaos.planning.cases import Case
from edgechaos.planning.settings import for_case
from edgechaos.stages import repeat
from edgechaos.stages.job import Job


def sample(folder, N, k, window=None, **keys):
    """The case's row of stable_fraction, and its density table."""
    windows = [{"N": N, "k": k, "window": window}] if window else []
    case = Case(N, k, "base", validate({"sizes": [{"N": N, "k": k}], "windows": windows, **keys}))
    outputs = [folder / kind / "0.parquet" for kind in ("repeat", "repeat_density")]
    repeat.run(
        Job("repeat", {**for_case("repeat", case), "replica": 0}, [], outputs, folder / "log")
    )
    return pd.read_parquet(outputs[0]).iloc[0], pd.read_parquet(outputs[1])
