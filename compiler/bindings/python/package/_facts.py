"""What an engine has if its program has facts or rules."""

import dataclasses
from collections.abc import Callable, Collection
from typing import Any, ClassVar, TypeVar

from . import _native
from ._engine import BaseEngine
from ._native import FactId
from ._values import Value


@dataclasses.dataclass(slots=True)
class Fact:
    """The base of each deftemplate's class."""

    _template: ClassVar[_native.Template]

    def _fields(self) -> tuple[object, ...]:
        """Python reads its own attributes several times as fast as native code can."""
        return ()


F = TypeVar("F", bound=Fact)

_TEMPLATES: dict[int, _native.Template] = {}


def template(
    number: int, symbols: Collection[str] = (), floats: Collection[str] = (), computed: Collection[str] = ()
) -> Callable[[type[F]], type[F]]:
    """Ties a class to a deftemplate.

    In the fields named, a `str` is a symbol, an `int` is a float, and `None` has the engine compute the default.
    """

    def tie(cls: type[F]) -> type[F]:
        elements = dict.fromkeys(symbols, "symbol") | dict.fromkeys(floats, "float")
        fields = [(it.name, elements.get(it.name, ""), it.name in computed) for it in dataclasses.fields(cls)]
        cls._template = _TEMPLATES[number] = _native.Template(number, cls, fields)
        return cls

    return tie


class RuleEngine(BaseEngine):
    def run(self) -> int:
        """Fires rules until none is left or one halts, and gives their number."""
        return _native.run(self._core, None)

    def run_at_most(self, limit: int) -> int:
        """Like `run`, but fires no more than `limit` rules."""
        return _native.run(self._core, limit)

    def assert_fact(self, fact: F) -> FactId[F]:
        """Asserts a fact, or finds the equal one that is there. One that breaks a constraint is refused."""
        try:
            template, fields = fact._template, fact._fields()
        except AttributeError as cause:
            raise TypeError(f"{fact!r} is not a fact of this library") from cause
        return template.assert_fact(self._core, fields)

    def modify(self, id: FactId[F], /, **changes: Value) -> FactId[F]:
        """Sets fields of a fact, which rules then match afresh."""
        return self._template_of(id).modify(self._core, id, changes)

    def retract(self, id: FactId[Any]) -> None:
        """Retracts a fact. It is an error if that is gone already."""
        _native.retract(self._core, id)

    def fact(self, id: FactId[F]) -> F:
        """A copy of a fact. It is an error if that is gone."""
        return self._template_of(id).fact(self._core, id)

    def facts(self, template: type[F]) -> list[F]:
        """Copies of the facts of one template, oldest first."""
        return template._template.facts(self._core)

    def fact_ids(self, template: type[F]) -> list[FactId[F]]:
        """The ids of the facts of one template, oldest first."""
        return template._template.fact_ids(self._core)

    def assert_ordered(self, relation: str, /, *fields: Value) -> None:
        """Asserts an ordered fact, such as `(edge a b)`, of a relation that the program mentions."""
        _native.assert_ordered(self._core, relation, fields)

    def ordered_facts(self, relation: str) -> list[tuple[Any, ...]]:
        """The fields of each ordered fact of a relation, oldest first."""
        return _native.ordered_facts(self._core, relation)

    def _template_of(self, id: FactId[Any]) -> _native.Template:
        found = _TEMPLATES.get(_native.template_of(self._core, id))
        if found is None:
            raise TypeError(f"{id} has no class; use `ordered_facts`")
        return found
