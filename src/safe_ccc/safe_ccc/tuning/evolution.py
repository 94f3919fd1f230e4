"""A small CMA-ES. It needs no gradient, and asks for a whole generation's costs at once."""

from collections.abc import Callable

import numpy as np

from safe_ccc_common.arrays import Array


def evolve(
    costs_of: Callable[[Array], Array], start: Array, spread: float, size: int, generations: int
) -> None:
    """Asks for the costs of ever better points, the start first, and the same ones every time."""
    random, count = np.random.default_rng(0), len(start)
    weights = np.log(size // 2 + 0.5) - np.log(np.arange(1, size // 2 + 1))
    weights /= weights.sum()
    parents = 1 / (weights @ weights)
    # The usual learning rates: of the two paths, and of the shape from its path and its parents.
    shape_memory, spread_memory = 4 / (count + 4), (parents + 2) / (count + parents + 5)
    from_path = 2 / ((count + 1.3) ** 2 + parents)
    from_parents = min(
        1 - from_path, 2 * (parents - 2 + 1 / parents) / ((count + 2) ** 2 + parents)
    )

    def extended(path: Array, memory: float, move: Array) -> Array:
        return (1 - memory) * path + np.sqrt(memory * (2 - memory) * parents) * move

    mean, shape = start, np.eye(count)
    shape_path = spread_path = np.zeros(count)
    for _ in range(generations):
        draws = random.standard_normal((size, count))
        draws[0] = 0.0  # the mean is often better than any point around it
        moves = draws @ np.linalg.cholesky(shape).T
        points = mean + spread * moves
        costs = costs_of(points)
        order = np.argsort(costs, kind="stable")[: len(weights)]
        mean = weights @ points[order]
        shape_path = extended(shape_path, shape_memory, weights @ moves[order])
        spread_path = extended(spread_path, spread_memory, weights @ draws[order])
        shape = (
            (1 - from_path - from_parents) * shape
            + from_path * np.outer(shape_path, shape_path)
            + from_parents * (moves[order].T * weights) @ moves[order]
        )
        surplus = np.linalg.norm(spread_path) / np.sqrt(count - 0.5) - 1
        spread *= np.exp(surplus * spread_memory / (1 + spread_memory))
