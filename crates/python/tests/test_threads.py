import multiprocessing
import os
import signal
import threading
from concurrent.futures import ProcessPoolExecutor
from pathlib import Path

import numpy as np
import pytest

import scrooge_ris as sr

posix = pytest.mark.skipif(os.name != "posix", reason="needs signals and fork")


def endless_map(scene):
    large = sr.Scene.paper()
    radiation = large.radiate(np.ones(large.element_count))
    return lambda: radiation.map(z=0.75, resolution=3000)


def endless_study(scene):
    return sr.Study(scene, realisations=10**7).run


def endless_traffic(scene):
    return lambda: sr.Traffic(arrivals=10**9).run(sr.Orchestrator(scene, bits=2))


def endless_allocator(scene):
    def spin(request):
        while True:
            pass

    return sr.Study(scene, allocators={"spin": spin}).run


@posix
@pytest.mark.parametrize("endless", [endless_map, endless_study, endless_traffic, endless_allocator])
def test_ctrl_c_stops_a_call_that_leaves_other_threads_free(scene, endless):
    call, meanwhile = endless(scene), []

    def interrupt():
        # This gets to run only if the call has released the interpreter lock, and occupies no shared pool.
        meanwhile.append(len(sr.Codebook.compile(scene)))
        os.kill(os.getpid(), signal.SIGINT)

    # A shell starts background jobs with the signal ignored.
    before = signal.signal(signal.SIGINT, signal.default_int_handler)
    try:
        threading.Timer(0.2, interrupt).start()
        with pytest.raises(KeyboardInterrupt):
            call()
    finally:
        signal.signal(signal.SIGINT, before)
    assert meanwhile == [len(sr.Codebook.compile(scene))]


def test_a_stopped_compilation_leaves_the_old_file(scene):
    def stop(done, total):
        raise KeyboardInterrupt

    Path("old.book").write_text("old")
    with pytest.raises(KeyboardInterrupt):
        sr.Codebook.compile(scene, locations=np.ones((100_000, 3)), path="old.book", progress=stop)
    assert [(path.name, path.read_text()) for path in Path().iterdir()] == [("old.book", "old")]


def test_threads_change_no_byte(scene):
    default, results = sr.threads(), set()
    try:
        for count in (1, 3):
            sr.set_threads(count)
            assert sr.threads() == count
            results.add(sr.Study(scene, realisations=8).run().to_json())
    finally:
        sr.set_threads(None)
    assert (len(results), sr.threads()) == (1, default)
    with pytest.raises(ValueError, match="from 1 to"):
        sr.set_threads(0)


@posix
@pytest.mark.filterwarnings("ignore:.*multi-threaded:DeprecationWarning")
def test_a_child_computes_after_its_parent_has(scene):
    study = sr.Study(scene, realisations=8)
    alone = study.run()
    with ProcessPoolExecutor(2, multiprocessing.get_context("fork")) as executor:
        assert sr.sweep(study, executor, shards=3) == alone
