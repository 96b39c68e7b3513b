"""A command that is stopped from outside leaves no process and no file, and says why."""

import signal
import subprocess
import sys
import time

import psutil
import pytest

pytestmark = pytest.mark.skipif(sys.platform != "linux", reason="signals, as Linux has them")

# Many jobs, and minutes of work.
TABLE = "table af --random 24 --order 32 --tbp 200 --nu 1..2:9000 --tau 0..1:9000 --paired"
BUSY_IN_C = {
    "table": """
from ceofdm_sym.cli.progress import worker_pool
with worker_pool(2) as pool:
    pool.submit(int).result()
    print(flush=True)
    pool.submit(pow, 3, 10**10).result()
""",
    "checker": """
from ceofdm_sym.checking.pool import Pool
pool = Pool()
pool.call(int, seconds=600)
print(flush=True)
pool.call(pow, 3, 10**10, seconds=600)
""",
}


def wait_for(condition):
    deadline = time.monotonic() + 120
    while not (found := condition()):
        assert time.monotonic() < deadline
        time.sleep(0.05)
    return found


def has_ended(process):
    try:
        return process.status() == psutil.STATUS_ZOMBIE
    except psutil.NoSuchProcess:
        return True


@pytest.fixture
def start(tmp_path):
    """Run Python until a worker has used some CPU seconds; give it, the worker and all children."""
    started = []

    def start(*words, seconds, prints=False):
        pipes = {"stdout": subprocess.PIPE, "stderr": subprocess.PIPE, "text": True}
        # A background job would pass on that it ignores SIGINT.
        pipes["preexec_fn"] = lambda: signal.signal(signal.SIGINT, signal.SIG_DFL)
        parent = psutil.Popen([sys.executable, *words], cwd=tmp_path, **pipes)
        started.append(parent)
        if prints:
            parent.stdout.readline()
        busy = wait_for(lambda: [c for c in parent.children() if c.cpu_times().user > seconds])
        started.extend(children := parent.children())
        return parent, busy[0], children

    yield start
    for process in started:
        if not has_ended(process):
            process.kill()


@pytest.mark.parametrize("program", BUSY_IN_C)
def test_a_worker_that_is_busy_in_c_dies_with_its_parent(start, program):
    parent, _, children = start("-c", BUSY_IN_C[program], seconds=0.5, prints=True)
    parent.kill()
    parent.communicate(timeout=120)
    assert wait_for(lambda: all(map(has_ended, children)))


@pytest.mark.slow
@pytest.mark.parametrize(
    ("target", "number", "status", "message"),
    [
        ("parent", "SIGINT", 130, "interrupted"),
        ("parent", "SIGTERM", 143, "terminated"),
        ("parent", "SIGKILL", -9, None),
        ("worker", "SIGKILL", 1, "a worker process died"),
    ],
)
def test_a_stopped_table_leaves_nothing(start, tmp_path, target, number, status, message):
    (tmp_path / "af.csv").write_text("earlier")
    words = f"-m ceofdm_sym {TABLE} --digits 100 -o af.csv --jobs 2".split()
    parent, worker, children = start(*words, seconds=1)
    (parent if target == "parent" else worker).send_signal(getattr(signal, number))
    said = parent.communicate(timeout=120)[1]
    assert parent.returncode == status
    assert message is None or (message in said and said.count("\n") == 1), said
    wait_for(lambda: all(map(has_ended, children)))
    assert {path.name: path.read_text() for path in tmp_path.iterdir()} == {"af.csv": "earlier"}
