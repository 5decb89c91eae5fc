"""The names under which earlier releases saved the state of a sampler."""

import numpy as np

_RENAMED = {
    "log_weights": "log_bias",
    "responses": "values",
    "exponents": "watched",
    "network.0": "member.sources",
    "network.1": "member.weights",
    "network.2": "member.starts",
}
# The fields of a sample went by their numbers. The first release had no starts.
_SAMPLE = ("members.sources", "members.weights", "values", "log_mass", "members.starts")


def with_present_names(arrays: dict[str, np.ndarray]) -> dict[str, np.ndarray]:
    found = {}
    for name, array in arrays.items():
        sample, _, number = name.partition(".")
        if name in _RENAMED or not number.isdigit():
            found[_RENAMED.get(name, name)] = array
        else:
            found[f"{sample}.{_SAMPLE[int(number)]}"] = array
            found.setdefault(f"{sample}.members.starts", np.zeros((len(array), 0)))
    return found
