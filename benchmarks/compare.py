"""Times qalgebra beside each installed peer, and prints the table of docs/performance.md.

Every figure is the least CPU time of some fresh processes, with start-up left out. Plural's results are
compared with ours term by term, and the exit status is 1 if any differ.
"""

from __future__ import annotations

import argparse
import gc
import json
import os
import platform
import resource
import shlex
import shutil
import signal
import subprocess
import sys
import tempfile
import time
from collections.abc import Callable
from dataclasses import dataclass
from pathlib import Path
from statistics import geometric_mean

import peers
from workloads import LAWS, WORKLOADS, Workload

from qalgebra import gl

_HEADER = "Row|Size|Result|qalgebra s|MB|Plural s|MB|Ratio|Terms agree|QuaGroup s|Ratio"
# Seconds allowed beyond the cap, for start-up and output.
_SLACK = 5
# A run that takes longer than this is not repeated.
_LONG_RUN = 5


@dataclass
class Run:
    seconds: float
    megabytes: float
    lines: list[str]


def measure_here(workload: Workload, plural_output: Path | None) -> None:
    """Prints the milliseconds, a description of the result, and whether Plural's is the same."""
    gl(1)  # start-up includes reading the rule file
    gc.collect()
    start = time.process_time()
    result = workload.run(gl(workload.n))
    values = [] if isinstance(result, str) else [peers.in_local_basis(x) for x in result]
    print((time.process_time() - start) * 1000)
    print(json.dumps([_megabytes(resource.getrusage(resource.RUSAGE_SELF)), _described(result, values)]))
    if plural_output:
        print(peers.plural_results(workload, plural_output.read_text().splitlines()) == values)


def _described(result: object, values: list[peers.Terms]) -> str:
    return result if isinstance(result, str) else f"{sum(map(len, values)):,} terms"


def _megabytes(usage: resource.struct_rusage) -> float:
    return usage.ru_maxrss / (2**20 if sys.platform == "darwin" else 2**10)


def run_once(command: list[str], given: str, cap: int) -> Run | None:
    """None if the process was stopped at its cap of CPU seconds."""

    def limit() -> None:
        resource.setrlimit(resource.RLIMIT_CPU, (cap + _SLACK, cap + _SLACK))

    with tempfile.TemporaryFile("w+") as source, tempfile.TemporaryFile("w+") as output:
        source.write(given)
        source.seek(0)
        process = subprocess.Popen(command, stdin=source, stdout=output, preexec_fn=limit)
        _, status, usage = os.wait4(process.pid, 0)
        process.returncode = os.waitstatus_to_exitcode(status)
        if process.returncode in (-signal.SIGKILL, -signal.SIGXCPU) and usage.ru_utime + usage.ru_stime > cap:
            return None
        output.seek(0)
        lines = output.read().splitlines()
    if process.returncode or not lines or not lines[0].replace(".", "").isdigit():
        raise SystemExit(f"{shlex.join(command)} failed:\n" + "\n".join(lines)[:2000])
    return Run(float(lines[0]) / 1000, _megabytes(usage), lines[1:])


def best_of(repeats: int, attempt: Callable[[], Run | None]) -> Run | None:
    best = attempt()
    for _ in range(repeats - 1):
        if best and best.seconds < _LONG_RUN and (again := attempt()):
            best.seconds = min(best.seconds, again.seconds)
    return best


def peer_cells(theirs: Run | None, ours: Run | None, cap: int) -> tuple[str, str]:
    """The time and the ratio. A run that was stopped, or was too short for its clock, gives a bound."""
    bound, seconds = ("", theirs.seconds) if theirs else ("> ", cap)
    if not seconds:
        bound, seconds = "< ", 0.01
    return bound + _figure(seconds), bound + _figure(seconds / ours.seconds) if ours else ""


def _figure(number: float) -> str:
    return f"{number:,.0f}" if number >= 10 else f"{number:.2g}" if number < 1 else f"{number:.1f}"


def row(workload: Workload, options: argparse.Namespace) -> tuple[list[str], float | None, bool]:
    """The cells, the ratio to Plural if the row counts towards the mean, and whether the results agree."""
    cap, repeats, plural = options.cap, options.repeats, None
    command = [sys.executable, __file__, "--here", workload.name]
    ours = best_of(repeats, lambda: run_once(command, "", 3 * cap))
    megabytes, described = json.loads(ours.lines[0]) if ours else (0, "")
    cells = [workload.family, workload.size, described]
    cells += [_figure(ours.seconds), _figure(megabytes)] if ours else [f"> {3 * cap}", ""]
    agreement = ""
    if workload.plural and options.singular:
        given = peers.plural_input(workload)
        plural = best_of(repeats, lambda: run_once([options.singular, "-q", "--no-rc"], given, cap))
        if plural and ours:
            with tempfile.NamedTemporaryFile("w") as output:
                print(*plural.lines, sep="\n", file=output, flush=True)
                compared = run_once([*command, "--against", output.name], "", 10 * cap)
            agreement = "yes" if compared and compared.lines[-1] == "True" else "NO"
        seconds, ratio = peer_cells(plural, ours, cap)
        cells += [seconds, _figure(plural.megabytes) if plural else "", ratio, agreement]
    else:
        cells += [""] * 4
    if workload.gap and options.gap:
        gap = [*shlex.split(options.gap), "-A", "-q", "-b", "--quitonbreak"]
        cells += peer_cells(
            best_of(repeats, lambda: run_once(gap, peers.gap_input(workload), cap)), ours, cap
        )
    else:
        cells += [""] * 2
    counts = workload.family in ("W1", "W2", "W3") and plural and plural.seconds >= 0.5
    return cells, plural.seconds / ours.seconds if counts and plural and ours else None, agreement != "NO"


def jobs_sentence() -> str:
    """The one figure in elapsed time, so it needs a quiet machine."""
    arguments, seconds = ["verify", *LAWS, "--n", "10"], []
    for jobs in ("1", "2"):
        start = time.perf_counter()
        command = [sys.executable, "-m", "qalgebra", *arguments, "--jobs", jobs]
        subprocess.run(command, check=True, stdout=subprocess.DEVNULL)
        seconds.append(time.perf_counter() - start)
    one, two = seconds
    return (
        f"Verifying the laws at n = 10 takes {_figure(one)} s with one job and {_figure(two)} s "
        f"with two, which is {one / two:.2f} times as fast."
    )


def _processor() -> str:
    about = Path("/proc/cpuinfo")
    lines = about.read_text().splitlines() if about.exists() else []
    return next((x.split(":")[1].strip() for x in lines if x.startswith("model name")), platform.machine())


def main() -> int:
    parser = argparse.ArgumentParser(prog="scripts/bench", description=__doc__)
    parser.add_argument("rows", nargs="*", help="families or rows, such as W2 or W3:4,1 (default: all)")
    parser.add_argument("--repeats", type=int, default=3)
    parser.add_argument("--cap", type=int, default=60, help="CPU seconds after which a peer is stopped")
    parser.add_argument("--singular", default=shutil.which("Singular"), help="the program; '' leaves it out")
    parser.add_argument("--gap", help="the command that starts a GAP which has QuaGroup")
    parser.add_argument("--here", help=argparse.SUPPRESS)
    parser.add_argument("--against", type=Path, help=argparse.SUPPRESS)
    options = parser.parse_args()
    if options.here:
        measure_here(WORKLOADS[options.here], options.against)
        return 0
    if (
        unknown := set(options.rows)
        - {"jobs"}
        - {name for w in WORKLOADS.values() for name in (w.name, w.family)}
    ):
        parser.error(f"no row {min(unknown)}; there are jobs {' '.join(WORKLOADS)}")
    print(
        f"{_processor()}, {os.cpu_count()} cores, {platform.system()}, Python {platform.python_version()}\n"
    )
    print("|", " | ".join(_HEADER.split("|")), "|\n" + "| --- " * len(_HEADER.split("|")) + "|")
    ratios, all_agree = [], True
    for workload in WORKLOADS.values():
        if not options.rows or {workload.name, workload.family} & set(options.rows):
            cells, ratio, agrees = row(workload, options)
            print("|", " | ".join(cells), "|", flush=True)
            ratios += [ratio] if ratio else []
            all_agree &= agrees
    if ratios:
        print(
            f"\nOn the {len(ratios)} rows of W1 to W3 that Plural finishes in half a second or more, "
            f"the geometric mean of the ratios is {_figure(geometric_mean(ratios))}, "
            f"and the least is {_figure(min(ratios))}."
        )
    if not options.rows or "jobs" in options.rows:
        print(f"\n{jobs_sentence()}")
    return 0 if all_agree else 1


if __name__ == "__main__":
    sys.exit(main())
