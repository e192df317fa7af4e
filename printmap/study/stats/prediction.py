"""How well a computed measure predicts what observers chose."""

from collections.abc import Mapping
from dataclasses import dataclass

import numpy as np
import pandas as pd


@dataclass(frozen=True)
class Prediction:
    measure: str
    favors: str
    """Whether observers more often chose the "lower" or the "higher" value."""
    hit_rate: float
    """The share of choices that went that way. A tie in the measure counts half."""
    ceiling: float
    """The hit rate of always siding with the majority, which no measure of the pair can pass."""
    correlation: float | None
    """Of differences in the measure with differences in z, within images."""
    trials: int


def _ceiling(choices: pd.DataFrame) -> float:
    in_order = choices["winner"] < choices["loser"]
    first = choices["winner"].where(in_order, choices["loser"])
    second = choices["loser"].where(in_order, choices["winner"])
    votes = in_order.groupby([choices["image"], first, second]).agg(["sum", "size"])
    return float(np.maximum(votes["sum"], votes["size"] - votes["sum"]).sum() / len(choices))


def predict(
    choices: pd.DataFrame, margins: pd.DataFrame, z: Mapping[tuple[str, str], float]
) -> tuple[Prediction, ...]:
    """Rank the measures, best first.

    `margins` has a column a measure: the winner's value less the loser's. `z` is by (image, condition).
    """
    trials = zip(choices["image"], choices["winner"], choices["loser"], strict=True)
    gaps = pd.Series([z[image, winner] - z[image, loser] for image, winner, loser in trials], choices.index)
    predictions = []
    for measure in margins:
        margin = margins.loc[choices.index, measure].dropna()
        if margin.empty:
            continue
        gap = gaps[margin.index]
        higher_wins = float(np.sign(margin).mean() + 1) / 2
        norm = np.linalg.norm(margin) * np.linalg.norm(gap)
        prediction = Prediction(
            measure=measure,
            favors="higher" if higher_wins > 0.5 else "lower",
            hit_rate=max(higher_wins, 1 - higher_wins),
            # Where observers tuned their own stimuli, a pair of names is not one pair of pictures.
            ceiling=max(_ceiling(choices.loc[margin.index]), higher_wins, 1 - higher_wins),
            correlation=float(margin @ gap / norm) if norm > 1e-12 else None,
            trials=len(margin),
        )
        predictions.append(prediction)
    return tuple(sorted(predictions, key=lambda prediction: -prediction.hit_rate))
