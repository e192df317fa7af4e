import numpy as np

from printmap.arrays import lattice, smoothstep
from printmap.color.difference import ciede2000
from printmap.color.spaces import *
from printmap.color.straight_hue import ipt_hue, straighten
from printmap.color.uniform import *
from printmap.methods.auto import kernels
from printmap.methods.finish import blue_allowance
from printmap.printer.descent import linearize

P = dict(
    raw=0.15,
    cw=1.0,
    hue=0.006,
    huereach=1.5,
    floor=0.05,
    prior=0.002,
    stay=0.002,
    stayreach=0.5,
    tension=1e-3,
    stiff=1e-3,
    ink=3.0,
    kink=1.0,
    k=0.3,
    gray=0.02,
    lr=(0.05, 0.015),
    rounds=(8, 5),
    steps=15,
    batch=1500,
    stages=(17, 33),
    lmean=0.0,
    cmean=0.0,
)
f4 = lambda a: np.ascontiguousarray(a, dtype=np.float32)


def fit(windows, source, printer, nodes, start, stage):
    ch = printer.profile.channels
    colors = windows.colors.reshape(-1, 3)
    corners, weights = np.empty((len(colors), 4), np.uint32), np.empty((len(colors), 4), np.float32)
    kernels.locate(colors, nodes, corners, weights)
    occ = np.bincount(corners.ravel(), weights.ravel(), nodes**3) / len(colors)
    diag = np.arange(nodes) * (nodes * nodes + nodes + 1)

    def dilate(m):
        m = m.reshape((nodes,) * 3)
        o = m.copy()
        for ax in range(3):
            a, b = np.moveaxis(o, ax, 0), np.moveaxis(m, ax, 0)
            a[1:] |= b[:-1]
            a[:-1] |= b[1:]
        return o.ravel()

    free = np.ones(nodes**3, bool) if stage == 0 else dilate(occ > 0)
    free[diag] = True
    used = dilate(free)
    ids = np.flatnonzero(used)
    index = np.full(nodes**3, -1)
    index[ids] = np.arange(len(ids))
    corners = index.astype(np.uint32)[corners]
    occ = occ[ids]
    diag = index[diag]
    cube = index.reshape((nodes,) * 3)
    lines = np.concatenate(
        [
            np.stack([m[:-2], m[1:-1], m[2:]], -1).reshape(-1, 3)
            for m in (np.moveaxis(cube, ax, 0) for ax in range(3))
        ]
    )
    lines = lines[(lines >= 0).all(1)].astype(np.uint32)
    lab = source.to_lab(source.from_coordinates(lattice(nodes, 3).reshape(-1, 3)[ids]))
    base = printer.separate_seen(lab)
    device = f4(base if start is None else start.reshape(-1, ch)[ids])
    h = np.radians(ipt_hue(lab) + blue_allowance(straighten(lab), printer))
    h[diag] = 0
    cos, sin = np.cos(h)[:, None], np.sin(h)[:, None]
    black = printer.predict(printer.separate_seen(np.zeros((1, 3))))[0, 0]

    def traits_of(dev):
        pr = printer.predict(dev)
        seen = lower_black(pr, black)
        ipt = lab_to_ipt(seen)
        k = uniform_chroma(seen) / (chroma(ipt) + 1e-6)
        along, across = (
            k * (ipt[..., 1] * cos + ipt[..., 2] * sin),
            k * (ipt[..., 2] * cos - ipt[..., 1] * sin),
        )
        return np.stack(
            [
                uniform_lightness(seen),
                along,
                uniform_lightness(pr),
                uniform_chroma(pr) * along / (uniform_chroma(seen) + 1e-3),
                across,
            ],
            -1,
        )

    L, C = uniform_lightness(lab), uniform_chroma(lab)
    ref = f4(np.stack([L, C, L, C, 0 * L], -1))
    original = f4(
        np.einsum("nk,nkt->nt", weights, ref[:, :2][corners])
        .reshape(len(windows.colors), -1, 2)
        .transpose(0, 2, 1)
    )
    corners, weights = corners.reshape(len(original), -1, 4), weights.reshape(len(original), -1, 4)
    printable = 1 - smoothstep(
        ciede2000(printer.predict(base), raise_black(lab, printer.black_lightness)), 1, 3
    )
    w = occ + P["floor"] / nodes**3 * 10
    strength = np.zeros_like(ref)
    reach = np.full_like(ref, 1e3)
    strength[:, :2] = P["prior"] * (w - occ)[:, None]
    strength[:, 0] += P["lmean"] * occ
    strength[:, 1] += P["cmean"] * occ
    strength[:, 4] = P["hue"] * w / P["huereach"] * 3
    reach[:, 4] = P["huereach"]
    strength[diag, 1] = strength[diag, 4] = P["gray"] * (w[diag] + 0.1 / nodes)
    reach[diag] = 1e3
    stay = np.zeros_like(ref)
    stay[:, :2] = (P["stay"] * occ * printable / P["stayreach"])[:, None]
    stay_reach = np.full_like(ref, P["stayreach"])
    stay_at = f4(traits_of(base[:, None])[:, 0])
    s = (nodes - 1) / 16
    unit = 1 / 4913
    tension = f4(np.array([1, 1, 0, 0, 1]) * P["tension"] * unit / s)
    stiff = f4(np.array([1, 1, 0, 0, 1]) * P["stiff"] * unit * s)
    inkstiff = f4(np.array([1, 1, 1, P["kink"]][:ch]) * P["ink"] * unit * s)
    kstrength = np.zeros_like(device)
    kreach = np.ones_like(device)
    ktarget = np.zeros_like(device)
    if ch == 4:
        kstrength[:, 3] = P["k"] * w
    importance = f4([1, P["cw"], P["raw"], P["raw"]])
    rates = f4(free[ids])
    rates[diag[-1]] = 0
    device[diag[-1]] = printer.paper
    moments = np.zeros((len(ids), ch + 1), np.float32)
    traits = np.empty_like(ref)
    gt = np.zeros_like(ref)
    gd = np.zeros_like(device)
    zero = np.zeros_like(device)
    total = P["rounds"][stage] * P["steps"]
    B = min(P["batch"], len(corners))
    t = 0
    for r in range(P["rounds"][stage]):
        origin = device.copy()
        at, slopes = linearize(traits_of, origin)
        if ch == 4:
            ktarget = f4(printer.separate(printer.predict(device)))
        for _ in range(P["steps"]):
            kernels.extrapolate(device, origin, at, slopes, traits)
            b = slice(t % (len(corners) // B) * B, (t % (len(corners) // B) + 1) * B)
            kernels.add_window_gradient(corners[b], weights[b], original[b], traits, importance, gt)
            kernels.add_pull_gradient(traits, ref, strength, reach, gt)
            kernels.add_pull_gradient(traits, stay_at, stay, stay_reach, gt)
            kernels.add_pull_gradient(device, ktarget, kstrength, kreach, gd)
            kernels.add_smoothness_gradient(traits, ref, lines, tension, stiff, gt)
            kernels.add_smoothness_gradient(device, zero, lines, 0 * inkstiff, inkstiff, gd)
            kernels.step(
                device,
                slopes,
                gt,
                gd,
                moments,
                rates,
                P["lr"][stage] * (1.02 - t / total),
                printer.most_total,
            )
            t += 1
    out = np.empty((nodes**3, ch), np.float32) if start is None else start.reshape(-1, ch).copy()
    out[ids] = device
    return out.reshape(nodes, nodes, nodes, ch)
