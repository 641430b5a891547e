"""Seeded random rule programs, which exercise whatever decides the order of firing.

The programs stay clear of the defects of CLIPS that `docs/compatibility.md` lists.
"""

import random
from dataclasses import dataclass, field

STRATEGIES = ["depth", "breadth", "lex", "mea", "complexity", "simplicity"]
# The number of fields of each ordered relation.
ORDERED = {"a": 1, "b": 2, "c": 2}
SLOTS = {"p": ["x", "y"], "q": ["x", "y", "z"]}
TEMPLATES = """(deftemplate p (slot x (default 1)) (slot y (default 2)))
(deftemplate q (slot x (default 1)) (slot y (default 2)) (slot z (default 3)))
(deftemplate m (slot x (default 1)) (multislot u) (multislot v))"""

# What each family of programs may use, beyond positive patterns, tests, retract, modify and salience.
FAMILIES = {
    "positive": set(),
    "multifields": {"multifields", "negation"},
    "negation": {"negation", "or"},
    "groups": {"negation", "or", "groups"},
    "logical": {"negation", "or", "groups", "logical"},
    "strategies": {"negation", "or", "groups", "multifields", "strategies"},
    "modules": {"negation", "or", "modules", "salience"},
    "late": {"negation", "or", "late", "refresh"},
    # Only tests that cannot fail, and longer actions, so that matching is deferred.
    "deferred": {"negation", "or", "groups", "equality"},
    # Likewise, with rules that consume a goal in their first pattern, which leaves most of their matches unfired.
    "foreseen": {"negation", "or", "equality", "goals"},
    # Joins by `eq` in a predicate, which become keys.
    "hashed": {"negation", "or", "groups", "multifields", "refresh", "hashed"},
    "hashed-late": {"negation", "or", "late", "refresh", "hashed"},
    # These edit themselves, so only `--typed half` runs more than the first of a batch compiled.
    "removed": {"negation", "or", "late", "removal"},
    "removed-goals": {"negation", "or", "equality", "goals", "removal"},
    "everything": {"negation", "or", "groups", "multifields", "logical", "strategies", "refresh"},
}


@dataclass
class Scope:
    """The variables that are bound at some point of a rule."""

    singles: list[str] = field(default_factory=list)
    multis: list[str] = field(default_factory=list)
    # Each address variable with its relation.
    facts: list[tuple[str, str]] = field(default_factory=list)

    def copy(self) -> "Scope":
        return Scope(self.singles[:], self.multis[:], self.facts[:])


class Generator:
    def __init__(self, seed: int, family: str, features: set[str]) -> None:
        self.random = random.Random(f"{family} {seed}")
        self.features = features
        names = [*ORDERED, *SLOTS] + (["m", "l"] * 2 if self.has("multifields") else [])
        if self.has("goals"):
            names.remove("p")
        self.relations = self.random.sample(names, self.random.randint(2, 3))
        self.modules = ["MAIN", "A", "B"] if self.has("modules") else ["MAIN"]
        self.variables = 0
        # The openings of earlier rules, which later ones repeat so that joins are shared.
        self.openings: list[tuple[list[str], Scope]] = []
        self.rules: list[str] = []

    def has(self, feature: str) -> bool:
        return feature in self.features

    def chance(self, probability: float) -> bool:
        return self.random.random() < probability

    def number(self) -> str:
        return str(self.random.randint(1, 3))

    def operand(self, scope: Scope) -> str:
        return self.random.choice(scope.singles) if scope.singles and self.chance(0.7) else self.number()

    def fresh(self, names: list[str], prefix: str = "?") -> str:
        self.variables += 1
        names.append(f"{prefix}v{self.variables}")
        return names[-1]

    def call(self, scope: Scope, depth: int = 0) -> str:
        if depth < 2 and self.chance(0.15):
            connective = self.random.choice(["and", "or", "not"])
            operands = [self.call(scope, depth + 1) for _ in range(1 if connective == "not" else 2)]
            return f"({connective} {' '.join(operands)})"
        if self.has("equality"):
            variable = self.random.choice(scope.singles or ["1"])
            return f"({self.random.choice(['eq', 'neq'])} {variable} {self.operand(scope)})"
        if scope.multis and self.chance(0.3):
            return f"(< (length$ {self.random.choice(scope.multis)}) {self.number()})"
        if self.chance(0.15):
            return f"(oddp (+ {self.operand(scope)} {self.operand(scope)}))"
        function = self.random.choice(["<", "<=", ">", ">=", "<>", "=", "eq", "neq"])
        return f"({function} {self.operand(scope)} {self.operand(scope)})"

    def single_field(self, scope: Scope, is_after_multifield: bool = False) -> str:
        earlier = scope.singles[:]
        if self.has("hashed") and earlier and self.chance(0.4):
            own = self.fresh(scope.singles)
            return f"{own}&:(eq {' '.join(self.random.sample([own, self.random.choice(earlier)], 2))})"
        kind = self.random.random()
        if kind < 0.1:
            return "?"
        if kind < 0.25:
            return self.number()
        if kind < 0.5 and earlier:
            return self.random.choice(earlier)
        if kind < 0.75:
            return self.fresh(scope.singles)
        head = ""
        if self.chance(0.7):
            head = self.random.choice(earlier) if earlier and self.chance(0.3) else self.fresh(scope.singles)
        terms = [f"~{self.number()}", f":{self.call(scope)}", f"{self.number()}|{self.number()}"]
        if earlier:
            other = self.random.choice(earlier)
            terms += [f"~{other}", f"~{other}&~{self.number()}"]
            if not is_after_multifield:
                terms += [f"{self.number()}|{other}"] + ([] if self.has("equality") else [f"=(- 4 {other})"])
        return "&".join(filter(None, [head, self.random.choice(terms)]))

    def multislot(self, scope: Scope, most_multifields: int) -> list[str]:
        fields: list[str] = []
        multifields = 0
        for _ in range(self.random.randint(0, 3)):
            if multifields < most_multifields and self.chance(0.5):
                multifields += 1
                if scope.multis and self.chance(0.2):
                    fields.append(self.random.choice(scope.multis))
                else:
                    fields.append("$?" if self.chance(0.4) else self.fresh(scope.multis, "$?"))
            else:
                fields.append(self.single_field(scope, multifields > 0))
        return fields

    def pattern(self, scope: Scope, relation: str) -> str:
        if relation == "l":
            return f"({' '.join(['l', *self.multislot(scope, 3)])})"
        if relation == "m":
            parts = []
            for slot in self.random.sample(["x", "u", "v"], self.random.randint(1, 3)):
                limit = 3 if slot == "u" else 1
                fields = [self.single_field(scope)] if slot == "x" else self.multislot(scope, limit)
                parts.append(f"({' '.join([slot, *fields])})")
        elif self.has("late"):
            # Every path through the pattern tree ends at the last field, and so never runs through a memory.
            last = self.random.choice([self.number(), f"~{self.number()}", "~0", "~0"])
            count = ORDERED.get(relation) or len(SLOTS[relation])
            parts = [self.single_field(scope) for _ in range(count - 1)] + [last]
            if relation in SLOTS:
                parts = [f"({slot} {part})" for slot, part in zip(SLOTS[relation], parts, strict=True)]
        elif relation in ORDERED:
            parts = [self.single_field(scope) for _ in range(ORDERED[relation])]
        else:
            slots = self.random.sample(SLOTS[relation], self.random.randint(0, len(SLOTS[relation])))
            parts = [f"({slot} {self.single_field(scope)})" for slot in slots]
        return f"({' '.join([relation, *parts])})"

    def element(self, scope: Scope, depth: int, can_bind: bool, can_test: bool) -> str:
        relation = self.random.choice(self.relations)
        kind = self.random.random()
        if self.has("equality"):
            # The first relation stays positive, and groups are few, or no fact could overtake another.
            relation = relation if can_bind and kind >= 0.65 else self.random.choice(self.relations[1:])
            kind = 1 if 0.45 <= kind < 0.65 or kind < 0.2 else kind
        if kind < 0.1 and can_test:
            return f"(test {self.call(scope)})"
        if 0.1 <= kind < 0.35 and self.has("negation"):
            return f"({self.random.choice(['not', 'not', 'exists'])} {self.pattern(scope.copy(), relation)})"
        if 0.35 <= kind < 0.42 and self.has("or") and depth < 2:
            alternatives = [self.element(scope.copy(), depth + 1, False, False) for _ in range(2)]
            return f"(or {' '.join(alternatives)})"
        if 0.42 <= kind < 0.65 and self.has("groups") and depth < 2:
            inner = scope.copy()
            parts = [self.element(inner, depth + 1, False, False) for _ in range(2)]
            parts += [self.element(inner, depth + 1, False, True) for _ in range(self.chance(0.3))]
            opening = self.random.choice(["(not (and", "(exists", "(forall"])
            return f"{opening} {' '.join(parts)}{')' * opening.count('(')}"
        pattern = self.pattern(scope, relation)
        if not can_bind or self.chance(0.1 if self.has("equality") else 0.5):
            return pattern
        self.variables += 1
        scope.facts.append((f"?f{self.variables}", relation))
        return f"?f{self.variables} <- {pattern}"

    def fact(self, scope: Scope) -> str:
        def values(count: int) -> list[str]:
            return [self.operand(scope) for _ in range(count)]

        relation = self.random.choice(self.relations)
        if relation in ORDERED or relation == "l":
            parts = values(ORDERED.get(relation) or self.random.randint(0, 4))
        elif relation == "m":
            parts = [f"({' '.join([slot, *values(self.random.randint(0, 3))])})" for slot in "uv"]
        else:
            parts = [f"({slot} {self.operand(scope)})" for slot in SLOTS[relation] if self.chance(0.8)]
        return f"({' '.join([relation, *parts])})"

    def actions(self, name: str, scope: Scope) -> list[str]:
        shown = [name, *scope.singles, *scope.multis, *(address for address, _ in scope.facts)]
        actions = ["(println " + ' " " '.join(shown) + ")"]
        for _ in range(self.random.randint(0, 4 if self.has("equality") else 2)):
            if not scope.facts or self.chance(0.4):
                actions.append(f"(assert {self.fact(scope)})")
                continue
            address, relation = self.random.choice(scope.facts)
            change = f"(retract {address})"
            if relation in (*SLOTS, "m") and self.chance(0.6):
                change = (
                    f"({self.random.choice(['modify', 'modify', 'duplicate'])} {address} (x {self.operand(scope)}))"
                )
            actions.append(f"(if (fact-existp {address}) then {change})")
        if self.has("goals"):
            change = self.random.choice(
                [f"(modify ?goal ({self.random.choice('xy')} {self.operand(scope)}))"] * 4 + ["(retract ?goal)"]
            )
            actions.append(
                f"(if (and (fact-existp ?goal) {self.call(scope) if self.chance(0.3) else 'TRUE'}) then {change})"
            )
            actions += [f"(assert (p (x {self.operand(scope)}) (y {self.operand(scope)})))"] * self.chance(0.4)
        if self.has("modules") and self.chance(0.3):
            module = self.random.choice(self.modules)
            actions.append(self.random.choice([f"(focus {module})", "(return)", "(pop-focus)", "(halt)"]))
        if self.has("salience") and self.chance(0.3):
            actions.insert(1, "(bind ?*salience* (- 1 ?*salience*))")
        return actions

    def rule(self, name: str) -> str:
        elements: list[str] = []
        scope = Scope()
        if self.openings and self.chance(0.4):
            opening, bound = self.random.choice(self.openings)
            elements, scope = opening[:], bound.copy()
        if self.has("goals") and not elements:
            scope.facts.append(("?goal", "p"))
            elements.append(f"?goal <- {self.pattern(scope, 'p')}")
            self.openings.append((elements[:], scope.copy()))
        for _ in range(self.random.randint(0 if self.chance(0.2) else 1, max(1, 4 - len(elements)))):
            elements.append(self.element(scope, 0, True, True))
            self.openings.append((elements[:], scope.copy()))
        count = self.random.randint(0, len(elements)) if self.has("logical") else 0
        # Whether CLIPS shares the join after a logical test depends on that test's value before the first reset.
        if count == len(elements) > 0 or (count > 0 and not any("(test" in it for it in elements[: count + 1])):
            elements = [f"(logical {' '.join(elements[:count])})", *elements[count:]]
        properties = []
        if self.chance(0.3):
            is_computed = self.has("salience") and self.chance(0.5)
            properties.append(f"(salience {'?*salience*' if is_computed else self.random.randint(-1, 1)})")
        if self.has("modules") and self.chance(0.3):
            properties.append("(auto-focus TRUE)")
        declaration = [f"(declare {' '.join(properties)})"] if properties else []
        module = self.random.choice(self.modules)
        lines = [f"(defrule {module}::{name}", *declaration, *elements, "=>", *self.actions(name, scope)]
        return "\n  ".join(lines) + ")"

    def new_rule(self) -> str:
        self.rules.append(f"r{len(self.rules) + 1}")
        return self.rule(self.rules[-1])

    def command(self) -> str:
        kind = self.random.random()
        if kind < 0.15:
            index = self.random.randint(1, 8)
            return f"(if (fact-existp {index}) then (retract {index}))"
        if kind < 0.3:
            return f"(run {self.random.randint(1, 8)})"
        if kind < 0.33:
            return "(reset)"
        if kind < 0.38 and self.has("strategies"):
            return f"(set-strategy {self.random.choice(STRATEGIES)})"
        if 0.38 <= kind < 0.44 and self.has("refresh"):
            return f"(refresh {self.random.choice(self.rules)})"
        if 0.44 <= kind < 0.5 and self.has("modules"):
            return f"(focus {self.random.choice(self.modules)})"
        if 0.5 <= kind < 0.6 and self.has("removal") and len(self.rules) > 1:
            return f"(undefrule {self.rules.pop(self.random.randrange(len(self.rules)))})"
        if kind > 0.8 and self.has("goals"):
            return f"(assert (p (x {self.number()}) (y {self.number()})))"
        return f"(assert {self.fact(Scope())})"

    def commands(self, count: int) -> str:
        return "(progn\n  " + "\n  ".join([*(self.command() for _ in range(count)), "(agenda *)"]) + ")"

    def program(self) -> str:
        evaluations = ["when-defined", "when-activated", "every-cycle"]
        settings = [
            f"(set-strategy {self.random.choice(STRATEGIES) if self.has('strategies') else 'depth'})",
            f"(set-fact-duplication {'TRUE' if self.has('refresh') and self.chance(0.2) else 'FALSE'})",
            f"(set-salience-evaluation {self.random.choice(evaluations if self.has('salience') else evaluations[:1])})",
        ]
        forms = ["(unwatch all)", "(clear)", f"(progn {' '.join(settings)} (void))"]
        if self.has("modules"):
            forms += ["(defmodule MAIN (export ?ALL))", "(defglobal ?*salience* = 0)"]
        forms.append(TEMPLATES)
        forms.append(f"(deffacts start {' '.join(self.fact(Scope()) for _ in range(self.random.randint(0, 4)))})")
        if self.has("modules"):
            forms.append("(deffunction imply () (assert (a) (b) (c)))")
            forms += [f"(defmodule {module} (import MAIN ?ALL))" for module in self.modules[1:]]
        forms += [self.new_rule() for _ in range(self.random.randint(2, 5))]
        if self.has("groups"):
            # Until the first reset, a group that shares its inner joins with an earlier one misses their matches.
            forms.append("(reset)")
        # Without watching, a reset takes a short cut.
        watched = (
            "(watch facts) (watch activations) (watch focus) " if self.chance(0.6) and not self.has("equality") else ""
        )
        watched += "(watch facts)" if self.has("goals") else "(watch rules)"
        forms.append(f"(progn {watched}{' (reset)' if self.chance(0.9) else ''})")
        forms.append(self.commands(self.random.randint(6, 14)))
        for _ in range(self.random.randint(1, 3) if self.has("late") else 0):
            forms.append(self.rule(self.random.choice(self.rules)) if self.chance(0.3) else self.new_rule())
            forms.append(self.commands(self.random.randint(0, 5)))
        forms.append("(progn (run 25) (facts *))")
        return "\n".join(forms) + "\n"


def program(seed: int, family: str) -> str:
    return Generator(seed, family, FAMILIES[family]).program()
