"""What all rows share: the places, the threads, and whether sizes are shrunk."""

import sys
from dataclasses import dataclass
from pathlib import Path
from typing import TypeVar

ROOT = Path(__file__).resolve().parents[2]
PEERS = ROOT / "benches" / "peers"

T = TypeVar("T")


@dataclass(frozen=True)
class Bench:
    """The choices of the command line."""

    command: Path
    output: Path
    threads: int
    quick: bool
    tune: bool

    def size(self, full: T, quick: T) -> T:
        """The size for a real measurement, or the one that only shows that it runs."""
        return quick if self.quick else full


def announce(text: str) -> None:
    """Tells the user what is running."""
    print(text, file=sys.stderr, flush=True)
