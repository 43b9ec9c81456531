import multiprocessing
import os
import threading
from concurrent.futures import ProcessPoolExecutor, ThreadPoolExecutor

import numpy as np
import psutil
import pytest
from dask.distributed import Client, LocalCluster

import scrooge_ris as sr


def test_outcomes_come_in_the_form_of_the_studies(scene):
    studies = {
        alpha: sr.Study(scene.replace(coupling={"strength": alpha}), realisations=5) for alpha in (0, 0.2)
    }
    alone = {alpha: study.run() for alpha, study in studies.items()}
    assert alone[0] != alone[0.2]
    with ProcessPoolExecutor(2, multiprocessing.get_context("spawn")) as executor:
        assert sr.sweep(studies, executor, shards=3) == alone
    with ThreadPoolExecutor(2) as executor:
        assert sr.sweep(studies.values(), executor, shards=7) == list(alone.values())


def test_an_error_ends_the_sweep(scene):
    calls = []
    study = sr.Study(scene, allocators={"failing": lambda request: calls.append(request) or 1 / 0})
    with ThreadPoolExecutor(1) as executor:
        with pytest.raises(ValueError, match="at least 1"):
            sr.sweep(study, executor, shards=0)
        with pytest.raises(TypeError, match="not Scene"):
            sr.sweep([scene], executor)
        with pytest.raises(ZeroDivisionError):
            sr.sweep(study, executor, shards=1000)
    assert len(calls) < 1000


def test_an_error_does_not_wait_for_the_tasks_before_it(scene):
    raised, waited_in_vain = threading.Event(), []

    def waiting(request):
        waited_in_vain.append(not raised.wait(30))
        return request.phases[0]

    allocators = [waiting, lambda request: 1 / 0]
    studies = [sr.Study(scene, realisations=1, bits=[1], allocators={"own": own}) for own in allocators]
    with ThreadPoolExecutor(2) as executor:
        with pytest.raises(ZeroDivisionError):
            sr.sweep(studies, executor)
        raised.set()
    assert not any(waited_in_vain)


def test_each_task_sets_its_threads_and_the_callers_stay(scene):
    seen, before = set(), sr.threads()
    allocators = {"own": lambda request: seen.add(sr.threads()) or request.phases[0]}
    with ThreadPoolExecutor(1) as executor:
        sr.sweep(sr.Study(scene, realisations=1, allocators=allocators), executor, threads=before + 1)
    assert (seen, sr.threads()) == ({before + 1}, before)


def test_dask_runs_each_repeat_of_a_study(scene):
    def at_random(request):
        return np.random.default_rng().permutation(request.phases[0])

    study = sr.Study(scene, realisations=2, bits=[2], allocators={"random": at_random})
    with Client(
        processes=False, n_workers=1, protocol="tcp", host="127.0.0.1", dashboard_address=None
    ) as client:
        first, second = sr.sweep([study, study], client)
    assert first != second


def test_a_cluster_survives_a_killed_worker(scene, tmp_path):
    def study(allocator):
        return sr.Study(scene, realisations=48, bits=[2], allocators={"first": allocator})

    cluster = LocalCluster(n_workers=2, threads_per_worker=1, host="127.0.0.1", dashboard_address=None)
    with cluster, Client(cluster) as client:
        workers = list(client.run(os.getpid).values())
        victim, log = workers[0], tmp_path / "requests"

        def fatal(request):
            # Six requests are a shard, so the victim dies within its second, holding the result of its first.
            if os.getpid() == victim:
                with log.open("a") as file:
                    file.write(".")
                if log.stat().st_size == 9:
                    psutil.Process(victim).kill()
            return request.phases[0]

        outcome = sr.sweep(study(fatal), client, shards=8)
    assert (len(set(workers)), log.read_text()) == (2, "." * 9)
    assert outcome.to_json() == study(lambda request: request.phases[0]).run().to_json()
