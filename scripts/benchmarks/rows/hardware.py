"""Beside the machine: its bandwidth and peak rate, and the kernels of `cargo bench`."""

from functools import cache
from typing import Any

from benchmarks import ours, process
from benchmarks.bench import PEERS, Bench, announce
from benchmarks.report import Row, times

LIMIT = 1800


@cache
def rates(bench: Bench, threads: int) -> dict[str, Any]:
    """The bandwidths and the peak rate of the machine."""
    announce(f"the machine's rates, threads: {threads}")
    program = bench.output / "machine"
    flags = ["-O2", "-march=native", "-ffp-contract=fast", "-fopenmp"]
    process.run(["cc", *flags, PEERS / "machine.c", "-o", program], LIMIT)
    ended = process.run([program, bench.size(512, 64)], LIMIT, {"OMP_NUM_THREADS": threads})
    return ended.json_lines()[0]


def _kernels(bench: Bench) -> list[dict[str, Any]]:
    return [ours.kernels(bench, degree, bench.size(32, 8)) for degree in (2, 3)]


def _case(kernel: dict[str, Any]) -> dict[str, Any]:
    return {key: kernel[key] for key in ("degree", "threads", "unknowns")}


def machine(bench: Bench) -> Row:
    """The rates that the roofline is made of. This row has no target."""
    row = Row()
    records = [
        {
            "threads": threads,
            "read, GB/s": measured["read"] / 1e9,
            "write to fresh memory, GB/s": measured["write_fresh"] / 1e9,
            "write to touched memory, GB/s": measured["write_touched"] / 1e9,
            "FMA, GFLOP/s": measured["flops"] / 1e9,
        }
        for threads in sorted({1, bench.threads})
        for measured in [rates(bench, threads)]
    ]
    row.tabulate(records)
    return row


def writing(bench: Bench) -> Row:
    """Assembly against the least that any assembly must do."""
    row = Row()

    def ratios() -> tuple[str, bool]:
        records = [
            _case(kernel)
            | {
                "assemble, s": kernel["assemble_seconds"],
                "write, s": kernel["write_seconds"],
                "ratio": kernel["assemble_seconds"] / kernel["write_seconds"],
            }
            for kernel in _kernels(bench)
        ]
        row.tabulate(records)
        worst = max(record["ratio"] for record in records)
        return times(worst), worst <= 10

    row.judge("assembly against just writing the finished matrix", "≤ 10 ×", ratios)
    return row


def operator(bench: Bench) -> Row:
    """The product of the system's operator with a vector."""
    row = Row()

    def record(kernel: dict[str, Any]) -> dict[str, Any]:
        measured, seconds = rates(bench, kernel["threads"]), kernel["apply_seconds"]
        shares = {
            "memory": kernel["apply_bytes"] / seconds / measured["read"],
            "arithmetic": kernel["apply_flops"] / seconds / measured["flops"],
        }
        return _case(kernel) | {
            "apply, s": seconds,
            "GB/s": kernel["apply_bytes"] / seconds / 1e9,
            "GFLOP/s": kernel["apply_flops"] / seconds / 1e9,
            "limited by": max(shares, key=shares.__getitem__),
            "share of the roofline": max(shares.values()),
            "CSR, s": kernel["matrix_apply_seconds"],
            "CSR's share of the bandwidth": 12
            * kernel["entries"]
            / kernel["matrix_apply_seconds"]
            / measured["read"],
        }

    def shares() -> tuple[str, bool]:
        records = [record(kernel) for kernel in _kernels(bench)]
        row.tabulate(records)
        worst = min(record["share of the roofline"] for record in records)
        return f"{worst:.0%}", worst >= 0.6

    row.judge("operator application", "≥ 60% of the roofline", shares)
    return row
