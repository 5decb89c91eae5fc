"""The ways in which a block of networks can lie in vectors, and which is fastest.

Since fma(0, h, y) is exactly y, all paths give the same bits.

dense    a network in each lane, zeros included: small N, or k near N
blend    a network in each of four lanes, each with its own sources: any size, any CPU
shared   a network in each lane, all with the same sources
permute  a node in each lane, sources picked from registers: AVX-512 only
gather   a node in each lane, sources read from memory: for one network at a time
"""

from math import ceil
from typing import NamedTuple

from edgechaos.kernels.jit import cpu_features

DENSE, BLEND, SHARED, PERMUTE, GATHER = range(5)
NETWORK_A_LANE = (DENSE, BLEND, SHARED)  # the others have a node in each lane
SHARING = 8  # the shared path takes so many networks in a row to have the same links
_MOST_BLENDED = 2**13  # nodes whose places in a table fit in 16 bits


class Layout(NamedTuple):
    path: int
    N: int
    k: int
    lanes: int
    networks: int

    @property
    def vectors(self) -> int:
        """Vectors that hold the nodes of one network."""
        return self.N if self.path in NETWORK_A_LANE else ceil(self.N / self.lanes)


def layouts(
    N: int, k: int, single: bool = False, extra: int = 0, shared: bool = False
) -> list[Layout]:
    """The layouts that this CPU can run, fastest first.

    ``single`` is for one network at a time, ``extra`` the operations of a costly map, and
    ``shared`` for networks that have the same links.
    """
    wide = "avx512f" in cpu_features()
    lanes = 8 if wide else 4
    vectors = ceil(N / lanes)
    # Costs are for a step of one network, fitted to timings. Unrolling limits the sizes.
    cost = {Layout(GATHER, N, k, 4, 1): 3.6 * ceil(N / 4) * (k + 0.6)}
    if N <= _MOST_BLENDED and not single:
        cost = {Layout(BLEND, N, k, 4, 4): 0.45 * N * (k + 0.6)}
    if shared:
        cost[Layout(SHARED, N, k, SHARING, SHARING)] = 0.175 * N * (k + 1)
    if N <= 32:
        # Wide couplings soon outgrow the first-level cache.
        each = 0.36 if not wide else 0.65 if N <= 17 else 1.04
        cost[Layout(DENSE, N, k, lanes, lanes)] = each * N * (N + 2) / (1 if single else lanes)
    if wide and N <= 80 and k * vectors * vectors <= 400:
        # Several networks at once hide the latency of each one's chain of operations.
        together = 1 if single else 8 if N <= 8 else 4 if N <= 16 else 2 if N <= 48 else 1
        reaches = ceil(vectors / 2)
        cost[Layout(PERMUTE, N, k, lanes, together)] = 1.1 * vectors * (k * reaches + 1)
    for layout in cost:
        share = layout.networks if layout.path in NETWORK_A_LANE and not single else 1
        cost[layout] += 0.5 * extra * layout.vectors / share
    return sorted(cost, key=cost.__getitem__)
