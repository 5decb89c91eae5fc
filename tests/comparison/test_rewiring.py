"""The null models, against complete lists of their members."""

from collections import Counter
from functools import partial
from itertools import combinations, permutations, product

import numpy as np
import pytest
from scipy import stats

from edgechaos.comparison.rewiring import keeping_degrees, keeping_in_degrees, keeping_wiring
from edgechaos.network import Links


def links_of(N, triples):
    rows = [sorted((j, sign) for j, i, sign in triples if i == node) for node in range(N)]
    return Links.of(*([[link[n] for link in row] for row in rows] for n in (0, 1)))


def triples_of(links):
    real = (column[links.real].tolist() for column in (links.sources, links.targets, links.signs))
    return frozenset(zip(*real, strict=True))


def with_the_same_degrees(triples):
    """Every way to deal the targets out again."""
    loops = [link for link in triples if link[0] == link[1]]
    sources, targets, signs = zip(*(link for link in triples if link not in loops), strict=True)
    members = set()
    for dealt in set(permutations(targets)):
        pairs = set(zip(sources, dealt, strict=True))
        if len(pairs) == len(sources) and all(j != i for j, i in pairs):
            members.add(frozenset([*zip(sources, dealt, signs, strict=True), *loops]))
    return members


def assert_uniform(rewire, links, members, rng):
    counts = Counter(triples_of(rewire(links, rng)) for _ in range(max(400, 30 * len(members))))
    assert set(counts) == members
    assert stats.chisquare(list(counts.values())).pvalue > 0.001


WIRINGS = {
    "a triangle, which no swap reverses": (3, [(0, 1, 1), (1, 2, -1), (2, 0, 1)]),
    "a triangle under a hub": (
        4,
        [(0, 1, 1), (1, 2, 1), (2, 0, 1), (3, 0, 1), (3, 1, -1), (3, 2, 0)],
    ),
    "unequal degrees, a self-loop and a node with no input": (
        5,
        [(0, 1, 1), (0, 2, -1), (1, 2, 1), (2, 3, 1), (2, 0, 1), (3, 0, -1), (4, 1, 0), (3, 3, -1)],
    ),
    "a ring": (5, [(n, (n + 1) % 5, 1) for n in range(5)]),
    "a complete graph, where only signs can move": (
        3,
        [(0, 1, 1), (0, 2, -1), (1, 0, 1), (1, 2, -1), (2, 0, 1), (2, 1, 1)],
    ),
}


@pytest.mark.parametrize("name", WIRINGS)
def test_rewirings_that_keep_both_degrees_are_uniform(name, rng):
    N, triples = WIRINGS[name]
    assert_uniform(keeping_degrees, links_of(N, triples), with_the_same_degrees(triples), rng)


def test_rewirings_that_keep_in_degrees_are_uniform(rng):
    links = links_of(4, [(1, 0, 1), (2, 0, -1), (0, 1, 0), (1, 1, -1), (0, 2, 1), (1, 2, 1)])
    members = {
        frozenset([(j, 0, 1), (k, 0, -1), (m, 1, 0), (1, 1, -1), *((n, 2, 1) for n in pair)])
        for (j, k), m, pair in product(
            permutations([1, 2, 3], 2), [0, 2, 3], combinations([0, 1, 3], 2)
        )
    }
    assert_uniform(keeping_in_degrees, links, members, rng)


def test_rewirings_that_keep_the_teams_are_uniform(rng):
    teams = np.array([1, 1, 1, -1, -1], np.int8)
    triples = [(0, 1, 1), (1, 2, 1), (2, 0, 1), (0, 3, -1), (3, 4, 1), (4, 1, -1), (2, 4, 1)]

    def kept(links):
        return sorted((j, teams[i], sign) for j, i, sign in links)

    members = {each for each in with_the_same_degrees(triples) if kept(each) == kept(triples)}
    assert 1 < len(members) < len(with_the_same_degrees(triples))
    assert_uniform(partial(keeping_degrees, teams=teams), links_of(5, triples), members, rng)


def test_shuffled_signs_are_uniform_and_leave_a_self_loop_alone(rng):
    pairs = [(0, 1), (1, 2), (2, 0)]
    members = {
        frozenset([*((*pair, sign) for pair, sign in zip(pairs, signs, strict=True)), (1, 1, -1)])
        for signs in permutations([1, -1, 0])
    }
    assert_uniform(keeping_wiring, links_of(3, min(members)), members, rng)


def test_a_large_wiring_with_hubs_forgets_its_links(rng):
    """A rewiring shares as many links with its origin as with a far later one."""
    pairs = {(int(200 * rng.random() ** 3), int(200 * rng.random() ** 2)) for _ in range(900)}
    walk = [links_of(200, [(j, i, 1) for j, i in pairs])]
    for _ in range(40):
        walk.append(keeping_degrees(walk[-1], rng))
    sets = [triples_of(links) for links in walk]
    near, far = ([len(sets[n] & sets[n + gap]) for n in range(20)] for gap in (1, 20))
    assert abs(np.mean(near) - np.mean(far)) < 4 * np.std(far) * np.sqrt(2 / 20)
    assert np.mean(near) < len(pairs) / 4
