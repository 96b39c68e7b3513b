"""The pool is tried on functions of the standard library, which any worker can import."""

import math
import operator
import os
import signal
import subprocess
import sys
import threading
import time
from concurrent.futures import ThreadPoolExecutor

import psutil
import pytest

from ceofdm_sym import InputError, InternalError
from ceofdm_sym.atomic import write_text
from ceofdm_sym.checking.pool import Cancelled, Pool, Stopped


@pytest.fixture
def pool():
    pool = Pool(memory_limit=200 * 2**20)
    yield pool
    pool.close()


def worker_id(pool):
    return pool.call(os.getpid, seconds=60).value


def has_ended(pid, patience=30):
    deadline = time.monotonic() + patience
    while time.monotonic() < deadline:
        try:
            if psutil.Process(pid).status() == psutil.STATUS_ZOMBIE:
                return True
        except psutil.NoSuchProcess:
            return True
        time.sleep(0.05)
    return False


def test_a_worker_is_reused(pool):
    assert worker_id(pool) == worker_id(pool) != os.getpid()


def test_a_large_message_arrives_whole(pool):
    assert pool.call(operator.add, "ab" * 10**6, "c", seconds=60).value == "ab" * 10**6 + "c"


def test_printing_does_not_spoil_the_answer(pool):
    assert pool.call(os.write, 1, b"noise", seconds=60).value == 5


@pytest.mark.parametrize(
    ("call", "seconds", "reason"),
    [
        ((math.factorial, 10**8), 0.2, "time limit"),
        ((os._exit, 7), 60, r"crashed \(exit status 7\)"),
        ((sorted, range(20_000_000)), 60, "memory limit of 200 MB"),
        ((math.sqrt, -1), 60, "ValueError"),
    ],
)
def test_a_call_that_goes_wrong_costs_only_its_worker(pool, call, seconds, reason):
    first = worker_id(pool)
    with pytest.raises(Stopped, match=reason):
        pool.call(*call, seconds=seconds)
    assert has_ended(first)
    assert pool.call(operator.add, 2, 3, seconds=60).value == 5


def test_our_own_errors_pass_through(pool, tmp_path):
    with pytest.raises(InputError, match="absent"):
        pool.call(write_text, tmp_path / "absent" / "file", "", seconds=60)


def test_a_worker_that_cannot_start_says_why():
    with pytest.raises(InternalError, match="no_such_module"):
        Pool(["no_such_module"]).call(os.getpid, seconds=60)


def test_an_idle_worker_that_died_is_replaced(pool):
    first = worker_id(pool)
    psutil.Process(first).kill()
    assert has_ended(first)
    time.sleep(0.2)
    assert worker_id(pool) != first


def test_every_worker_has_the_same_hash_seed(pool):
    first = pool.call(hash, "text", seconds=60).value
    pool.close()
    assert pool.call(hash, "text", seconds=60).value == first


def test_threads_get_their_own_answers(pool):
    with ThreadPoolExecutor(3) as threads:
        squares = threads.map(lambda k: pool.call(pow, k, 2, seconds=60).value, range(30))
    assert list(squares) == [k * k for k in range(30)]


def test_cancelling_ends_the_worker(pool):
    first, cancel = worker_id(pool), threading.Event()
    threading.Timer(0.1, cancel.set).start()
    with pytest.raises(Cancelled):
        pool.call(time.sleep, 60, seconds=60, cancel=cancel)
    assert has_ended(first)


SCRIPT = """
import math, os, signal, time
from ceofdm_sym.checking.pool import Pool
signal.signal(signal.SIGINT, signal.default_int_handler)  # A background job inherits SIG_IGN.
pool = Pool()
print(pool.call(os.getpid, seconds=60).value, flush=True)
pool.call({call})
"""


def start_script(tmp_path, call):
    """A script with no main guard, and its worker's process id once that is busy."""
    script = tmp_path / "script.py"
    script.write_text(SCRIPT.format(call=call))
    pipes = {"stdout": subprocess.PIPE, "stderr": subprocess.PIPE}
    parent = subprocess.Popen([sys.executable, script], **pipes)
    pid = int(parent.stdout.readline())
    time.sleep(0.2)
    return parent, pid


@pytest.mark.parametrize(
    "call", ["time.sleep, 600, seconds=600", "pow, 3, 10**10, seconds=1"], ids=["python", "c"]
)
def test_a_killed_parent_leaves_no_orphan(tmp_path, call):
    parent, pid = start_script(tmp_path, call)
    parent.kill()
    parent.communicate()
    assert has_ended(pid)


@pytest.mark.skipif(sys.platform == "win32", reason="needs POSIX signals")
def test_ctrl_c_ends_the_worker(tmp_path):
    parent, pid = start_script(tmp_path, "pow, 3, 10**10, seconds=600")
    parent.send_signal(signal.SIGINT)
    assert b"KeyboardInterrupt" in parent.communicate(timeout=60)[1]
    assert has_ended(pid)
