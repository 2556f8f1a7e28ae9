"""The life of the engine's process."""
import multiprocessing
import os
import signal
import subprocess
import sys
import time
from concurrent.futures import ThreadPoolExecutor
from pathlib import Path

import pytest

import sphmap
from sphmap import _engine

#: This would take a minute or so.
LONG = dict(quantity="temperature", exact=True, pixels=(400, 400, 400), center="densest", width=1)


def mass_of(mass):
    particle = dict(position=[[0, 0, 0]], mass=mass, support=1)
    return float(sphmap.project(particle, center=(0, 0, 0), width=4, pixels=4).values.sum())


def engine_id():
    mass_of(1)
    return _engine._engine.process.pid


def has_ended(pid):
    for _ in range(600):
        status = Path(f"/proc/{pid}/stat")
        if not status.exists() or ") Z" in status.read_text():
            return True
        time.sleep(0.05)
    return False


def test_ctrl_c_cancels_the_job_and_keeps_the_engine():
    signal.signal(signal.SIGINT, signal.default_int_handler)  # A job in the background starts without it.
    before, stages = engine_id(), []

    def interrupt(stage, fraction):
        stages.append((stage, fraction))
        os.kill(os.getpid(), signal.SIGINT)

    with pytest.raises(KeyboardInterrupt):
        sphmap.cube("snap_010.hdf5", on_progress=interrupt, **LONG)
    assert 0 <= stages[0][1] <= 1
    assert mass_of(5) == pytest.approx(5)
    assert engine_id() == before


def test_an_engine_that_dies_is_reported_and_started_again():
    first = engine_id()
    with pytest.raises(sphmap.EngineError, match="signal 9.*starts it again"):
        sphmap.cube("snap_010.hdf5", on_progress=lambda *_: os.kill(first, signal.SIGKILL), **LONG)
    second = engine_id()
    os.kill(second, signal.SIGKILL)
    os.waitid(os.P_PID, second, os.WEXITED | os.WNOWAIT)
    with pytest.warns(sphmap.SphmapWarning, match="started again"):
        assert mass_of(3) == pytest.approx(3)


def test_nothing_outlives_a_python_that_is_killed(tmp_path):
    (tmp_path / "tmp").mkdir()
    script = f"""
import os, sphmap
def die(*_):
    print(sphmap._engine._engine.process.pid, flush=True)
    os.kill(os.getpid(), 9)
sphmap.cube("snap_010.hdf5", on_progress=die, **{LONG})"""
    done = subprocess.run([sys.executable, "-c", script], env={**os.environ, "TMPDIR": str(tmp_path / "tmp")},
                          capture_output=True)
    assert done.returncode == -9
    assert has_ended(int(done.stdout))
    assert list((tmp_path / "tmp").iterdir()) == []


def test_threads_and_forked_workers_get_their_own_answers():
    before, masses = engine_id(), list(range(1, 13))
    with ThreadPoolExecutor(4) as threads:
        answers = threads.map(mass_of, masses)
        with multiprocessing.get_context("fork").Pool(2) as workers:
            assert workers.map(mass_of, masses) == pytest.approx(masses)
            theirs = workers.apply(engine_id)
        assert list(answers) == pytest.approx(masses)
    assert theirs != before == engine_id()
    assert has_ended(theirs)


@pytest.mark.parametrize("program, message", [
    (None, "was not found.*npm install"),
    ("echo 'Unknown command \"serve\"' >&2", "is not sphmap.*Unknown command"),
    ("echo '{\"protocol\":1,\"version\":\"0.1.9\"}'", "does not suit.*0.1.9.*pip install"),
    ("echo '{\"protocol\":2,\"version\":\"9.0.0\"}'", "does not suit.*9.0.0"),
])
def test_a_missing_or_unsuitable_command_is_named(program, message, tmp_path, monkeypatch):
    if program:
        (tmp_path / "other").write_text(f"#!/bin/sh\n{program}\n")
        (tmp_path / "other").chmod(0o755)
    sphmap.close()
    monkeypatch.setenv("SPHMAP_COMMAND", str(tmp_path / "other"))
    with pytest.raises(sphmap.EngineError, match=message):
        mass_of(1)
