"""The methods by name, the options that each takes, and the checks that need no image."""

from dataclasses import dataclass, fields, replace

from printmap.enhance.chroma import GAIN_RANGE
from printmap.enhance.coordinates import SPACES
from printmap.enhance.curves import MIDPOINT_RANGE, POWER_RANGE
from printmap.enhance.naik_murthy import LEVELS
from printmap.errors import PrintmapError, require_choice, require_range

CURVES = {"s-curve": ("contrast", "midpoint"), "gamma": ("gamma",), "equalize": (), "retinex": ()}
"""Each curve's own options."""

_CURVE_OPTIONS = ("curve", "gamma", "contrast", "midpoint", "strength")
_CHROMA_OPTIONS = ("gain", "skin_gain", "helmholtz_kohlrausch", "target")
METHODS = {
    "superpixel": _CHROMA_OPTIONS,
    "pixel": _CHROMA_OPTIONS,
    "adaptive-scale": (*_CURVE_OPTIONS, "space"),
    "adaptive-clip": (*_CURVE_OPTIONS, "space"),
    "color-transfer": ("reference",),
    "clip-rgb": (*_CURVE_OPTIONS, "space"),
    "clip-luminance": (*_CURVE_OPTIONS, "space"),
    "clip-saturation": (*_CURVE_OPTIONS, "space"),
    "cmy-switch": (*_CURVE_OPTIONS, "level"),
    "stretch": (),
}
"""Each method's options. Where no method is named, the first that takes all the given options is used."""

RANGES = {
    "gamma": POWER_RANGE,
    "contrast": POWER_RANGE,
    "midpoint": MIDPOINT_RANGE,
    "strength": (0.0, 1.0),
    "gain": GAIN_RANGE,
    "skin_gain": GAIN_RANGE,
}


@dataclass(frozen=True)
class Settings:
    """A method and its options, as in `printmap enhance`. None leaves an option at its default."""

    method: str | None = None
    curve: str | None = None
    gamma: float | None = None
    contrast: float | None = None
    midpoint: float | None = None
    strength: float | None = None
    space: str | None = None
    level: str | None = None
    reference: str | None = None
    gain: float | None = None
    skin_gain: float | None = None
    helmholtz_kohlrausch: bool | None = None
    target: str | None = None

    @property
    def given(self) -> list[str]:
        return [option for option in OPTIONS if getattr(self, option) is not None]

    def checked(self, prefix: str = "--") -> "Settings":
        """These settings with method and curve filled in. Messages put `prefix` before an option's name."""
        method = self.method or _first_to_take(METHODS, self.given)
        require_choice(f"{prefix}method", method, METHODS)
        _refuse_strangers(self.given, METHODS, method, "method", prefix)
        for option, choices in (("curve", CURVES), ("space", SPACES), ("level", LEVELS)):
            if option in self.given:
                require_choice(flag(option, prefix), getattr(self, option), choices)
        for option, limits in RANGES.items():
            if option in self.given:
                require_range(flag(option, prefix), getattr(self, option), *limits)
        if method == "color-transfer" and not self.reference:
            raise PrintmapError(
                f"{prefix}reference", "is missing", "Name the image to take the colours from."
            )
        if "curve" not in METHODS[method]:
            return replace(self, method=method)

        shaping = [option for option in self.given if any(option in own for own in CURVES.values())]
        curve = self.curve or _first_to_take(CURVES, shaping)
        _refuse_strangers(shaping, CURVES, curve, "curve", prefix)
        return replace(self, method=method, curve=curve)


OPTIONS = tuple(field.name for field in fields(Settings) if field.name != "method")


def flag(option: str, prefix: str) -> str:
    return prefix + option.replace("_", "-")


def _first_to_take(owners: dict[str, tuple[str, ...]], options: list[str]) -> str:
    return max(owners, key=lambda name: len(set(options) & set(owners[name])))


def _refuse_strangers(
    options: list[str], owners: dict[str, tuple[str, ...]], name: str, kind: str, prefix: str
) -> None:
    for option in options:
        if option not in owners[name]:
            takers = ", ".join(other for other, own in owners.items() if option in own)
            remedy = f"Leave it out, or choose a {kind} that takes it: {takers}."
            raise PrintmapError(flag(option, prefix), f"does not apply to the {name} {kind}", remedy)
