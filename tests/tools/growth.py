#!/usr/bin/env python3
"""Time the workloads of bench/growth at several sizes, beside CLIPS 6.4.2.

    growth.py [--compiler PATH] [--chart FILE] [GLOB]

A workload reads its size, and must print what CLIPS does. Times are CPU seconds, the best of three runs. CLIPS runs
once at each size, until a run has taken half a second.
"""

import argparse
import math
import resource
import subprocess
import sys
import tempfile
from pathlib import Path

sys.dont_write_bytecode = True
from chart import label

TOOLS = Path(__file__).resolve().parent
SIZES = (1_000, 3_000, 10_000, 30_000, 100_000, 300_000)
RUNS, CLIPS_PATIENCE = 3, 0.5
# The chart has a panel for each workload, with seconds from a thousandth to ten.
COLUMNS, WIDTH, HEIGHT, MARGIN, DECADES = 6, 120, 120, 40, 4
Times = list[float]


def measure(command: list[str | Path], size: int) -> tuple[float, bytes]:
    before = resource.getrusage(resource.RUSAGE_CHILDREN)
    output = subprocess.run(command, input=b"%d\n" % size, stdout=subprocess.PIPE, check=True).stdout
    after = resource.getrusage(resource.RUSAGE_CHILDREN)
    return after.ru_utime + after.ru_stime - before.ru_utime - before.ru_stime, output


def time_both(binary: Path, workload: Path, scratch: Path) -> tuple[Times, Times]:
    ours: Times = []
    clips: Times = []
    for size in SIZES:
        seconds, output = min(measure([binary], size) for _ in range(RUNS))
        ours.append(seconds)
        if not clips or clips[-1] < CLIPS_PATIENCE:
            if measure([TOOLS / "clips642.py", "--seconds", scratch / "seconds", workload], size)[1] != output:
                sys.exit(f"{workload.stem}: wrong output at size {size}")
            clips.append(float((scratch / "seconds").read_text()))
    return ours, clips


def panel(at: int, name: str, ours: Times, clips: Times) -> list[str]:
    left, top = MARGIN + at % COLUMNS * (WIDTH + 20), 60 + at // COLUMNS * (HEIGHT + 45)

    def point(size: int, seconds: float) -> tuple[float, float]:
        across = math.log(size / SIZES[0], SIZES[-1] / SIZES[0])
        return left + across * WIDTH, top + HEIGHT * (1 - min(1, math.log10(max(1, seconds * 1000)) / DECADES))

    shapes = [label(left + WIDTH / 2, top - 6, name, "middle")]
    shapes += [
        label(left, top + HEIGHT + 14, "1,000", "start"),
        label(left + WIDTH, top + HEIGHT + 14, "300,000", "end"),
    ]
    for seconds in (10.0 ** (decade - 3) for decade in range(DECADES + 1)):
        y = point(SIZES[0], seconds)[1]
        shapes.append(f'<path d="M{left} {y:.0f}h{WIDTH}" stroke="#ddd"/>')
        shapes += [label(left - 4, y + 4, f"{seconds:g}", "end")] * (at % COLUMNS == 0)
    for times, colour in ((clips, "#c05621"), (ours, "#2b6cb0")):
        points = " ".join(f"{x:.0f},{y:.0f}" for x, y in map(point, SIZES, times))
        shapes.append(f'<polyline points="{points}" fill="none" stroke="{colour}" stroke-width="2"/>')
        shapes += [f'<circle cx="{x:.0f}" cy="{y:.0f}" r="2" fill="{colour}"/>' for x, y in map(point, SIZES, times)]
    return shapes


def chart(results: dict[str, tuple[Times, Times]]) -> str:
    width, height = MARGIN + COLUMNS * (WIDTH + 20), 40 + math.ceil(len(results) / COLUMNS) * (HEIGHT + 45)
    title = "Seconds against size, both logarithmic: CLIPS 6.4.2 in orange, compiled in blue"
    lines = [f'<svg xmlns="http://www.w3.org/2000/svg" width="{width}" height="{height}"']
    lines += [' font-family="sans-serif" font-size="12">', '<rect width="100%" height="100%" fill="white"/>']
    lines.append(label(width / 2, 20, title, "middle"))
    for at, (name, (ours, clips)) in enumerate(results.items()):
        lines += panel(at, name, ours, clips)
    return "\n".join([*lines, "</svg>\n"])


def main() -> None:
    parser = argparse.ArgumentParser(usage=__doc__)
    parser.add_argument("--compiler", default="target/release/clp-to-rust")
    parser.add_argument("--chart", type=Path)
    parser.add_argument("glob", nargs="?", default="*")
    args = parser.parse_args()
    results = {}
    print(f"{'workload':20}" + "".join(f"{size:9,}" for size in SIZES))
    with tempfile.TemporaryDirectory() as folder:
        scratch = Path(folder)
        for workload in sorted((TOOLS.parent / "bench/growth").glob(args.glob + ".bat")):
            subprocess.run([args.compiler, "build", workload, "-o", scratch / "ours"], check=True)
            results[workload.stem] = time_both(scratch / "ours", workload, scratch)
            for name, times in zip((workload.stem, "  CLIPS"), results[workload.stem], strict=True):
                print(f"{name:20}" + "".join(f"{seconds:9.3f}" for seconds in times), flush=True)
    if args.chart:
        args.chart.write_text(chart(results))


if __name__ == "__main__":
    main()
