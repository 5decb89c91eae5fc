"""What the ensembles of one model cost. Times are nominal, so every machine makes one choice."""

from dataclasses import dataclass

from edgechaos.models.boolean import WIDEST_TABLE
from edgechaos.network import Network

CHAINS = 6  # from each side
DESCENT = 5000  # evaluations that splitting usually takes to find one robust network


@dataclass(frozen=True)
class Effort:
    network: Network
    sweeps: int  # of each chain, in moves for each node
    max_minutes: float

    @property
    def _ensemble_minutes(self) -> float:
        inputs = list(map(len, self.network.sources))
        entries = sum(2**k for k in inputs if k <= WIDEST_TABLE)
        evaluations = CHAINS * (DESCENT + 2 * self.sweeps * len(inputs))
        return evaluations * (6e-6 * sum(inputs) + 3e-7 * entries) / 60

    @property
    def is_affordable(self) -> bool:
        return 2 * self._ensemble_minutes <= self.max_minutes

    @property
    def has_second_threshold(self) -> bool:
        """Only the cheaper models get it, which are enough to show whether it matters."""
        return 8 * self._ensemble_minutes <= self.max_minutes

    @property
    def seconds(self) -> float:
        """Guess the time of the job. With under two links a node, few priors are chaotic."""
        links = self.network.links
        is_sampled = self.is_affordable and len(links) > 2 * links.nodes
        return is_sampled * 60 * (2 + self.has_second_threshold) * self._ensemble_minutes
