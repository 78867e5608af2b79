"""The `leaders` command, which also answers each request on standard input with one line."""

import gc
import json
import math
import os
import sys
import threading
import time

from streamlit.runtime.pages_manager import PagesManager

from engine.cli.main import main
from engine.model.network import Network
from pages.components.jobs import Job

_report = Job._report
_pause_at, _stalled_stage = math.inf, None


def chill():
    """Make the server cold again without starting another.

    Until some script has called `st.navigation`, Streamlit routes by the `pages/` folder and skips
    app.py. It remembers that call in one flag.
    """
    PagesManager.uses_pages_directory = None


def pause_at(results):
    """Make jobs wait once they have a best answer and so many results of a sweep."""
    global _pause_at
    _pause_at = float(results)


def stall_in(*words):
    """Make jobs wait, even once stopped, in the stage with these words. No words let them go on."""
    global _stalled_stage
    _stalled_stage = " ".join(words)


def report_and_pause(job, progress):
    _report(job, progress)
    while (stage := _stalled_stage) and stage in progress.stage:
        time.sleep(0.02)
    while progress.best and len(progress.finished) >= _pause_at and not job.stopped:
        time.sleep(0.02)
    return _report(job, progress)


def held(word):
    """How many files that begin with `# word`, and networks named `word…`, are in memory."""
    gc.collect()
    objects, start = gc.get_objects(), f"# {word}".encode()
    networks = [each for each in objects if type(each) is Network and each.name.startswith(word)]
    files = set()
    while objects := [each for each in gc.get_referents(*objects) if not gc.is_tracked(each)]:
        files |= {id(each) for each in objects if type(each) is bytes and each.startswith(start)}
    files.discard(id(start))
    return {"files": len(files), "networks": len({network.name for network in networks})}


def answer_requests():
    requests = {"chill": chill, "pause_at": pause_at, "stall_in": stall_in, "held": held}
    for line in sys.stdin:
        name, *args = line.split()
        # One write on a line of its own, since Streamlit may be printing its address just now.
        os.write(sys.stdout.fileno(), f"\nanswer {json.dumps(requests[name](*args))}\n".encode())


if __name__ == "__main__":
    assert PagesManager.uses_pages_directory is None, "Streamlit's flag has changed."
    Job._report = report_and_pause
    threading.Thread(target=answer_requests, daemon=True).start()
    main()
