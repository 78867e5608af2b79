"""Run the project from a checkout, in an environment that this script makes in .venv.

python run.py                  open the app
python run.py test [ARGS]      run the quick tests, or with --all every test; ARGS go to pytest
python run.py benchmark        measure, and rewrite the tables of figures in the docs
python run.py select ...       or any other `leaders` command
"""

import hashlib
import os
import signal
import subprocess
import sys
from pathlib import Path

ROOT = Path(__file__).resolve().parent
ENVIRONMENT = ROOT / ".venv"
PYTHON = ENVIRONMENT / ("Scripts/python.exe" if os.name == "nt" else "bin/python")


def prepare(extra: str) -> None:
    """Install the project, unless that was done for this pyproject.toml in this place."""
    digest = hashlib.sha256((ROOT / "pyproject.toml").read_bytes() + bytes(ROOT)).hexdigest()
    stamp = ENVIRONMENT / f"installed{extra}"
    if PYTHON.exists() and stamp.exists() and stamp.read_text("utf-8") == digest:
        return
    print(f"Installing into {ENVIRONMENT}. This takes a minute or two, once.", file=sys.stderr)
    pip = [str(PYTHON), "-m", "pip", "--disable-pip-version-check", "--quiet"]
    usable = PYTHON.exists() and subprocess.call([*pip, "-V"], stdout=subprocess.DEVNULL) == 0
    if not usable and subprocess.call([sys.executable, "-m", "venv", "--clear", str(ENVIRONMENT)]):
        sys.exit("Could not make the environment. On Debian or Ubuntu, install python3-venv.")
    if subprocess.call([*pip, "install", "-e", f".{extra}"], cwd=ROOT, stdout=sys.stderr):
        sys.exit("The installation failed. Correct what pip reports above, and run this again.")
    stamp.write_text(digest, "utf-8")


def main() -> int:
    if sys.version_info < (3, 11):  # noqa: UP036
        sys.exit("Python 3.11 or later is needed. Install it, and run this script with it.")
    arguments = sys.argv[1:]
    if arguments[:1] == ["test"]:
        prepare("[test]")
        os.chdir(ROOT)
        os.environ.setdefault("OPENBLAS_NUM_THREADS", "1")  # each core has its own test process
        os.environ["PYTHONWARNDEFAULTENCODING"] = "1"
        command = ["pytest", "-n", "auto", "--maxprocesses=4", "--dist=worksteal", *arguments[1:]]
    elif arguments[:1] == ["benchmark"]:
        prepare("[test,benchmark]")
        os.chdir(ROOT)
        command = ["benchmarks", *arguments[1:]]
    else:
        prepare("")
        command = ["engine.cli", *arguments]
    command = [str(PYTHON), "-m", *command]
    if os.name != "nt":
        os.execv(PYTHON, command)
    signal.signal(signal.SIGINT, lambda *_: None)  # Ctrl-C is for the child to answer
    return subprocess.call(command)


if __name__ == "__main__":
    sys.exit(main())
