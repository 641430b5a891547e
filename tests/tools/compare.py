#!/usr/bin/env python3
"""Compare random programs with CLIPS 6.4.2: all that they print, and their first error code.

    compare.py [--clips COMMAND] [--compiler PATH] [--release] [--no-shortcuts] [--typed all|half]
               [--seed N] [--count N] [--batch N] [FAMILY...]

Runs COUNT programs of each family, BATCH to a script, and keeps each that differs in the folder given by --keep.
A program that CLIPS refuses, crashes on, or prints too much for is left out.
With --typed all, they are typed into `repl`; with half, the first half of each is compiled with --prompt.
With --print, writes the programs to standard output instead, as one script.
"""

import argparse
import re
import shlex
import subprocess
import sys
import tempfile
from pathlib import Path

sys.dont_write_bytecode = True
import random_functions
import random_objects
import random_planned
import random_rules

TOOLS = Path(__file__).resolve().parent
MODULES = (random_functions, random_rules, random_objects, random_planned)
GENERATORS = {family: module.program for module in MODULES for family in module.FAMILIES}
ERROR_CODE = re.compile(r"\[[A-Z]+\d+\]")
BATCH = 100
MOST_LINES = 20_000
MARK = "=== program "


def script(programs: dict[int, str]) -> str:
    heading = '(println "{0}")\n(printout stderr "{0}" crlf)\n'
    return "".join(f"{heading.format(MARK + str(seed))}{text}(unwatch all)\n" for seed, text in programs.items())


def by_program(stream: str) -> dict[int, str]:
    pieces = (piece.partition("\n") for piece in stream.split(MARK)[1:])
    return {int(seed): text for seed, _, text in pieces}


def halves(text: str) -> tuple[str, str]:
    """Cuts a script before a form near its middle."""
    starts = [match.start() for match in re.finditer(r"^\(", text, re.MULTILINE)]
    middle = starts[len(starts) // 2]
    return text[:middle], text[middle:]


def run(
    command: list[str], programs: dict[int, str], seconds: int, typed: str | None = None
) -> tuple[dict[int, str], dict[int, str]]:
    """What each program printed, with its first error code, and all its errors. Nothing if the run broke down."""
    with tempfile.TemporaryDirectory() as folder:
        path = Path(folder, "programs.bat")
        text = script(programs)
        compiled, typing = halves(text) if typed == "half" else ("", text) if typed else (text, "")
        path.write_text(compiled)
        try:
            arguments = [*command, str(path)]
            done = subprocess.run(arguments, input=typing, capture_output=True, text=True, timeout=seconds, check=False)
        except subprocess.TimeoutExpired:
            return {}, {}
    outputs, errors = by_program(done.stdout), by_program(done.stderr)
    if done.returncode not in (0, 1) or not outputs:
        print(done.stderr.partition(MARK)[0][:2000], end="", file=sys.stderr)
        return {}, {}
    return {seed: text + "".join(ERROR_CODE.findall(errors.get(seed, ""))[:1]) for seed, text in outputs.items()}, errors


def reference(clips: list[str], programs: dict[int, str], may_fail: bool) -> dict[int, str]:
    """What CLIPS prints for the programs that it can run. A batch that breaks it is halved."""
    outputs, errors = run(clips, programs, 5 + len(programs) // 5)
    if not outputs and len(programs) > 1:
        items = list(programs.items())
        first, second = dict(items[: len(items) // 2]), dict(items[len(items) // 2 :])
        return reference(clips, first, may_fail) | reference(clips, second, may_fail)

    def is_usable(output: str, error: str) -> bool:
        # "ERROR:" shows a construct that was refused, and "[PRCCODE4]" on standard output a leftover value.
        is_clean = "ERROR:" not in error and "[PRCCODE4]" not in output if may_fail else not error
        return is_clean and output.count("\n") <= MOST_LINES

    return {seed: output for seed, output in outputs.items() if is_usable(output, errors.get(seed, ""))}


def main() -> int:
    parser = argparse.ArgumentParser(usage=__doc__)
    parser.add_argument("--clips", type=shlex.split, default=[sys.executable, str(TOOLS / "clips642.py")])
    parser.add_argument("--compiler", default="target/debug/clp-to-rust")
    parser.add_argument("--release", action="store_true")
    parser.add_argument("--no-shortcuts", action="store_true")
    parser.add_argument("--typed", choices=["all", "half"])
    parser.add_argument("--seed", type=int, default=0)
    parser.add_argument("--count", type=int, default=BATCH)
    parser.add_argument("--batch", type=int, default=BATCH)
    parser.add_argument("--keep", type=Path, default=Path("target/differences"))
    parser.add_argument("--print", action="store_true")
    parser.add_argument("families", nargs="*", default=list(GENERATORS))
    args = parser.parse_args()
    switch = ["--no-shortcuts"] * args.no_shortcuts
    ours = [args.compiler, "run", *switch, *([] if args.release else ["--debug"])]
    prompt = [args.compiler, "repl", *switch]

    differences = 0
    for family in args.families:
        agreed = compared = 0
        may_fail = family in random_functions.FAMILIES or family in random_planned.FAMILIES
        flags = ["--print-results"] * (family in random_functions.FAMILIES or args.typed is not None)
        for first in range(args.seed, args.seed + args.count, args.batch):
            seeds = range(first, min(first + args.batch, args.seed + args.count))
            programs = {seed: GENERATORS[family](seed, family) for seed in seeds}
            expected = reference(args.clips + flags, programs, may_fail)
            programs = {seed: programs[seed] for seed in expected}
            if args.print:
                print(script(programs), end="")
                continue
            if args.typed == "half":
                alone = [{seed: text} for seed, text in programs.items()]
                runs = [run([*ours, *flags, "--prompt"], program, 600, "half")[0] for program in alone]
                actual = {seed: output for outputs in runs for seed, output in outputs.items()}
            else:
                actual, _ = run(prompt if args.typed else ours + flags, programs, 600, args.typed)
            compared += len(programs)
            for seed, text in programs.items():
                if actual.get(seed) == expected[seed]:
                    agreed += 1
                    continue
                args.keep.mkdir(parents=True, exist_ok=True)
                for extension, contents in {"bat": text, "clips": expected[seed], "ours": actual.get(seed)}.items():
                    (args.keep / f"{family}-{seed}.{extension}").write_text(contents or "")
        differences += compared - agreed
        if not args.print:
            print(f"{family}: {agreed} of {compared} agree, {args.count - compared} left out", flush=True)
    return 1 if differences else 0


if __name__ == "__main__":
    sys.exit(main())
