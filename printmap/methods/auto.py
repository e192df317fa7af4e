from printmap.methods.finish import aim, clip_to_printer
from printmap.methods.task import Mapping, Task


def plan(task: Task) -> Mapping:
    printer = task.printer
    return lambda values, source: printer.separate_seen(
        clip_to_printer(aim(source.to_lab(values), printer), printer)
    )
