"""The one error that printmap raises on purpose."""

from collections.abc import Iterable


class PrintmapError(Exception):
    """Something the user can put right: what is at fault (a file, an option), why, and the way out."""

    def __init__(self, subject: object, cause: str, remedy: str) -> None:
        super().__init__(str(subject), cause, remedy)
        self.subject, self.cause, self.remedy = str(subject), cause, remedy

    def __str__(self) -> str:
        return f"{self.subject}: {self.cause.rstrip('.')}. {self.remedy}"


def require_choice(option: str, value: object, choices: Iterable[object]) -> None:
    known = list(choices)
    if value not in known:
        raise PrintmapError(option, f"{value!r} is not known", f"Choose from {', '.join(map(str, known))}.")


def require_range(option: str, value: float, low: float, high: float) -> None:
    if not low <= value <= high:
        raise PrintmapError(option, f"{value:g} is out of range", f"Give a value from {low:g} to {high:g}.")
