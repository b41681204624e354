"""The rows of the paper's tables."""

import csv
from dataclasses import dataclass

from runs import PROBLEMS


@dataclass(frozen=True)
class Row:
    """A printed row. `first` and `second` are the efficiency indices of the majorants."""

    refinement: int
    unknowns: int | None
    gradient: float
    first: float
    second: float
    operator: float | None
    order: float


def _read() -> dict[str, list[Row]]:
    tables: dict[str, list[Row]] = {}
    with (PROBLEMS / "printed.csv").open(encoding="utf-8", newline="") as file:
        for row in csv.DictReader(file):
            tables.setdefault(row["run"], []).append(
                Row(
                    refinement=int(row["refinement"]),
                    unknowns=int(row["unknowns"]) if row["unknowns"] else None,
                    gradient=float(row["gradient"]),
                    first=float(row["first"]),
                    second=float(row["second"]),
                    operator=float(row["operator"]) if row["operator"] else None,
                    order=float(row["order"]),
                )
            )
    return tables


# By the name of the problem file under as-printed/ that has the table's settings.
PRINTED = _read()


def default_name(table: str) -> str:
    """The run with default settings that has the example and the degree of a printed table."""
    return "default/" + table.split("-sigma")[0]
