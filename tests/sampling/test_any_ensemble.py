"""The samplers on observables in plain Python, over weights, rewirings and truth tables."""

import math

import numpy as np
import pytest
from miniature import ROOT
from scipy import stats

from edgechaos import read_network
from edgechaos.analysis.errors import log10_mean
from edgechaos.models.boolean.model import BooleanModel
from edgechaos.models.boolean.selection import Nulls, log_shift, selection
from edgechaos.models.boolean.variants import Variant, Variants
from edgechaos.models.maps.metropolis import RandomNetworks
from edgechaos.models.maps.prior import Prior
from edgechaos.sampling.budgets import SplittingBudget, WalkBudget
from edgechaos.sampling.guided import GuidedSplitting
from edgechaos.sampling.landscape import Bias, Landscape
from edgechaos.sampling.levels import Goal, PlainWalk
from edgechaos.sampling.multicanonical import Multicanonical
from edgechaos.sampling.sampler import to_the_end
from edgechaos.sampling.splitting import Splitting

BUDGET = SplittingBudget(population=48, accepted_moves=3, max_moves=16, max_evaluations=10**6)


def variants_of(names, rules):
    model = BooleanModel.written(names, rules)
    offsets = np.cumsum([0, *map(len, model.sources)])
    return Variants(model, offsets, np.concatenate([sorted(row) for row in model.sources]))


def ring(nodes, rule):
    """Each node follows the rule, in which {0} and {1} are the two nodes before it."""
    names = [f"x{n}" for n in range(nodes)]
    return variants_of(names, [rule.format(names[n - 1], names[n - 2]) for n in range(nodes)])


def weights():
    """The larger of two weights is uniform from 1/2 to 1, so their sum has a simplex below it."""
    ensemble = RandomNetworks(Prior.regular(6, 2))
    landscape = Landscape(ensemble, lambda x: (2 * x.weights.max(axis=2) - 1).sum(axis=1))
    return landscape, 1, 1 / math.factorial(6)


def rewirings():
    """Of the 1,854 derangements of seven nodes, one is the ring itself."""
    variants = ring(7, "{0}")
    ensemble = Nulls(variants, np.arange(7), shuffles_tables=False)
    landscape = Landscape(ensemble, lambda x: 1.0 * (x.sources != variants.own.sources).sum(axis=1))
    return landscape, 0.5, 1 / 1854


def tables():
    """A table of two inputs with a single 1 has it in any of four places."""
    variants = ring(5, "{0} & {1}")
    ensemble = Nulls(variants, np.arange(0))
    landscape = Landscape(ensemble, lambda x: 0.5 * (x.tables != variants.tables).sum(axis=1))
    return landscape, 1.5, (1 + 5 * 3) / 4**5


@pytest.mark.parametrize("case", [weights, rewirings, tables])
def test_splitting_finds_an_exact_tail(case, rng):
    landscape, ceiling, exact = case()
    walk, found = PlainWalk(landscape), []
    for _ in range(8):
        start = landscape.draw(BUDGET.population, rng)
        state = to_the_end(GuidedSplitting(walk, start, np.inf, Goal(ceiling), BUDGET, rng))
        found.append(np.exp(state.log_mass[state.values < ceiling]).sum())
    estimate = log10_mean(np.array(found))
    assert abs(estimate.value - np.log10(exact)) < 4 * estimate.se < 1.5


def test_a_multicanonical_walk_undoes_its_bias(rng):
    landscape, ceiling, exact = weights()
    pilot = Splitting(PlainWalk(landscape), landscape.draw(48, rng), Goal(ceiling), BUDGET, rng)
    mix = np.array([[0.5, 0, 0, 0.5], [0.8, 0.1, 0, 0.1], [0.3, 0.6, 0, 0.1]])
    bias = Bias(np.array([1.0, 2.0]), np.array([6.0, 2.0, 0.0]), mix)
    budget = WalkBudget(64, 10, 400_000, 400_000, 10)
    walk = Multicanonical(landscape, bias, np.ones(3), (1, 2), to_the_end(pilot).kept, budget, rng)
    masses = to_the_end(walk).visits.sum(axis=0) * np.exp(-bias.log_bias)
    shares = masses[:, 0] / masses.sum(axis=1).mean()
    assert abs(shares.mean() - exact) < 4 * stats.sem(shares) < 0.3 * exact


def test_selection_lowers_the_shift_and_stays_among_the_nulls(rng):
    rules = sorted(read_network(ROOT / "config/faure.bnet").nodes(data="rule"))
    variants = variants_of(*zip(*rules, strict=True))
    real = np.flatnonzero(np.isin(variants.targets, variants.model.regulated))
    start = Variant(variants.own.sources, variants.tables)
    fresh = log_shift(variants, real, rng)
    before = np.exp(fresh(Variant(*(np.array([part]) for part in start)))).item()
    end = to_the_end(selection(variants, start, real, 20, before / 2, rng))
    assert np.exp(fresh(end.member)) < before / 10
    assert np.exp(fresh(end.first_at_goal)) < 0.6 * before
    (sources,), (entries,) = end.member
    assert sorted(sources) == sorted(start.sources)
    assert len(set(zip(sources, variants.targets, strict=True))) == len(sources)
    assert entries.sum() == start.tables.sum()
