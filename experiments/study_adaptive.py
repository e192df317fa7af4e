"""How many trials the adaptive design needs to match the error of all pairs, on simulated observers."""

import numpy as np

from printmap.cli.console import say_table
from printmap.study.stats.adaptive import most_informative_pair
from printmap.study.stats.simulation import choice_probabilities, simulate_all_pairs
from printmap.study.stats.thurstone import judgments, maximum_likelihood

STUDIES = 200
OBSERVERS = 12
DISAGREEMENT = 0.0
SCALES = ((6, 1.0), (6, 3.0), (12, 2.0), (12, 4.0), (20, 5.0))  # conditions, and their range in z


def adaptive_history(truth: np.ndarray, trials: int, rng: np.random.Generator) -> np.ndarray:
    """The wins so far after each observer, who judges one pair for each condition, as by default."""
    size = len(truth)
    wins, history = np.zeros((size, size)), []
    for chances in choice_probabilities(truth, trials // size + 1, DISAGREEMENT, rng):
        own = np.zeros((size, size))
        for _ in range(size):
            a, b = most_informative_pair(wins + own, judgments(own) == 0, rng)
            own[(a, b) if rng.random() < chances[a, b] else (b, a)] += 1
        wins = wins + own
        history.append(wins)
    return np.array(history)


def error(wins: np.ndarray, truth: np.ndarray) -> float:
    return float(np.sqrt(np.mean((maximum_likelihood(wins) - truth) ** 2)))


def compare(conditions: int, spread: float, rng: np.random.Generator) -> list[object]:
    truth = np.linspace(-spread / 2, spread / 2, conditions)
    budget = OBSERVERS * conditions * (conditions - 1) // 2
    panels = [simulate_all_pairs(truth, OBSERVERS, 1, DISAGREEMENT, rng) for _ in range(10 * STUDIES)]
    target = error(np.sum(panels, axis=1), truth)
    histories = np.array([adaptive_history(truth, budget * 5 // 4, rng) for _ in range(STUDIES)])
    spent = histories[0].sum(axis=(1, 2))
    late = np.flatnonzero(spent >= budget / 3)
    errors = np.array([error(histories[:, index], truth) for index in late])
    needed = np.interp(-target, -np.minimum.accumulate(errors), spent[late])
    return [conditions, spread, f"{target:.3f}", budget, round(needed), f"{needed / budget:.0%}"]


if __name__ == "__main__":
    header = ["conditions", "range", "RMS error", "all pairs", "adaptive", "share"]
    say_table(header, (compare(*scale, np.random.default_rng(0)) for scale in SCALES))
