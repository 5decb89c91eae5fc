"""What the survey measures of a real model, and of each variant of it."""

import numpy as np

from edgechaos.models.boolean import bits, disturbances
from edgechaos.models.boolean.losses import Shift
from edgechaos.models.boolean.variants import Variant, Variants, plugged

MEASURES = ("derrida", "derrida_regulated", "derrida_settled", "damage", "shift", "activity")


def measured(
    variants: Variants, real_links: np.ndarray, variant: Variant, rng: np.random.Generator
) -> np.ndarray:
    """Return the ``MEASURES``, from one block of fresh starts."""
    circuit, regulated = plugged(variants.gates(variant), variant.sources), variants.model.regulated
    settled = disturbances.settled(circuit, "sync", rng)
    flips = circuit, settled, regulated
    return np.array(
        [
            *variants.derrida(variant),
            disturbances.damage_in_block(*flips, "sync", rng, steps=(0, 1)).mean(),
            disturbances.damage_in_block(*flips, "sync", rng).mean(),
            Shift(variants, real_links, rng)(variant),
            bits.unpack(settled)[:, regulated].mean(),
        ]
    )
