"""Checks that ordinary problems converge with default settings, to right values and true bounds.

The exit status is 1 if they do not.
"""

import argparse
import sys
from concurrent.futures import ProcessPoolExecutor
from functools import partial
from itertools import count, islice
from pathlib import Path

# Python was given the package's own folder.
sys.path[0] = str(Path(__file__).resolve().parents[1])

from ordinary import suite
from ordinary.command import ROOT, Command
from ordinary.domains import run_domains
from ordinary.family import draw_case
from ordinary.problem_file import problem_file
from ordinary.verdict import family_passes, summary


def positive(text: str) -> int:
    """A count of at least 1."""
    if int(text) < 1:
        raise ValueError(text)
    return int(text)


def parse_arguments() -> argparse.Namespace:
    """The command line."""
    parser = argparse.ArgumentParser(prog="python3 scripts/ordinary", description=__doc__)
    jobs = parser.add_subparsers(dest="job", required=True)
    family = jobs.add_parser("family", help="seeded problems with known solutions")
    family.add_argument("--count", type=positive, default=200, help="default: %(default)s")
    family.add_argument("--first", type=int, default=0, help="the number to start from")
    family.add_argument("--only", type=int, nargs="+", metavar="N", help="just these cases")
    family.add_argument("--dimensions", type=int, nargs="+", choices=(1, 2, 3), default=(1, 2, 3))
    family.add_argument("--keep", type=Path, metavar="FOLDER", help="save each case as N.toml")
    family.add_argument("--jobs", type=positive, default=1, help="if several, on one thread each")
    domains = jobs.add_parser("domains", help="a plain problem on each file in ../shared/geometry")
    domains.add_argument("--only", nargs="+", action="extend", default=[], metavar="NAME")
    files = jobs.add_parser("suite", help="the problem files in tests/ordinary")
    files.add_argument("names", nargs="*", metavar="NAME", help="default: all")
    files.add_argument("--without", nargs="+", default=[], metavar="NAME")
    built = ROOT / "target/release/chronospline"
    for job in (domains, files):
        job.add_argument("--command", type=Path, default=built, help="default: %(default)s")
    for job in (family, domains, files):
        job.add_argument("--seconds", type=float, default=600, help="per run; default: %(default)s")
        job.add_argument("--set", action="append", default=[], metavar="KEY=VALUE")

    arguments = parser.parse_args()
    if not all("=" in setting for setting in arguments.set):
        parser.error("--set takes KEY=VALUE")
    if arguments.job != "family" and not arguments.command.is_file():
        parser.error(f"{arguments.command} does not exist; run cargo build --release")
    if arguments.job == "suite" and (
        unknown := {*arguments.names, *arguments.without}.difference(suite.all_names())
    ):
        parser.error(f"there is no problem {', '.join(sorted(unknown))}")
    return arguments


def option_value(text: str) -> str | float | list[float]:
    """A flag, a number, numbers with commas between them, or a choice."""
    try:
        numbers = [float({"true": "1", "false": "0"}.get(word, word)) for word in text.split(",")]
    except ValueError:
        return text
    return numbers if len(numbers) > 1 else numbers[0]


def run_family(arguments: argparse.Namespace) -> int:
    """Prints a row per case and the summary, and returns the exit status."""
    # Only this job needs the Python package and its library.
    from ordinary.judge import Options, judge

    fitting = (
        n for n in count(arguments.first) if len(draw_case(n).body.axes) in arguments.dimensions
    )
    numbers = arguments.only or list(islice(fitting, arguments.count))
    if arguments.keep:
        arguments.keep.mkdir(parents=True, exist_ok=True)
        for n in numbers:
            (arguments.keep / f"{n}.toml").write_text(problem_file(draw_case(n)), encoding="utf-8")
    settings = ["run.threads=1"] * (arguments.jobs > 1) + arguments.set
    options: Options = {
        key: option_value(text) for key, text in (setting.split("=", 1) for setting in settings)
    }
    job, verdicts = partial(judge, options=options, limit=arguments.seconds), []
    with ProcessPoolExecutor(arguments.jobs) as pool:
        for verdict in pool.map(job, numbers) if arguments.jobs > 1 else map(job, numbers):
            print(verdict.line(), flush=True)
            verdicts.append(verdict)
    print(summary(verdicts))
    return int(not family_passes(verdicts))


def main() -> int:
    """Runs the job that was asked for, and returns the exit status."""
    arguments = parse_arguments()
    if arguments.job == "family":
        return run_family(arguments)
    command = Command(arguments.command.resolve(), arguments.seconds, arguments.set)
    if arguments.job == "domains":
        return run_domains(command, arguments.only)
    names = arguments.names or suite.all_names()
    return suite.run_suite(command, [name for name in names if name not in arguments.without])


if __name__ == "__main__":
    sys.exit(main())
