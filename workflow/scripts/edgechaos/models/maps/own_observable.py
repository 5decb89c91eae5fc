"""A user's function of W as an observable, with the checks that keep a mistake in it visible."""

import numbers
from collections.abc import Callable
from dataclasses import dataclass
from typing import Any

import numpy as np

from edgechaos.models.maps.networks import Networks

_STACK_BYTES = 2**26  # of the matrices that exist at once
_NOISY = (
    "the observable gave {0!r} and then {1!r} for one network, so the walk would select lucky "
    "noise. Fix its random numbers, independently of W: begin it with "
    "`rng = np.random.default_rng(0)`, or draw them once outside it. All networks must share them"
)


class ObservableError(ValueError):
    """A user's function failed. ``W`` is the network that it was given."""

    def __init__(self, message: str, W: np.ndarray) -> None:
        super().__init__(message, W)
        self.W = W

    def __str__(self) -> str:
        return str(self.args[0])


def _numbers(result: Any, count: int) -> np.ndarray | None:
    """Return what the function gave as so many floats, or None if it is something else."""
    try:
        array = np.asarray(result)
    except ValueError:  # its parts differ in length
        return None
    is_real = array.dtype.kind in "biuf" or all(isinstance(x, numbers.Real) for x in array.flat)
    has_shape = array.size == count and max(array.shape, default=1) == count
    return array.astype(float).reshape(count) if is_real and has_shape else None


def _described(result: Any) -> str:
    shape = getattr(result, "shape", ())
    return f"an array of shape {shape}" if shape else f"{result!r:.60}"


@dataclass(frozen=True)
class OwnObservable:
    """The function takes one W, or a stack if ``vectorise``. Each call gets matrices of its own."""

    function: Callable[[np.ndarray], Any]
    vectorise: bool = False

    def __call__(self, networks: Networks) -> np.ndarray:
        count, N, _ = networks.sources.shape
        values, at_once = np.empty(count), max(1, _STACK_BYTES // (8 * N * N))
        for first in range(0, count, at_once):
            part = networks.take(slice(first, first + at_once))
            measure = self._of_stack if self.vectorise else self._of_each
            values[first : first + at_once] = measure(part)
        return values

    def _of_each(self, networks: Networks) -> np.ndarray:
        values = np.empty(len(networks.sources))
        for n, W in enumerate(networks.matrices()):
            try:
                result = self.function(W)
            except (Exception, SystemExit) as error:
                raise _failure(error, networks.matrices()[n]) from error
            if isinstance(result, float):
                values[n] = result
            elif (number := _numbers(result, 1)) is not None:
                (values[n],) = number
            else:
                why = f"the observable must return one number, but gave {_described(result)}"
                raise ObservableError(why, networks.matrices()[n])
        return values

    def _of_stack(self, networks: Networks) -> np.ndarray:
        count = len(networks.sources)
        try:
            result = self.function(networks.matrices())
        except (Exception, SystemExit) as error:
            if count == 1:
                raise _failure(error, networks.matrices()[0]) from error
            failure = error
        else:
            if (values := _numbers(result, count)) is not None:
                return values
            why = (
                f"with vectorise, the observable must return a number for each of a stack of "
                f"{count} networks, but gave {_described(result)}"
            )
            raise ObservableError(why, networks.matrices())
        for n in range(count):  # to find the one at fault
            self._of_stack(networks.take(slice(n, n + 1)))
        raise _failure(failure, networks.matrices()) from failure

    def require_same(self, networks: Networks, values: np.ndarray) -> None:
        """Raise unless these networks, in the opposite order, give these values again."""
        again = self(networks.take(np.arange(len(values))[::-1]))[::-1]
        size = np.abs(values[np.isfinite(values)]).max(initial=0)
        same = np.isclose(again, values, rtol=1e-9, atol=1e-12 * size, equal_nan=True)
        for n in np.flatnonzero(~same):
            why = _NOISY.format(float(values[n]), float(again[n]))
            if self.vectorise:
                why += ", wherever they stand in the stack"
            raise ObservableError(why, networks.matrices()[n])


def _failure(error: BaseException, W: np.ndarray) -> ObservableError:
    return ObservableError(f"the observable raised {type(error).__name__}: {error}", W)
