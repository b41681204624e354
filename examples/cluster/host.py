"""Solves a problem file on all processes. The library starts and ends MPI."""

import sys

import chronospline as chs

with chs.Solver.read(sys.argv[1]) as solver:
    rank, ranks = solver.distribute()
    solver.run()
    if rank == 0:
        print(f"on {ranks} ranks the error is at most {solver.report.upper:.2E}")
