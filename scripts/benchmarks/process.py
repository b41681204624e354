"""Runs a program within limits of time and memory, and measures both."""

import json
import os
import signal
import subprocess
import tempfile
import threading
import time
from collections.abc import Mapping, Sequence
from contextlib import suppress
from dataclasses import dataclass
from pathlib import Path
from typing import Any

# A little above the largest target, so that a miss does not take the machine down.
MEMORY_LIMIT = 18e9


class NotRun(Exception):
    """Something that a measurement needs is not installed."""


class Failed(Exception):
    """A program ended with an error, or gave a wrong answer."""


@dataclass(frozen=True)
class Ended:
    """What a program left. `stopped` names the limit that ended it, if one did."""

    output: str
    seconds: float
    peak_bytes: int
    stopped: str | None
    errors: str

    def json_lines(self) -> list[dict[str, Any]]:
        """The whole lines of the output that are JSON objects."""
        lines = self.output.splitlines()
        return [json.loads(line) for line in lines if line.startswith("{") and line.endswith("}")]


def _resident_bytes(pid: int) -> int:
    with suppress(OSError):
        return int(Path(f"/proc/{pid}/statm").read_text().split()[1]) * os.sysconf("SC_PAGESIZE")
    return 0


def _end_group(pid: int) -> None:
    with suppress(ProcessLookupError):
        os.killpg(pid, signal.SIGKILL)


def run(
    command: Sequence[object],
    limit: float,
    environment: Mapping[str, object] | None = None,
    statuses: Sequence[int] = (0,),
) -> Ended:
    """Runs `command` for at most `limit` seconds. A status outside `statuses` is a failure."""
    words = [str(word) for word in command]
    variables = os.environ | {name: str(value) for name, value in (environment or {}).items()}
    with tempfile.TemporaryFile("w+") as output, tempfile.TemporaryFile("w+") as errors:
        start, done, stopped = time.perf_counter(), threading.Event(), None
        try:
            child = subprocess.Popen(
                words, stdout=output, stderr=errors, env=variables, process_group=0
            )
        except FileNotFoundError as error:
            raise NotRun(f"{words[0]} was not found") from error

        def watch() -> None:
            nonlocal stopped
            while not stopped and not done.wait(0.1):
                if time.perf_counter() - start > limit:
                    stopped = f"{limit:g} s"
                elif _resident_bytes(child.pid) > MEMORY_LIMIT:
                    stopped = f"{MEMORY_LIMIT / 1e9:g} GB"
            if stopped:
                _end_group(child.pid)

        threading.Thread(target=watch).start()
        try:
            _, status, usage = os.wait4(child.pid, 0)
        except KeyboardInterrupt:
            _end_group(child.pid)
            raise
        finally:
            done.set()
        seconds, child.returncode = time.perf_counter() - start, os.waitstatus_to_exitcode(status)
        output.seek(0)
        errors.seek(0)
        if child.returncode in statuses:
            stopped = None
        elif not stopped:
            last = errors.read().strip().rpartition("\n")[2]
            raise Failed(f"{Path(words[0]).name} ended with status {child.returncode}: {last}")
        return Ended(output.read(), seconds, 1024 * usage.ru_maxrss, stopped, errors.read())
