"""What an engine has if its program has classes."""

from collections.abc import Mapping
from typing import Any

from . import _native
from ._engine import BaseEngine
from ._values import InstanceName, Value


class ObjectEngine(BaseEngine):
    def make_instance(self, name: str | None, class_: str, slots: Mapping[str, Value] | None = None) -> InstanceName:
        """Makes an instance, and gives its name. With `None` for the name, one is made up."""
        return _native.make_instance(self._core, name, class_, list((slots or {}).items()))

    def send(self, receiver: Value, message: str, /, *arguments: Value) -> Any:
        """Sends a message to an instance, by its name or its address, or to any other value."""
        return _native.send(self._core, receiver, message, arguments)

    def slot(self, instance: Value, slot: str) -> Any:
        """What a slot of an instance holds. No handler runs."""
        return _native.slot(self._core, instance, slot)

    def instances(self, class_: str) -> list[InstanceName]:
        """The names of the instances of a class and its subclasses."""
        return list(_native.instances(self._core, class_))
