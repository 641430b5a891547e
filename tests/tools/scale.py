#!/usr/bin/env python3
"""Time `check`, `emit` and, if asked, `build` on large generated programs, to show that they grow in proportion."""

import argparse
import os
import random
import subprocess
import tempfile
from collections.abc import Callable
from pathlib import Path

from large_program import program


def functions(count: int) -> str:
    def function(n: int) -> str:
        return f"(deffunction f{n} (?a ?b) (if (> ?a {n}) then (f{max(n - 1, 0)} (- ?a 1) ?b) else (str-cat ?b {n})))\n"

    return "".join(map(function, range(count))) + f"(f{count - 1} (read) (read))\n"


def rules(count: int) -> str:
    def rule(n: int) -> str:
        return (f"(defrule r{n} (item (kind k{n % 97}) (size ?s&:(> ?s {n})) (owner ?o)) (person (name ?o))"
                f" (not (done ?o {n})) => (assert (done ?o {n})) (println ?s))\n")

    templates = "(deftemplate item (slot kind) (slot size) (slot owner)) (deftemplate person (slot name))\n"
    return templates + "".join(map(rule, range(count)))


def global_variables(count: int) -> str:
    definitions = "".join(f"(defglobal ?*g{n}* = {n})\n" for n in range(count))
    return definitions + "(deffunction f () (bind ?*g0* ?*g1*))\n(f)\n"


def facts(count: int) -> str:
    members = "".join(f'  (item (id {n}) (name "n{n}"))\n' for n in range(count))
    return f"(deftemplate item (slot id) (slot name))\n(deffacts all\n{members})\n"


def patterns(count: int) -> str:
    return f"(defrule chain {' '.join(f'(link ?v{n} ?v{n + 1}&~?v0)' for n in range(count))} => (println ?v0))\n"


def statements(count: int) -> str:
    kinds = ["(bind ?a (+ ?a N))", '(if (> ?a N) then (println "over N " ?b))',
             "(bind ?b (str-cat ?a N))", "(println N ?b)"]
    dice = random.Random(1)
    body = "".join(f"  {dice.choice(kinds).replace('N', str(n))}\n" for n in range(count))
    return f"(deffunction long (?a ?b)\n{body})\n(long (read) (read))\n"


def solver(rules: int) -> str:
    return program(rules / 700)


SHAPES: list[tuple[str, Callable[[int], str], list[int]]] = [
    ("functions", functions, [1_000, 10_000]),
    ("rules", rules, [1_000, 10_000]),
    ("globals", global_variables, [1_200, 12_000]),
    ("facts in one deffacts", facts, [5_000, 50_000]),
    ("patterns in one rule", patterns, [6, 60]),
    ("statements in one function", statements, [1_000, 10_000]),
    ("rules of a solver", solver, [70, 700]),
]


def measure(command: list[str], folder: str) -> str:
    child = subprocess.Popen(command, cwd=folder, stdout=subprocess.DEVNULL)
    _, status, usage = os.wait4(child.pid, 0)
    if status:
        raise SystemExit(f"{command} failed")
    return f"{usage.ru_utime + usage.ru_stime:.2f} s, {usage.ru_maxrss // 1024} MB"


def main() -> None:
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("--compiler", default="target/release/clp-to-rust")
    parser.add_argument("--build", action="store_true", help="time optimised builds too, which takes some minutes")
    parser.add_argument("shapes", nargs="*", help="only the programs whose names start so")
    args = parser.parse_args()
    commands = [["check"], ["emit"]] + [["build", "-o", "large"]] * args.build
    print(f"| Program |{''.join(f' `{command[0]}` |' for command in commands)}\n|{' --- |' * (len(commands) + 1)}")
    compiler = str(Path(args.compiler).resolve())
    for name, write, counts in SHAPES:
        for count in counts if name.startswith(tuple(args.shapes or [""])) else []:
            # A new folder keeps a build from reusing the one before.
            with tempfile.TemporaryDirectory() as folder:
                source = Path(folder, "large.clp")
                source.write_text(write(count))
                figures = (measure([compiler, *command, str(source)], folder) for command in commands)
                print(f"| {count:,} {name} | {' | '.join(figures)} |", flush=True)


if __name__ == "__main__":
    main()
