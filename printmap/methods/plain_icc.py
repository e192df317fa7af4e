"""What LittleCMS does alone, as baselines. Only the ink limit is added."""

from printmap.arrays import Floats
from printmap.color.icc import Intent, convert
from printmap.color.source import Source
from printmap.methods.task import Mapping, Task


def _plain(task: Task, intent: Intent, bpc: bool) -> Mapping:
    def mapping(values: Floats, source: Source) -> Floats:
        return task.printer.limit_ink(convert(values, source.profile, task.printer.profile, intent, bpc=bpc))

    return mapping


def plan_perceptual(task: Task) -> Mapping:
    return _plain(task, Intent.PERCEPTUAL, bpc=False)


def plan_relative(task: Task) -> Mapping:
    return _plain(task, Intent.RELATIVE, bpc=True)
