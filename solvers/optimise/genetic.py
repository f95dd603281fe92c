"""The genetic algorithm, on the unit box. Its `Settings` choose how each generation is bred.

Each generation keeps its elite, selects a pool of parents, crosses them and mutates the children.
`PLAIN` and `IMPROVED` are the settings of Tian et al. (J. Marine Science and Engineering 12, 1579,
2024, sections 3.3 and 4.3). Both have its population of 505, cross with a chance of 0.7, mutate one
gene with a chance of 0.3, and stop after 500 generations, or after 10 with no better point. The
improved one adds:

1. An annealed start, from a temperature of 100 in the cost's unit, cooled by 0.9.
2. An elite that is kept unchanged: the share 0.1 + 0.03 ln q in generation q.
3. Three parents to a child, from three of 50 k-means clusters.
4. Gaussian, uniform or BGA mutation, drawn anew for each generation.

Assumed, where that paper is silent or cannot be followed:

- It cools until the temperature is 0, which never comes, with 100 moves at each. Here every member
  is a chain of its own, with one move at each of 100 temperatures, down to 0.003.
- Parents are chosen by tournaments of two, and each of a child's genes is a random blend of theirs.
- A Gaussian mutation has a deviation of 0.05, and a BGA mutation (Mühlenbein and
  Schlierkamp-Voosen, 1993) a reach of 0.5. The plain GA mutates uniformly, and has no elite.
- An infeasible child is not made again: its cost holds a penalty.

`RANKED` is the setting of Kalikatzarakis et al. (IEEE, 2022): selection by rank, an elite of 5 %,
80 % scattered crossover, and a shrinking Gaussian mutation of the other children.
"""

from collections.abc import Callable
from dataclasses import dataclass

import numpy as np
from numpy.random import Generator
from numpy.typing import NDArray

from ..graph.model import Array

Cost = Callable[[Array], Array]
"""From points, one to a row, to their finite costs."""
Places = NDArray[np.intp]
Mutation = Callable[[Generator, Array, int], Array]
"""From some genes and the generation's number, to new genes."""

_BLEND_REACH = 1.5
_GAUSSIAN_DEVIATION = 0.05
_BGA_REACH = 0.5
_BGA_STEPS = 0.5 ** np.arange(16)


def _tournaments(random: Generator, costs: Array) -> Places:
    one, other = random.integers(len(costs), size=(2, len(costs)))
    return np.asarray(np.where(costs[one] < costs[other], one, other))


def _by_rank(random: Generator, costs: Array) -> Places:
    """Stochastic uniform selection, with a fitness of one over the root of the rank."""
    count = len(costs)
    fitness = np.cumsum(np.arange(1, count + 1) ** -0.5)
    marks = (random.random() + np.arange(count)) / count * fitness[-1]
    return random.permutation(np.argsort(costs)[np.searchsorted(fitness, marks)])


def _blend(random: Generator, parents: Array) -> Array:
    weights, middle = random.exponential(size=parents.shape), parents.mean(axis=0)
    return np.asarray(middle + _BLEND_REACH * (np.average(parents, 0, weights) - middle))


def _scatter(random: Generator, parents: Array) -> Array:
    """Each gene is that of one parent."""
    return np.asarray(np.choose(random.integers(len(parents), size=parents.shape[1:]), parents))


def _uniform(random: Generator, genes: Array, generation: int) -> Array:
    return random.random(genes.shape)


def _gaussian(random: Generator, genes: Array, generation: int) -> Array:
    return random.normal(genes, _GAUSSIAN_DEVIATION)


def _shrinking(random: Generator, genes: Array, generation: int) -> Array:
    return random.normal(genes, 0.15 * 0.98**generation)


def _breeder(random: Generator, genes: Array, generation: int) -> Array:
    """BGA: a sum of halving steps, each taken with a chance of 1 in 16."""
    taken = random.random((*genes.shape, len(_BGA_STEPS))) < 1 / len(_BGA_STEPS)
    signs = random.choice([-1, 1], genes.shape)
    return np.asarray(genes + signs * _BGA_REACH * (taken @ _BGA_STEPS))


@dataclass(frozen=True)
class Settings:
    population: int = 505
    elite: float = 0.0
    elite_growth: float = 0.0
    """The elite's share grows by this times the logarithm of the generation."""
    select: Callable[[Generator, Array], Places] = _tournaments
    """From the members' costs to the places of as many parents."""
    clusters: int = 0
    """With any, a child has three parents from three clusters. With none it has two."""
    cross: Callable[[Generator, Array], Array] = _blend
    """From parents (parent, child, gene) to children."""
    crossover: float = 0.7
    mutations: tuple[Mutation, ...] = (_uniform,)
    """One is drawn for each generation."""
    mutation: float | None = 0.3
    """The chance that one gene of a child mutates. With None, all do of each uncrossed child."""
    generations: int = 500
    patience: int = 10
    tolerance: float = 0.0
    """The search stops if `patience` generations gain no more than this share of the cost."""
    temperatures: int = 0
    """How many the annealed start goes through."""
    temperature: float = 100.0
    cooling: float = 0.9


PLAIN = Settings()
IMPROVED = Settings(
    elite=0.1, elite_growth=0.03, clusters=50, mutations=(_gaussian, _uniform, _breeder),
    temperatures=100,
)  # fmt: skip
RANKED = Settings(
    population=1000, elite=0.05, select=_by_rank, cross=_scatter, crossover=0.8,
    mutations=(_shrinking,), mutation=None, generations=1000, patience=50, tolerance=1e-6,
)  # fmt: skip


@dataclass(frozen=True)
class Search:
    """The best point found. `evaluations` counts points, with those of the annealing."""

    point: Array
    cost: float
    generations: int
    evaluations: int
    history: Array
    """For the start and each generation: the least cost so far, and the population's mean."""


def evolve(
    cost: Cost,
    size: int,
    seed: int,
    settings: Settings,
    start: Callable[[Generator, int], Array] | None = None,
) -> Search:
    """Search for the least cost over `size` genes. `start` draws so many first members."""
    random, judge, count = np.random.default_rng(seed), _Judge(cost), settings.population
    people = start(random, count) if start else random.random((count, size))
    costs = judge(people)
    _anneal(random, judge, people, costs, settings)
    history = [(judge.least, costs.mean())]
    for generation in range(1, settings.generations + 1):
        share = settings.elite + settings.elite_growth * np.log(generation)
        elite = np.argsort(costs)[: min(round(share * count), count - 1)]
        pool = people[settings.select(random, costs)]
        children = _breed(random, pool, count - len(elite), generation, settings)
        people = np.vstack([people[elite], children])
        costs = np.concatenate([costs[elite], judge(children)])
        history.append((judge.least, costs.mean()))
        if generation >= settings.patience:
            gain = history[-1 - settings.patience][0] - judge.least
            if gain <= settings.tolerance * abs(judge.least):
                break
    return Search(judge.best, judge.least, len(history) - 1, judge.evaluations, np.array(history))


class _Judge:
    """Works out costs, counts them, and keeps the best point so far."""

    def __init__(self, cost: Cost) -> None:
        self._cost, self.evaluations, self.best, self.least = cost, 0, np.zeros(0), np.inf

    def __call__(self, points: Array) -> Array:
        costs = np.array(self._cost(points), dtype=float)
        if costs.shape != (len(points),) or not np.isfinite(costs).all():
            raise ValueError("the cost must return one finite number for each point")
        self.evaluations += len(points)
        if costs.min() < self.least:
            self.best, self.least = points[costs.argmin()].copy(), float(costs.min())
        return costs


def _breed(
    random: Generator, pool: Array, count: int, generation: int, settings: Settings
) -> Array:
    """Return so many children. One that is not crossed starts as its first parent."""
    if settings.clusters:
        parents = _three_parents(random, pool, settings.clusters)[:, :count]
    else:
        parents = np.stack([pool, random.permutation(pool)])[:, :count]
    crossed = random.random(count) < settings.crossover
    children = np.where(crossed[:, None], settings.cross(random, parents), parents[0])
    mutate = settings.mutations[random.integers(len(settings.mutations))]
    if settings.mutation is None:
        children[~crossed] = mutate(random, children[~crossed], generation)
    else:
        rows = np.flatnonzero(random.random(count) < settings.mutation)
        genes = random.integers(children.shape[1], size=len(rows))
        children[rows, genes] = mutate(random, children[rows, genes], generation)
    return children.clip(0, 1)


def _anneal(
    random: Generator, judge: _Judge, people: Array, costs: Array, settings: Settings
) -> None:
    """Each member walks by Metropolis' rule, a gene at a time, and moves to its best point."""
    here, cost, (chains, size) = people.copy(), costs.copy(), people.shape
    for temperature in settings.temperature * settings.cooling ** np.arange(settings.temperatures):
        trial, genes = here.copy(), random.integers(size, size=chains)
        trial[np.arange(chains), genes] += random.normal(0, 0.2, chains)
        trial = np.clip(trial, 0, 1)
        trial_cost = judge(trial)
        taken = trial_cost - cost < temperature * random.exponential(size=chains)
        here[taken], cost[taken] = trial[taken], trial_cost[taken]
        better = cost < costs
        people[better], costs[better] = here[better], cost[better]


def _three_parents(random: Generator, pool: Array, clusters: int) -> Array:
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
