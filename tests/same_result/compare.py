"""Fails unless each host gets the command's unknowns and bounds, bit for bit.

compare.py COMMAND HOST...
"""

import json
import subprocess
import sys
import tomllib
from pathlib import Path

FILE = Path(__file__).parents[2] / "examples/moving_source.toml"
TOLERANCE = "0.05"
INTERPRETERS = {".py": [sys.executable], ".jl": ["julia", "--startup-file=no", "-O0"]}


def output(*command):
    return subprocess.run(command, stdout=subprocess.PIPE, text=True, check=True).stdout


command, *hosts = sys.argv[1:]
option = f"adapt.relative_tolerance={TOLERANCE}"
report = json.loads(output(command, "solve", FILE, "--json", "--quiet", "--set", option))
if not report["guaranteed"] or len(report["steps"]) < 3:
    sys.exit("the run must refine, and end with a guarantee")
last = report["steps"][-1]
expected = [last["unknowns"], last["bound"]["lower"], last["bound"]["upper"]]
print("command:", *expected, f"after {len(report['steps'])} steps")

source = tomllib.loads(FILE.read_text(encoding="utf-8"))["equation"]["source"]
for host in hosts:
    found = output(*INTERPRETERS.get(Path(host).suffix, []), host, source, TOLERANCE).split()
    print(f"{Path(host).name}:", *found)
    if list(map(float, found)) != expected:
        sys.exit(f"{host} differs from the command")
