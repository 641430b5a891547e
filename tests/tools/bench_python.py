#!/usr/bin/env python3
"""Time the Python binding beside clipspy, both running examples/lending, and watch its memory.

    clp-to-rust crate examples/lending/lending.clp --name credit-policy --out FOLDER --python
    pip install FOLDER clipspy
    bench_python.py [--cycles N]

The two take turns for several rounds, and must give the same results. clipspy's functions and
templates are looked up once, outside the timing. Each round has new engines, because clipspy slows down
as an environment gets older. Exits 1 if a speed-up is under 10.
"""
import argparse
import importlib
import resource
import statistics
import sys
import time
from collections.abc import Callable
from pathlib import Path

SOURCE = Path(__file__).resolve().parents[2] / "examples/lending/lending.clp"
ROUNDS, LEAST_SPEED_UP = 41, 10
TIMES_A_ROUND = {"call": 10_000, "cycle": 50}
# The id, age and income of each.
APPLICANTS = [(number, 14 + 3 * number, 2_000 + 10_000 * (number % 9)) for number in range(10)]

Work = Callable[[], object]


def compiled() -> dict[str, Work]:
    policy = importlib.import_module("credit_policy")
    engine = policy.Engine()

    def cycle() -> object:
        engine.reset()
        for number, age, income in APPLICANTS:
            engine.assert_fact(policy.Application(id=number, age=age, income=income))
        engine.run()
        offers = [(it.application, it.monthly) for it in engine.facts(policy.Offer)]
        return offers, [(it.application, it.reason) for it in engine.facts(policy.Objection)]

    return {"call": lambda: engine.instalment(5000, 6.0, 36), "cycle": cycle}


def interpreted() -> dict[str, Work]:
    environment = importlib.import_module("clips").Environment()
    environment.load(str(SOURCE))
    instalment = environment.find_function("instalment")
    application, offer, objection = map(environment.find_template, ["application", "offer", "objection"])

    def cycle() -> object:
        environment.reset()
        for number, age, income in APPLICANTS:
            application.assert_fact(id=number, age=age, income=income)
        environment.run()
        offers = [(it["application"], it["monthly"]) for it in offer.facts()]
        return offers, [(it["application"], it["reason"]) for it in objection.facts()]

    # A function does not keep its environment alive.
    def call(_: object = environment) -> object:
        return instalment(5000, 6.0, 36)

    return {"call": call, "cycle": cycle}


def microseconds(work: Work, times: int) -> float:
    """The CPU time of doing it once, when warm."""
    work()
    started = time.process_time()
    for _ in range(times):
        work()
    return (time.process_time() - started) / times * 1e6


def peak_megabytes(work: Work, times: int) -> float:
    for _ in range(times):
        work()
    return resource.getrusage(resource.RUSAGE_SELF).ru_maxrss / 1024


def main() -> int:
    parser = argparse.ArgumentParser(description=__doc__, formatter_class=argparse.RawDescriptionHelpFormatter)
    parser.add_argument("--cycles", type=int, default=1_000_000, help="how many to watch memory over")
    cycles = parser.parse_args().cycles

    ours = compiled()
    # This comes first, so that the peak is not clipspy's.
    early, late = peak_megabytes(ours["cycle"], cycles // 100), peak_megabytes(ours["cycle"], cycles - cycles // 100)
    print(f"peak memory: {early:.1f} MB after {cycles // 100:,} cycles, {late:.1f} MB after {cycles:,}")

    speed_ups = []
    for name, times in TIMES_A_ROUND.items():
        if ours[name]() != interpreted()[name]():
            sys.exit(f"{name}: the results differ")
        rounds = [[microseconds(new()[name], times) for new in (compiled, interpreted)] for _ in range(ROUNDS)]
        own, other = (statistics.median(column) for column in zip(*rounds, strict=True))
        lowest = min(slow / fast for fast, slow in rounds)
        speed_ups.append(other / own)
        print(f"{name:5}  {own:7.2f} µs  clipspy {other:7.2f} µs  {other / own:5.1f}x  (lowest round {lowest:.1f}x)")
    return int(min(speed_ups) < LEAST_SPEED_UP)


if __name__ == "__main__":
    sys.exit(main())
