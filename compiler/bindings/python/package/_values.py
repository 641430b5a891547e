"""Values and errors."""

from collections.abc import Iterable, Sequence
from typing import Any, NamedTuple, TypeAlias

from ._native import Address, FactId


class Symbol(str):
    """A CLIPS symbol, such as `gold`. A plain `str` is a CLIPS string."""

    __slots__ = ()


class InstanceName(Symbol):
    """The name of an instance, without its brackets."""

    __slots__ = ()


Value: TypeAlias = int | float | str | bool | Address | FactId[Any] | Sequence["Value"] | None
"""What CLIPS takes. A tuple or list is a multifield, and `None` is `nil`."""


class Frame(NamedTuple):
    """One call that an error ended."""

    description: str
    file: str
    line: int


class Error(Exception):
    """A run-time error of the program. Test its `code`, since the wording may change."""

    code: str
    """CLIPS's code, such as `ARGACCES2`, or one of the compiler's own."""
    message: str
    frames: tuple[Frame, ...]
    """The calls that it ended, innermost first."""
    exit_status: int | None
    """The status, if this is no fault but a call of `exit`."""

    def __init__(
        self, code: str, message: str, frames: Iterable[tuple[str, str, int]] = (), exit_status: int | None = None
    ) -> None:
        self.code, self.message, self.exit_status = code, message, exit_status
        self.frames = tuple(Frame(*frame) for frame in frames)
        super().__init__(code, message, self.frames, exit_status)

    def __str__(self) -> str:
        calls = (f"\n  at {frame.file}:{frame.line}, in {frame.description}" for frame in self.frames)
        return f"[{self.code}] {self.message}{''.join(calls)}"
