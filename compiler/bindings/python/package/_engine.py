"""What every engine has."""

import os
import sys
from collections.abc import Callable, Mapping
from typing import Any, ClassVar, Protocol, TypeVar

from . import _native
from ._values import Value

if hasattr(os, "register_at_fork"):
    os.register_at_fork(after_in_child=_native.after_fork)

Stream = TypeVar("Stream")


class Output(Protocol):
    def write(self, text: str, /) -> object: ...


class Input(Protocol):
    def readline(self) -> str: ...


class BaseEngine:
    _HOST_FUNCTIONS: ClassVar[tuple[tuple[str, str], ...]] = ()
    """The name of each in Python, and in the program."""

    def __init__(
        self,
        host: object = None,
        *,
        output: Output | Mapping[str, Output] | None = None,
        input: Input | Mapping[str, Input] | None = None,
        stopper: _native.Stopper | None = None,
        deny_files: bool = False,
        deny_system: bool = False,
    ) -> None:
        """Loads the program. The first error in a top-level form is raised.

        `host` has the host functions, as its attributes or as a mapping from their names.
        `output` and `input` replace the logical name `t`, or each name in a mapping: `t`, `stderr` or a new one.
        """
        functions = [_host_function(host, *names) for names in self._HOST_FUNCTIONS]
        writers: dict[str, Callable[[str], object]] = {"t": _write_output, "stderr": _write_error}
        writers.update((name, stream.write) for name, stream in _by_name(output).items())
        readers: dict[str, Callable[[], str]] = {"t": _read_input}
        readers.update((name, stream.readline) for name, stream in _by_name(input).items())

        self._core = _native.Core((*functions, *writers.values(), *readers.values()), stopper)
        streams = [(name, at) for at, name in enumerate([*writers, *readers], len(functions))]
        self._core.start(streams[: len(writers)], streams[len(writers) :], deny_files, deny_system)

    def call(self, name: str, /, *arguments: Value) -> Any:
        """Calls a function by its name in the source, or as `MODULE::name`."""
        return self._core.call(name, arguments)

    def reset(self) -> None:
        """CLIPS's `reset`: globals, facts and instances start afresh."""
        self._core.reset()


def given(*optional: Value) -> tuple[Value, ...]:
    """The optional arguments of a Gamma function, without those at the end that are left out."""
    while optional and optional[-1] is None:
        optional = optional[:-1]
    return optional


def _host_function(host: object, name: str, clips_name: str) -> object:
    found = host.get(name, host.get(clips_name)) if isinstance(host, Mapping) else getattr(host, name, None)
    if not callable(found):
        raise TypeError(f"the program calls {clips_name}, so its host needs a function `{name}`")
    return found


def _by_name(streams: Stream | Mapping[str, Stream] | None) -> Mapping[str, Stream]:
    if streams is None:
        return {}
    return streams if isinstance(streams, Mapping) else {"t": streams}


# These look their stream up each time, so that `contextlib.redirect_stdout` and notebooks work.


def _write_output(text: str) -> None:
    print(text, end="")


def _write_error(text: str) -> None:
    print(text, end="", file=sys.stderr)


def _read_input() -> str:
    print(end="", flush=True)
    return sys.stdin.readline()
