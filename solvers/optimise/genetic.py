"""Two genetic algorithms on the unit box: a plain one, and the improved one of Tian et al.

The source is J. Marine Science and Engineering 12, 1579, 2024, sections 3.3 and 4.3. Both have its
population of 505, cross with a chance of 0.7, mutate one gene with a chance of 0.3, and stop after
500 generations, or after 10 with no better point. The improved one adds:

1. An annealed start, from a temperature of 100 in the cost's unit, cooled by 0.9.
2. An elite that is kept unchanged: the share 0.1 + 0.03 ln q in generation q.
3. Three parents to a child, from three of 50 k-means clusters.
4. Gaussian, uniform or BGA mutation, drawn anew for each generation.

Assumed, where the paper is silent or cannot be followed:

- It cools until the temperature is 0, which never comes, with 100 moves at each. Here every member
  is a chain of its own, with one move at each of 100 temperatures, down to 0.003.
- Parents are chosen by tournaments of two, and each of a child's genes is a random blend of theirs.
- A Gaussian mutation has a deviation of 0.05, and a BGA mutation (Mühlenbein and
  Schlierkamp-Voosen, 1993) a reach of 0.5. The plain GA mutates uniformly, and has no elite.
- An infeasible child is not made again: its cost holds a penalty.
"""

from collections.abc import Callable
from dataclasses import dataclass

import numpy as np

from ..graph.model import Array

Cost = Callable[[Array], Array]
"""From points, one to a row, to their finite costs."""

_BLEND_REACH = 1.5
_GAUSSIAN_DEVIATION = 0.05
_BGA_REACH = 0.5
_BGA_STEPS = 0.5 ** np.arange(16)


@dataclass(frozen=True)
class Search:
    """The best point found. `evaluations` counts points, with those of the annealing."""

    point: Array
    cost: float
    generations: int
    evaluations: int


@dataclass(frozen=True)
class Settings:
    population: int = 505
    crossover: float = 0.7
    mutation: float = 0.3
    generations: int = 500
    patience: int = 10
    temperature: float = 100.0
    cooling: float = 0.9
    temperatures: int = 100
    moves: int = 1
    """Of each chain, at each temperature."""
    replication: float = 0.03
    clusters: int = 50


PAPER = Settings()


def plain_ga(cost: Cost, size: int, seed: int, settings: Settings = PAPER) -> Search:
    """A random start, two parents to a child, uniform mutation, and no elite."""
    run = _Run(cost, size, seed, settings)
    while run.goes_on():
        pool = run.tournament_winners()
        parents = np.stack([pool, run.random.permutation(pool)])
        run.replace(0, run.mutated(run.crossed(parents), _uniform))
    return run.result()


def improved_ga(cost: Cost, size: int, seed: int, settings: Settings = PAPER) -> Search:
    """An annealed start, a growing elite, three parents from three clusters, three mutations."""
    run = _Run(cost, size, seed, settings)
    _anneal(run)
    while run.goes_on():
        share = 0.1 + settings.replication * np.log(run.generation)
        elite = min(round(share * settings.population), settings.population - 1)
        pool = run.tournament_winners()
        parents = _three_parents(run.random, pool, settings.clusters)[:, elite:]
        mutation = (_gaussian, _uniform, _breeder)[run.random.integers(3)]
        run.replace(elite, run.mutated(run.crossed(parents), mutation))
    return run.result()


class _Run:
    """A population with its costs, and the best point so far."""

    def __init__(self, cost: Cost, size: int, seed: int, settings: Settings) -> None:
        self._cost, self.settings, self.random = cost, settings, np.random.default_rng(seed)
        self.generation = self._improved_in = self._evaluations = 0
        self._best, self._least = np.zeros(size), np.inf
        self.people = self.random.random((settings.population, size))
        self.costs = self.judge(self.people)

    def judge(self, points: Array) -> Array:
        costs = np.array(self._cost(points), dtype=float)
        if costs.shape != (len(points),) or not np.isfinite(costs).all():
            raise ValueError("the cost must return one finite number for each point")
        self._evaluations += len(points)
        if costs.min() < self._least:
            self._best, self._least = points[costs.argmin()].copy(), float(costs.min())
            self._improved_in = self.generation
        return costs

    def goes_on(self) -> bool:
        """Start the next generation, if there is to be one."""
        stalled = self.generation - self._improved_in >= self.settings.patience
        if stalled or self.generation >= self.settings.generations:
            return False
        self.generation += 1
        return True

    def tournament_winners(self) -> Array:
        one, other = self.random.integers(len(self.people), size=(2, len(self.people)))
        return np.asarray(self.people[np.where(self.costs[one] < self.costs[other], one, other)])

    def crossed(self, parents: Array) -> Array:
        """Children of `parents` (parent, child, gene). One that is not crossed is its first's."""
        weights = self.random.exponential(size=parents.shape)
        middle = parents.mean(axis=0)
        blend = middle + _BLEND_REACH * (np.average(parents, 0, weights) - middle)
        crosses = self.random.random((len(middle), 1)) < self.settings.crossover
        return np.asarray(np.where(crosses, blend, parents[0]))

    def mutated(
        self, children: Array, mutation: Callable[[np.random.Generator, Array], Array]
    ) -> Array:
        rows = np.flatnonzero(self.random.random(len(children)) < self.settings.mutation)
        genes = self.random.integers(children.shape[1], size=len(rows))
        children[rows, genes] = mutation(self.random, children[rows, genes])
        return children.clip(0, 1)

    def replace(self, elite: int, children: Array) -> None:
        kept = np.argsort(self.costs)[:elite]
        self.people = np.vstack([self.people[kept], children])
        self.costs = np.concatenate([self.costs[kept], self.judge(children)])

    def result(self) -> Search:
        return Search(self._best, self._least, self.generation, self._evaluations)


def _anneal(run: _Run) -> None:
    """Each member walks by Metropolis' rule, a gene at a time, and keeps its best point."""
    settings, here, cost = run.settings, run.people.copy(), run.costs.copy()
    chains, size = here.shape
    temperatures = settings.temperature * settings.cooling ** np.arange(settings.temperatures)
    for temperature in np.repeat(temperatures, settings.moves):
        trial, genes = here.copy(), run.random.integers(size, size=chains)
        trial[np.arange(chains), genes] += run.random.normal(0, 0.2, chains)
        trial = np.clip(trial, 0, 1)
        trial_cost = run.judge(trial)
        taken = trial_cost - cost < temperature * run.random.exponential(size=chains)
        here[taken], cost[taken] = trial[taken], trial_cost[taken]
        better = cost < run.costs
        run.people[better], run.costs[better] = here[better], cost[better]


def _three_parents(random: np.random.Generator, pool: Array, clusters: int) -> Array:
    """For each member of the pool: itself, and one member each of two other clusters."""
    from scipy.cluster.vq import kmeans, vq

    starts = pool[random.permutation(len(pool))[:clusters]]
    labels = vq(pool, kmeans(pool, starts, check_finite=False)[0], check_finite=False)[0]
    _, labels, counts = np.unique(labels, return_inverse=True, return_counts=True)
    draws = random.random((len(pool), len(counts)))
    draws[np.arange(len(pool)), labels] = -1  # Its own cluster comes first.
    others = np.argsort(draws, axis=1)[:, np.array([1, 2]) % len(counts)].T
    places = (np.cumsum(counts) - counts)[others] + random.integers(counts[others])
    return np.stack([pool, *pool[np.argsort(labels, kind="stable")[places]]])


def _uniform(random: np.random.Generator, genes: Array) -> Array:
    return random.random(len(genes))


def _gaussian(random: np.random.Generator, genes: Array) -> Array:
    return random.normal(genes, _GAUSSIAN_DEVIATION)


def _breeder(random: np.random.Generator, genes: Array) -> Array:
    """BGA: a sum of halving steps, each taken with a chance of 1 in 16."""
    taken = random.random((len(genes), len(_BGA_STEPS))) < 1 / len(_BGA_STEPS)
    return np.asarray(
        genes + random.choice([-1, 1], len(genes)) * _BGA_REACH * (taken @ _BGA_STEPS)
    )
