#!/usr/bin/env python3
"""Print a large program with the proportions of a real constraint solver, for measuring builds.

At the full size it has about 700 rules, 11,000 globals, 1,000 functions and 60,000 lines: long set-up functions
that give each rule its salience, rules of 20 to 60 patterns, many functions that print, and `eval`.
"""

import argparse
import random
from collections.abc import Iterator

TEMPLATES = """(deftemplate candidate (slot label) (slot status))
(deftemplate link (slot from) (slot to) (slot kind))
(deftemplate technique (slot name))
"""


def number(dice: random.Random, depth: int) -> str:
    if depth == 0:
        return dice.choice(["?a", "?b", "?total", f"(nth$ {dice.randint(1, 3)} ?labels)", str(dice.randint(1, 99))])
    return f"({dice.choice('+-*')} {number(dice, depth - 1)} {number(dice, dice.randrange(depth))})"


def statement(dice: random.Random, index: int, switches: int) -> str:
    word = f'"{dice.choice(["chain", "step", "cell", "unit"])} {dice.randrange(1000)}: "'
    callee = f"(show-{dice.randrange(index)} ?a ?total ?labels)" if index else "?a"
    return dice.choice([
        f"(printout t {word} ?a {word} ?b crlf)",
        f"(printout t {word} (implode$ ?labels) crlf)",
        f"(bind ?total {number(dice, 1)})",
        f"(bind ?text (str-cat ?text {word} {number(dice, 0)}))",
        f"(if ?*print-{dice.randrange(switches)}* then {callee})",
        f"(if (> ?a {dice.randrange(9)}) then (printout t {word}) else (bind ?total (+ ?total 1)))",
        f"(foreach ?label ?labels (printout t {word} ?label))",
    ])


def printing_function(dice: random.Random, index: int, switches: int) -> str:
    body = "".join(f"\n  {statement(dice, index, switches)}" for _ in range(dice.randint(2, 14)))
    start = '(bind ?total 0) (bind ?text "")'
    return f"(deffunction show-{index} (?a ?b ?labels)\n  {start}{body}\n  (printout t ?text ?total crlf))\n"


def set_up_function(index: int, saliences: range) -> str:
    body = "".join(f"\n  (bind ?*salience-{n}* (bind ?*next* (- ?*next* 1)))" for n in saliences)
    return f"(deffunction set-saliences-{index} (){body})\n"


def rule(dice: random.Random, index: int, functions: int, switches: int) -> Iterator[str]:
    length = dice.randint(10, 30)
    yield f"(defrule chain-{index}\n  (declare (salience ?*salience-{index}*))\n  (technique (name chain-{index}))"
    yield "  ?first <- (candidate (label ?v0) (status open))"
    for n in range(1, length):
        earlier = dice.randrange(n)
        differs = dice.choice(["", f"&~?v{earlier}", f"&:(< ?v{earlier} ?v{n})"])
        yield f"  (link (from ?v{n - 1}) (to ?v{n}{differs}) (kind k{dice.randrange(3)}))"
        yield dice.choice([f"  (candidate (label ?v{n}))", f"  (not (link (from ?v{n}) (to ?v{earlier})))"])
    labels = " ".join(f"?v{n}" for n in range(1, length))
    yield "  =>\n  (retract ?first)\n  (bind ?*eliminated* (+ ?*eliminated* 1))"
    yield f"  (if ?*print-{dice.randrange(switches)}*"
    yield f"   then (show-{dice.randrange(functions)} {length} ?v0 (create$ {labels}))))"


def program(size: float) -> str:
    dice = random.Random(1)
    rules, saliences, functions, switches = (max(1, round(count * size)) for count in (700, 10_000, 1_000, 1_000))
    levels = [range(first, min(first + 250, saliences)) for first in range(0, saliences, 250)]
    lines = [TEMPLATES, "(defglobal ?*next* = 10000 ?*eliminated* = 0)"]
    lines += (f"(defglobal ?*print-{n}* = FALSE)" for n in range(switches))
    lines += (f"(defglobal ?*salience-{n}* = 0)" for n in range(saliences))
    lines += (set_up_function(index, level) for index, level in enumerate(levels))
    lines += (f"(set-saliences-{index})" for index in range(len(levels)))
    lines += (printing_function(dice, index, switches) for index in range(functions))
    lines += (line for index in range(rules) for line in rule(dice, index, functions, switches))
    lines += ["(assert (technique (name chain-0)) (candidate (label 1) (status open)))", "(run)"]
    lines.append(f'(eval (str-cat "(show-" {functions - 1} " 1 2 (create$ 3 4 5))"))')
    lines.append(f"(printout t ?*salience-{saliences - 1}* crlf)\n")
    return "\n".join(lines)


def main() -> None:
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("--size", type=float, default=1, help="a multiple of the full size")
    print(program(parser.parse_args().size), end="")


if __name__ == "__main__":
    main()
