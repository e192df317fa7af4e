"""The settings that observers tuned to, as in Langendijk's figures 4 and 5."""

from dataclasses import dataclass

import pandas as pd
from scipy.special import stdtrit

from printmap.study.stats.scaling import SIGNIFICANCE, Interval


@dataclass(frozen=True)
class Setting:
    condition: str
    mean: float
    interval: Interval | None
    """Student's t over the observers' own means."""
    observers: int


@dataclass(frozen=True)
class Tuning:
    parameter: str
    pooled: tuple[Setting, ...]
    images: dict[str, tuple[Setting, ...]]
    observers: dict[str, tuple[Setting, ...]]
    share_at_limit: float
    """Of settings at either end of the range offered, where the observer may have wanted more."""


def _summary(settings: pd.DataFrame) -> tuple[Setting, ...]:
    summaries = []
    for condition, rows in settings.groupby("condition"):
        means = rows.groupby("observer")["setting"].mean()
        mean, count = float(means.mean()), len(means)
        reach = float(stdtrit(count - 1, 1 - SIGNIFICANCE / 2) * means.sem())
        interval = (mean - reach, mean + reach) if count > 1 else None
        summaries.append(Setting(condition, mean, interval, count))
    return tuple(summaries)


def summarize(settings: pd.DataFrame) -> Tuning:
    """From a table with the columns observer, image, condition, parameter, setting and at_limit."""
    return Tuning(
        parameter=settings["parameter"].iloc[0],
        pooled=_summary(settings),
        images={image: _summary(rows) for image, rows in settings.groupby("image")},
        observers={observer: _summary(rows) for observer, rows in settings.groupby("observer")},
        share_at_limit=float(settings["at_limit"].mean()),
    )
