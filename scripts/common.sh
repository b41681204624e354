# What the checks share. Sourcing this stops the script at any error, and moves to the checkout.
set -euo pipefail

ROOT=$(cd "$(dirname "${BASH_SOURCE[0]}")/.." && pwd)
cd "$ROOT"
TARGET=$(realpath -m "${CARGO_TARGET_DIR:-target}")
LIBRARY_DIR=$TARGET/release
NOT_RUN=77

WARNINGS=(-Wall -Wextra -Wpedantic -Wshadow -Wconversion -Werror)
LINK=(-L"$LIBRARY_DIR" -Wl,-rpath,"$LIBRARY_DIR" -lchronospline -lm)

not_run() {
  echo "not run: $*"
  exit $NOT_RUN
}

fail() {
  echo "failed: $*" >&2
  exit 1
}

# need COMMAND...
need() {
  local tool
  for tool; do command -v "$tool" >/dev/null || not_run "$tool is not installed"; done
}

# Builds the libraries and the command into LIBRARY_DIR, unless they are up to date.
need_library() {
  need cargo
  [[ -n ${LIBRARY_IS_BUILT:-} ]] || cargo build --release --locked --quiet
}

# Puts a Python with the tools of scripts/requirements.txt first on the PATH.
need_python() {
  local venv=$TARGET/venv
  need python3
  if ! cmp -s scripts/requirements.txt "$venv/requirements.txt"; then
    python3 -m venv "$venv" &&
      "$venv/bin/python" -m pip install --quiet --disable-pip-version-check \
        -r scripts/requirements.txt || not_run "the Python tools could not be installed"
    cp scripts/requirements.txt "$venv"
  fi
  export PATH=$venv/bin:$PATH
}

# Lets that Python import the package from the checkout, with the library in LIBRARY_DIR.
need_package() {
  need_library
  need_python
  export PYTHONPATH=$ROOT/bindings/python CHRONOSPLINE_LIBRARY=$LIBRARY_DIR/libchronospline.so
}

# Lets Julia load the package from the checkout. It needs no registry, and leaves ~/.julia alone.
need_julia() {
  need julia
  need_library
  export CHRONOSPLINE_LIBRARY=$LIBRARY_DIR/libchronospline.so
  export JULIA_LOAD_PATH=$ROOT/bindings/julia:@stdlib JULIA_DEPOT_PATH=$TARGET/julia-depot:
}

# Installs what pip calls SOURCE into a new environment in this folder, and runs the main job there.
pip_install_and_solve() (
  unset PYTHONPATH CHRONOSPLINE_LIBRARY LD_LIBRARY_PATH
  python3 -m venv environment
  environment/bin/pip install --quiet --disable-pip-version-check --no-compile "$1"
  cp "$ROOT"/examples/{moving_source.toml,python/moving_source.py} .
  environment/bin/python moving_source.py 0.2
  environment/bin/chronospline solve moving_source.toml --set adapt.relative_tolerance=0.2
  ls environment/lib/*/site-packages/chronospline/{py.typed,libchronospline.so}
)

# Prints the path of an empty folder for the files of the check NAME.
scratch() {
  rm -rf "$TARGET/checks/$1"
  mkdir -p "$TARGET/checks/$1"
  echo "$TARGET/checks/$1"
}

# Runs a program, and fails on any memory error and on any block that is left at its exit.
memcheck() {
  valgrind --quiet --error-exitcode=99 --fair-sched=yes --num-callers=40 --leak-check=full \
    --show-leak-kinds=all --errors-for-leak-kinds=all \
    --suppressions="$ROOT/scripts/valgrind.supp" "$@"
}
