"""Seeded random programs whose memories are large enough for the planner's indexes and other short cuts.

Their data mixes integers and floats, ties, values near overflow, `nan` and wrong types.
"""

import random

STRATEGIES = ["depth", "breadth", "lex", "mea", "complexity", "simplicity"]
FAMILIES = ("indexes", "extremes", "counters", "products", "sieves")
COMPARISONS = ["<", "<=", ">", ">="]
SLOTS = "(slot id) (slot k (default 0)) (slot x (default 0)) (slot y (default 0)) (slot w (default p)) (multislot m)"
# How the numbers of a program are spread, given a small integer.
SPREADS = {
    "integers": "?n",
    "mixed": "(if (evenp (draw 2)) then ?n else (/ (+ (* 2 ?n) (div (draw 3) 2)) 2))",
    "tenths": "(* ?n 0.1)",
    "huge": "(+ (nth$ (+ 1 (draw 3)) (create$ 9223372036854775000 -9223372036854775807 9007199254740980)) ?n)",
    "times": "(+ 1700000000000000000 ?n)",
    "odd": "(switch (draw 25) (case 0 then ?*nan*) (case 1 then ?*inf*) (case 2 then -0.0) (default ?n))",
}


class Generator:
    def __init__(self, seed: int, family: str) -> None:
        self.random = random.Random(f"{family} {seed}")
        self.family = family
        self.spread = self.random.choice([*SPREADS, "integers", "integers", "mixed"])
        self.classes = {name for name in "ab" if self.chance(0.4 if family == "sieves" else 0.1)}
        self.keys = self.random.choice([1, 2, 3])
        self.has_strays = self.chance(0.25)

    def chance(self, probability: float) -> bool:
        return self.random.random() < probability

    def pick(self, *choices: str) -> str:
        return self.random.choice(choices)

    def pattern(self, name: str, slots: str) -> str:
        return f"(object (is-a {name.upper()}) {slots})" if name in self.classes else f"({name} {slots})"

    def bound(self, name: str, suffix: str, key: str = "") -> str:
        """A pattern that binds `?iN`, `?xN`, `?yN`, `?wN` and `$?mN`."""
        slots = f"(id ?i{suffix}) {key} (x ?x{suffix}) (y ?y{suffix}) (w ?w{suffix}) (m $?m{suffix})"
        return self.pattern(name, slots)

    def make(self, name: str, slots: str) -> str:
        slots = f"(id (bind ?*id* (+ ?*id* 1))) {slots}"
        if name in self.classes:
            return f"(make-instance (sym-cat i (+ ?*id* 1)) of {name.upper()} {slots})"
        return f"(assert ({name} {slots}))"

    def remove(self, name: str, address: str) -> str:
        return f"({'unmake-instance' if name in self.classes else 'retract'} {address})"

    def change(self, name: str, address: str, slots: str) -> str:
        return f"({'modify-instance' if name in self.classes else 'modify'} {address} {slots})"

    def query(self, name: str, kind: str, condition: str, action: str = "") -> str:
        noun, group = ("instance", name.upper()) if name in self.classes else ("fact", name)
        return f"({kind.format(noun)} ((?f {group})) {condition} {action})"

    def relation(self, first: str, second: str, depth: int = 0) -> str:
        """A condition on the variables of two patterns."""
        a, b = self.random.sample([first, second], 2)
        x, y, less, more = f"?x{a}", f"?{self.pick('x', 'y')}{b}", self.pick("<", "<="), self.pick(">", ">=")
        limit, step = self.pick("1", "2", "0.5", "0.1", "?*span*"), self.pick("1", "2", "1.0", "?*span*")
        # CLIPS compares two floats by their addresses in `eq`, which differ for each computed `nan`.
        same = "=" if self.spread == "odd" else self.pick("=", "eq")
        conditions = [
            f"({same} {x} {y})",
            f"({same} {x} ({self.pick('+', '-', '*')} {y} {step}))",
            f"(not (<> {x} {y}))",
            f"(= (- {x} {y}) {step})",
            f"(= (+ {x} {y}) 20)",
            f"(= (mod ?i{a} 37) (div ?i{b} 3))",
            f"(eq (lowcase ?w{a}) ?w{b})",
            f"(= 0 (str-compare ?w{a} ?w{b}))",
            f"(member$ ?i{a} ?m{b})",
            f"(or (eq ?i{a} ?x{b}) (eq ?i{a} ?y{b}))",
            f"({less} ?x{b} {x} ?y{b})",
            f"(and ({more} {x} {y}) ({less} (- {x} {y}) {limit}))",
            f"(and ({less} {y} {x}) (not ({more} {x} (+ {y} {limit}))))",
            f"(and ({less} {x} ?y{b}) ({less} ?x{b} ?y{a}))",
            f"({less} (abs (- {x} {y})) {limit})",
            f"({more} {x} (+ {y} 40))",
            f"({self.random.choice(COMPARISONS)} {x} {y})",
        ]
        if self.spread != "odd":
            conditions.append(f"(near {x} {y})")
        if depth == 0 and self.chance(0.4):
            other = self.pick(
                f"(neq ?i{a} ?i{b})",
                f"(numberp {x})",
                f"({less} ?y{a} 30)",
                f"(oddp ?i{b})",
                f"(> (mod (+ ?i{a} ?i{b}) 3) 0)",
                "(counted)",
                self.relation(first, second, 1),
            )
            return f"(and {' '.join(self.random.sample([other, self.random.choice(conditions)], 2))})"
        return self.random.choice(conditions)

    def rule(self, name: str, elements: list[str], actions: list[str]) -> str:
        salience = f"(declare (salience {self.random.randint(-1, 1)}))" if self.chance(0.25) else ""
        return "\n  ".join([f"(defrule {name} {salience}", *elements, "=>", *actions]) + ")"

    def indexed_rule(self, name: str) -> str:
        first, second = self.pick("a", "b"), self.pick("a", "b", "b")
        key = "(k ?k)" if self.chance(0.3) else ""
        test, inner = f"(test {self.relation('1', '2')})", self.bound(second, "2", key)
        between = self.pick("(go)", "(not (stop ?i1))", "(exists (go))")
        positive = self.pick(f"{inner} {test}", f"{inner} {test}", f"{inner} {between} {test}")
        negative = self.pick("(not (and {} {}))", "(exists {} {})", "(not (and {} {} (go)))").format(inner, test)
        is_positive = self.chance(0.55)
        actions = [f'(println {name} " " ?i1 " " {"?i2" if is_positive else "*"})']
        actions += self.random.choice([[], [], [self.remove(first, "?f")], [self.change(first, "?f", "(x (number))")]])
        return self.rule(name, [f"?f <- {self.bound(first, '1', key)}", positive if is_positive else negative], actions)

    def extreme_rule(self, name: str) -> str:
        first, key = self.pick("a", "a", "a", "b"), "(k ?k)" if self.chance(0.2) else ""
        how = self.pick("<", "<", "<", "<", ">")
        test = self.pick(
            *[f"({how} ?x2 ?x1)"] * 4,
            f"({how}= ?y2 ?x1)",
            f"(or ({how} ?x2 ?x1) (and (= ?x2 ?x1) ({self.pick('<', '>')} ?i2 ?i1)))",
            f"(and (neq ?i1 ?i2) ({how}= ?x2 ?x1))",
        )
        negation = self.pick(*["(not (and {} (test {})))"] * 5, "(exists {} (test {}))")
        elements = [f"?f <- {self.bound(first, '1', key)}", negation.format(self.bound("a", "2", key), test)]
        elements += self.random.choice([[], [], [], ["(go)"], ["(not (and (stop ?i1) (go)))"]])
        actions = [f'(println {name} " " ?i1)', self.pick(*[self.remove(first, "?f")] * 5, "")]
        actions += [f"(if (= 0 (draw 4)) then (add-{self.pick('a', first)} 1))"] * self.chance(0.4)
        return self.rule(name, elements, actions)

    def counter_rule(self, name: str) -> str:
        key = "(k ?k)" if self.chance(0.3) else ""
        first = self.pick("a", "a", "b")
        elements = [f"?f <- {self.bound(first, '1', key)}", f"?c <- (c {key} (x ?n) (y ?budget))"]
        actions = [self.pick(*["(modify ?c (x (+ ?n 1)))"] * 6, "(if (< 0 (draw 8)) then (modify ?c (x (+ ?n 1))))")]
        shown = ["?i1", "?n"]
        if self.chance(0.3):
            elements.append("?d <- (d (x ?total))")
            actions.append("(modify ?d (x (+ ?total 1)))")
        if self.chance(0.25):
            elements.append(self.pattern("b" if first == "a" else "a", f"(id ?i2) (x ?x1) {key}"))
            shown.append("?i2")
        elements += ["(go)"] * self.chance(0.3)
        self.random.shuffle(elements)
        after = 1 + next(at for at, element in enumerate(elements) if element.startswith("?f"))
        if self.chance(0.5):
            elements.insert(
                self.random.randint(after, len(elements)), self.pick(*["(not (stop ?i1))"] * 5, "(exists (stop ?))")
            )
            actions.append("(assert (stop ?i1))")
        else:
            actions.append(self.pick(*[self.remove(first, "?f")] * 3, self.change(first, "?f", "(k 9)"), ""))
        if self.chance(0.3):
            elements.append(self.pick("(test (<= ?x1 ?budget))", "(test (neq ?i1 ?n))", "(test (< (+ ?n ?x1) 90))"))
        actions += [f"(if (= 0 (draw 3)) then {self.make(first, '(x (number))')})"] * self.chance(0.3)
        actions += ["(if (= 0 (draw 30)) then (do-for-fact ((?s stop)) TRUE (retract ?s)))"] * self.chance(0.3)
        self.random.shuffle(actions)
        line = f"(println {name} " + " ".join(f'" " {variable}' for variable in shown) + ")"
        rules = [self.rule(name, elements, [line, *actions])]
        if self.chance(0.3):
            last = self.pick("(stop ?i1)", "(not (stop ?n))", "(test (> ?n 20))")
            rules.append(self.rule(f"{name}-too", [*elements, last], [line, *actions[: self.random.randint(0, 3)]]))
        if self.chance(0.3):
            rules.append(self.rule(f"{name}-reads", ["(c (x ?n))"], [f'(println {name} " sees " ?n)']))
        return "\n".join(rules)

    def product_rule(self, name: str) -> str:
        key = "(k ?k)" if self.chance(0.2) else ""
        second = self.pick("b", "b", "a")
        elements = ["(go)"] * self.chance(0.3)
        elements += [
            f"?f <- {self.pattern('a', f'(id ?i1) {key} (x ?x1)')}",
            self.pattern(second, f"(id ?i2) {key} (x ?x2)"),
        ]
        elements += [self.pick("(test (neq ?i1 ?i2))", "(test (<= ?x1 (+ ?x2 20)))")] * self.chance(0.25)
        third = self.chance(0.25)
        elements += ["(d (k ?third))"] * third
        extra = "(k ?third)" if third else ""
        link = self.pick(
            *[f"?l <- (c (id ?i3) {extra} (x ?i1) (y ?i2))"] * 3,
            f"?l <- (c (id ?i3) {extra} (x ?from) (y ?to)) (test (and (= ?from ?i1) (= ?i2 ?to)))",
        )
        rest = self.pick("", "", "(test (< ?x1 ?x2))", "(not (stop ?i1))", "(test (counted))")
        action = self.pick("", "", "(retract ?l)", self.remove("a", "?f"), self.change("a", "?f", "(x (number))"))
        return self.rule(name, [*elements, link, rest], [f'(println {name} " " ?i1 " " ?i2 " " ?i3)', action])

    def sifted_loop(self) -> str:
        name, value = self.pick("a", "b"), self.pick("?v", "?v", "(+ ?v 1)", "(/ ?v (- ?j 77))", "?*span*")
        less, same = self.pick("<", "<="), "=" if self.spread == "odd" else self.pick("=", "eq")
        conditions = [
            f"({same} ?f:x {value})",
            f"({same} ?j ?f:id)",
            f"({self.random.choice(COMPARISONS)} ?f:x (+ {value} {self.pick('40', '-40')}))",
            f"({less} {value} ?f:x (+ ?v 2))",
            f"(and ({less} ?f:x ?v) ({less} ?v ?f:y))",
            "(member$ ?j ?f:m)",
            "(member$ ?f:id (create$ ?j (+ ?j 50)))",
            "(eq ?f:w (sym-cat w ?j))",
        ]
        others = ["(neq ?f:k 1)", "(<> ?f:y 3)", "(> ?j 5)", "(oddp ?f:id)", "(eq ?f:k 0)", "(counted)"]
        parts = [self.random.choice(conditions), *self.random.sample(others, self.random.randint(0, 2))]
        self.random.shuffle(parts)
        condition = f"(and {' '.join(parts)})" if len(parts) > 1 else parts[0]
        effect = self.pick("", "", self.remove(name, "?f"), self.change(name, "?f", "(x (number))"), f"(churn-{name})")
        action = f'(print ?f:id " ") {effect}'
        query = self.pick(
            f"(print {self.query(name, 'any-{}p', condition)})",
            f"(print (length$ {self.query(name, 'find-all-{}s', condition)}))",
            self.query(name, "do-for-{}", condition, action),
            self.query(name, "do-for-all-{}s", condition, action.replace(f"(churn-{name})", "")),
        )
        upkeep = f"(if (= 0 (draw {self.pick('2', '9')})) then (churn-{name}))"
        return f"(progn (loop-for-count (?j 120) (bind ?v (number)) {query} {upkeep}) (println))"

    def filler(self, name: str) -> str:
        """Functions that add some facts or instances, and that change one."""
        x = "(number)"
        if self.family == "extremes" and self.chance(0.8):
            jitter, run = self.pick("1", "1", "3", "10"), self.pick("1", "2", "5")
            x = f"(spread ({self.pick('+', '+', '+', '+', '-')} (draw {jitter}) (div ?*id* {run})))"
        word = self.pick(
            "(sym-cat w (draw 60))", "(if (evenp (draw 2)) then (sym-cat W (draw 30)) else (str-cat w (draw 30)))"
        )
        slots = f"(k (draw {self.keys})) (x ?x) (y (+ ?x (draw 4))) (w {word}) (m (draw 200) (draw 200) (draw 9))"
        effect = f"(if (evenp (draw 2)) then {self.remove(name, '?f')} (add-{name} 1) else {self.change(name, '?f', '(x (number))')})"
        return (
            f"(deffunction add-{name} (?count) (loop-for-count ?count (bind ?x {x}) {self.make(name, slots)}))\n"
            f"(deffunction churn-{name} () (bind ?id (draw ?*id*)) {self.query(name, 'do-for-{}', '(>= ?f:id ?id)', effect)} TRUE)"
        )

    def stray(self) -> str:
        name = self.pick("a", "b")
        made = self.make(name, self.pick("(x none)", '(y "7")', "(w 7)"))
        # After an error, the prompt of CLIPS shows a leftover value for `make-instance`.
        return f"(progn {made} (void))" if name in self.classes else made

    def command(self, rules: list[str]) -> str:
        name, count = self.pick("a", "b"), self.random.randint(1, 70)
        commands = [f"(add-{name} {count})", f"(loop-for-count {count} (churn-{name}))"] * 2 + [f"(run {count})"] * 4
        commands += [
            f"(assert (stop {count}))",
            "(do-for-fact ((?g go)) TRUE (retract ?g))",
            "(assert (go))",
            "(assert (go))",
        ]
        if self.family == "products":
            commands += [f"(link {count})"] * 3
        if self.family == "counters":
            commands += ["(do-for-fact ((?c c)) TRUE (modify ?c (y (number))))", "(run 1) (run 1)"]
        if self.chance(0.15):
            commands = [f"(set-strategy {self.random.choice(STRATEGIES)})", f"(refresh {self.random.choice(rules)})"]
            commands += ["(bind ?*span* 3)", "(if (< (length$ (get-fact-list)) 250) then (agenda))"]
            if self.family in ("counters", "products") and not self.classes:
                commands.append(f"(println (matches {self.random.choice(rules)} terse))")
        return f"(progn {self.random.choice(commands)} (void))"

    def program(self) -> str:
        strategy = self.pick(*STRATEGIES, *["depth"] * 6, *["breadth"] * 2)
        forms = [
            "(clear)",
            f"(progn (set-strategy {strategy}) (set-fact-duplication FALSE) (set-salience-evaluation when-defined) (void))",
        ]
        forms += [
            f"(defglobal ?*seed* = {self.random.randint(1, 10**6)} ?*id* = 0 ?*span* = 2 ?*inf* = (* 1e308 10))",
            "(defglobal ?*nan* = (- ?*inf* ?*inf*))",
            "(deffunction draw (?below) (mod (div (bind ?*seed* (mod (* ?*seed* 48271) 2147483647)) 7) ?below))",
            f"(deffunction spread (?n) {SPREADS[self.spread]})",
            f"(deffunction number () (spread (draw {self.pick('8', '60', '60', '300')})))",
            "(deffunction near (?a ?b) (<= (abs (- ?a ?b)) 1))",
            "(deffunction counted () (< -1 (length$ (get-focus-stack))))",
        ]
        for name in "abcd":
            is_class = name in self.classes
            forms.append(
                f"(defclass {name.upper()} (is-a USER) {SLOTS})" if is_class else f"(deftemplate {name} {SLOTS})"
            )
        forms += ["(deffacts start (stop 0))", self.filler("a"), self.filler("b")]
        link = self.make("c", f"(k (draw {self.keys})) (x (draw ?*linked*)) (y (draw ?*linked*))")
        forms += ["(defglobal ?*linked* = 130)", f"(deffunction link (?count) (loop-for-count ?count {link}))"]
        writers = {
            "indexes": self.indexed_rule,
            "extremes": self.extreme_rule,
            "counters": self.counter_rule,
            "products": self.product_rule,
        }
        rules = [f"r{number}" for number in range(self.random.choice([1, 1, 2, 3]))]
        forms += [writers[self.family](name) for name in rules if self.family in writers]
        size = (90, 200) if self.family in ("extremes", "sieves") else (45, 110)
        start = [f"(add-{name} {self.random.randint(*size)})" for name in "ab"] + ["(assert (go))"]
        if self.family == "counters":
            start += [self.make("c", f"(k {key}) (y (spread 40))") for key in range(self.keys)] + [self.make("d", "")]
        if self.family == "products":
            start += [self.make("d", f"(k {key})") for key in range(2)]
        self.random.shuffle(start)
        start += ["(link 150)"] * (self.family == "products")
        forms += ["(reset)", *(f"(progn {step} (void))" for step in start)]
        for _ in range(self.random.randint(2, 4) if self.family == "sieves" else self.random.randint(8, 16)):
            forms += [self.stray()] * (self.has_strays and self.chance(0.2))
            forms.append(self.sifted_loop() if self.family == "sieves" else self.command(rules))
        # What is left would raise its errors when the next program clears it away.
        ending = ["(progn (retract *) (void))", "(progn (unmake-instance *) (void))"] * self.has_strays
        return "\n".join([*forms, "(run 300)", *ending]) + "\n"


def program(seed: int, family: str) -> str:
    return Generator(seed, family).program()
