import numpy as np
from printmap.arrays import lattice, to_unit
from printmap.methods.auto.fit import P, fit
from printmap.methods.auto.windows import Windows
from printmap.table import Table
from printmap.color.source import Source
from printmap.color.icc import srgb_profile, convert


def plan(task):
    source = task.source if task.source.profile.space == "rgb" else Source.of(srgb_profile())
    def work(v, s):
        return v if s == source else np.clip(convert(v, s.profile, source.profile), 0, 1)
    curve = source.to_coordinates(np.linspace(0, 1, 65536)).astype("f4")
    windows = Windows.draw([(curve[::257] if s.pixels.itemsize == 1 else curve)[s.pixels] if s.source == source else source.to_coordinates(work(to_unit(s.pixels), s.source)).astype("f4") for s in task.samples])
    table = None
    for stage, nodes in enumerate(P["stages"]):
        start = table and table.lookup(source.from_coordinates(lattice(nodes, 3)))
        table = Table(source, task.printer.profile, fit(windows, source, task.printer, nodes, start, stage))
    return lambda values, s: table.lookup(work(values, s))
