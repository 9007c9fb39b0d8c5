"""How long whole commands take, from the shell's point of view, beside another checkout's. Prints Markdown.

    python bench/commands.py [--baseline SRC] [--seeds 5] [--venue F]

SRC is the `src` folder of the checkout to compare with. Each plans its own museum. `--venue` adds trials on another.
"""

import argparse
import fcntl
import json
import os
import subprocess
import sys
import tempfile
import time
from pathlib import Path

from search import spread, table


def timed(words: list[object], source: Path | None, **variables: str) -> tuple[float, dict]:
    path = os.pathsep.join(filter(None, (source and str(source), os.environ.get("PYTHONPATH"))))
    command, began = [sys.executable, "-m", "tourguide", *map(str, words), "--json"], time.monotonic()
    output = subprocess.check_output(command, env={**os.environ, "PYTHONPATH": path, **variables})
    return time.monotonic() - began, json.loads(output)


def first_plan(words: list[object], source: Path | None) -> float:
    """With empty caches. It then waits for the compiler, which may go on in the background."""
    with tempfile.TemporaryDirectory() as folder:
        seconds = timed(words, source, NUMBA_CACHE_DIR=folder, XDG_CACHE_HOME=folder)[0]
        with Path(folder, "kernel.lock").open("a") as lock:
            fcntl.flock(lock, fcntl.LOCK_EX)
    return seconds


def main() -> None:
    parser = argparse.ArgumentParser(description=__doc__, formatter_class=argparse.RawDescriptionHelpFormatter)
    parser.add_argument("--baseline", type=Path, metavar="SRC")
    parser.add_argument("--seeds", type=int, default=5)
    parser.add_argument("--venue", type=Path)
    options = parser.parse_args()
    sources = {"this": None} | ({"baseline": options.baseline} if options.baseline else {})
    commands: dict[str, list[object]] = {
        "plan": ["plan"],
        "plan --seconds 0.7, as the planner does": ["plan", "--seconds", 0.7],
        "simulate": ["simulate"],
        **({f"simulate {options.venue.name}": ["simulate", options.venue]} if options.venue else {}),
    }
    rows = []
    for label, words in commands.items():
        for code, source in sources.items():
            timed(words, source)
            runs = [timed([*words, "--seed", seed], source) for seed in range(options.seeds)]
            bounds = [result["lower_bound"] for _, result in runs if "lower_bound" in result]
            rows.append(
                [label, code, spread((seconds for seconds, _ in runs), ".1f"), spread(bounds) if bounds else ""]
            )
    rows += [["the first plan", code, f"{first_plan(commands['plan'], one):.1f}", ""] for code, one in sources.items()]
    table(["Command", "Code", "Seconds", "Lower bound"], rows)


if __name__ == "__main__":
    main()
