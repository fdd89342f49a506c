"""Runs test programs side by side and sums up what Check reports."""

from __future__ import annotations

import os
import re
import subprocess
import time
from concurrent.futures import ThreadPoolExecutor
from pathlib import Path

SUMMARY = re.compile(r"Checks: (\d+), Failures: (\d+), Errors: (\d+)")


def _run(command: list[str], environment: dict[str, str]) -> tuple[int, int]:
    start = time.monotonic()
    result = subprocess.run(
        command,
        env={**os.environ, **environment},
        stdin=subprocess.DEVNULL,
        stdout=subprocess.PIPE,
        stderr=subprocess.STDOUT,
        text=True,
        errors="replace",
        check=False,
    )
    counts = [[int(number) for number in found] for found in SUMMARY.findall(result.stdout)]
    failed = sum(failures + errors for _, failures, errors in counts)
    passed = sum(checks for checks, _, _ in counts) - failed
    if result.returncode or not counts:
        failed = max(failed, 1)
    head = f"{Path(command[-1]).name}: {passed} of {passed + failed} in {time.monotonic() - start:.1f} s"
    print(f"{head}, FAILED\n{result.stdout}" if failed else head, flush=True)
    return passed, failed


def run_tests(commands: list[list[str]], environment: dict[str, str], jobs: int) -> bool:
    with ThreadPoolExecutor(jobs) as pool:
        results = list(pool.map(lambda command: _run(command, environment), commands))
    passed = sum(result[0] for result in results)
    failed = sum(result[1] for result in results)
    print(f"{passed} passed, {failed} failed", flush=True)
    return passed > 0 and not failed
