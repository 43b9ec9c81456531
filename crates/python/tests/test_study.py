import gc
import json
import threading
import weakref
from pathlib import Path

import numpy as np
import pandas as pd
import pytest
from numpy.testing import assert_allclose, assert_array_equal

import scrooge_ris as sr


def vote_in_numpy(request):
    """Algorithm 1 as the paper prints it."""
    count, influence = len(request.states), request.influence
    wishes = np.round(request.phases * count / (2 * np.pi)) % count
    blend = np.clip((influence.max(axis=0) - 0.3) / 0.5, 0, 1)
    weights = request.payments[:, None] * (1 - blend + blend * (0.001 + influence) ** 1.5)
    votes = np.array([(weights * (wishes == state)).sum(axis=0) for state in range(count)])
    return (votes >= votes.max(axis=0) * (1 - 2e-6)).argmax(axis=0)


@pytest.fixture(scope="module")
def study(scene):
    return sr.Study(scene, realisations=24, bits=[1, 3], allocators={"mine": vote_in_numpy})


@pytest.fixture(scope="module")
def outcome(study):
    return study.run()


def test_a_python_allocator_sees_the_same_draws(outcome):
    users = pd.DataFrame(outcome.users())
    losses = users.pivot(index=["realisation", "bits", "user"], columns="method", values="loss_db")
    assert len(losses) == 2 * 3 * sum(range(4, 19, 2))
    # Rounding may move a phase on a state's very edge, and with it a rare realisation.
    assert (losses["mine"] == losses["influence"]).mean() > 0.9
    assert (losses["mine"] == losses["baseline"]).mean() < 0.1


def test_the_tables_agree_with_the_summary(outcome):
    users, table = pd.DataFrame(outcome.users()), pd.DataFrame(outcome.loss_by_tier())
    means = users.groupby(["method", "bits", "tier"]).loss_db.mean()
    table = table.set_index(means.index.names).sort_index()
    assert_allclose(table.loss_db, means)
    assert_allclose(table.gain_db["joint"], means["influence"] - means["joint"], atol=1e-5)
    assert ((table.loss_db_low < table.loss_db) & (table.loss_db < table.loss_db_high)).all()
    assert (users.switched_off_loss_db.notna() == (users.method == "influence")).all()
    # The summary is rounded to four places.
    summary, candidates = outcome.summary(), pd.DataFrame(outcome.candidates())
    assert_allclose(summary["loss_by_tier_db"]["mine, 3 bit"], means["mine", 3], atol=1e-4)
    true_losses = candidates.groupby("tier").true_loss_db.mean()
    assert_allclose(summary["candidate_true_loss_by_tier_db"], true_losses, atol=1e-4)


def test_every_form_of_answer_means_the_same(codebook):
    def whole(request):
        return sr.Configuration.from_phases(request.states, request.phases[0])

    forms = {
        "whole": whole,
        "phases": lambda request: request.phases[0].astype("f4"),
        "states": lambda request: whole(request).indices.tolist(),
        "coefficients": lambda request: whole(request).coefficients,
    }
    losses = sr.Study(codebook, realisations=2, bits=[2], methods=[], allocators=forms).run().summary()
    assert len(losses["loss_db"]) == 4
    assert len(set(losses["loss_db"].values())) == 1


def test_a_request_holds_the_users_channels():
    scene = sr.Scene.lab(link={"line_of_sight": True})
    request = sr.Orchestrator(scene).request(scene.locations[:2], [2, 5])
    states = np.arange(256) % 3 == 0
    fields = request.cascade @ request.states.values[states.astype(int)] + request.direct
    allocation = request.assess(states)
    assert_allclose(allocation.snr_db, 20 * np.log10(abs(fields)), atol=0.01)
    assert_allclose(allocation.loss_db, request.optimum_db - allocation.snr_db)
    assert_array_equal(request.positions, scene.locations[:2])
    assert (len(request), request.tiers.tolist(), request.payments.tolist()) == (2, [2, 5], [4, 1])


def test_an_allocators_exception_comes_back_as_itself(codebook):
    error, callers = LookupError("mine"), []

    def failing(request):
        callers.append(threading.current_thread())
        raise error

    with pytest.raises(LookupError) as caught:
        sr.Study(codebook, allocators={"failing": failing}).run()
    assert caught.value is error
    assert caught.traceback[-1].name == "failing"
    assert callers == [threading.current_thread()]


@pytest.mark.parametrize(
    ("allocator", "error", "message"),
    [
        (lambda request: None, TypeError, "not NoneType"),
        (lambda request: [0.0], ValueError, '"bad" failed in realisation 0.*found 1'),
        (lambda request: request.phases[0] * np.nan, ValueError, "not a finite number"),
        (lambda request: sr.Configuration.from_phases(8, request.phases[0]), ValueError, "other states"),
        ("vote", TypeError, "not a function"),
    ],
)
def test_a_bad_allocator_is_refused(codebook, allocator, error, message):
    with pytest.raises(error, match=message):
        sr.Study(codebook, realisations=2, allocators={"bad": allocator}).run()


def test_a_misspelt_setting_is_refused(scene):
    with pytest.raises(ValueError, match="did you mean `realisations`"):
        sr.Study(scene, realizations=5)


def test_a_setting_that_would_do_nothing_is_refused(scene):
    with pytest.raises(ValueError, match="every element on"):
        sr.Study(scene, energy={"off_fraction": 0.5})
    with pytest.warns(sr.ScroogeWarning, match="every element on"):
        sr.Study(scene.replace(energy={"off_fraction": 0.5}))


def test_a_study_that_its_allocator_holds_is_freed(scene):
    def allocator(request):
        return request.phases[0]

    allocator.study = sr.Study(scene, allocators={"own": allocator})
    alive = weakref.ref(allocator)
    del allocator
    gc.collect()
    assert alive() is None


def test_shards_merge_to_one_run(study, outcome):
    for index in range(5):
        study.run_shard(index, 5).save(f"{index}.json")
    merged = sr.Outcome.merge(sr.Shard.read(f"{index}.json") for index in (3, 0, 4, 2, 1))
    assert merged.to_json() == outcome.to_json()


def test_merging_checks_its_shards(codebook):
    study = sr.Study(codebook, realisations=4)
    first, rest = study.run_range(0, 1), study.run_range(1, 4)
    assert (rest.range, rest.backends) == (range(1, 4), [sr.backend()])
    other = sr.Study(codebook, realisations=4, seed=1).run_range(1, 4)
    for shards, message in [
        ([first], "1 to 3 are missing"),
        ([first, rest, rest], "twice"),
        ([first, other], "seed"),
    ]:
        with pytest.raises(ValueError, match=message):
            sr.Outcome.merge(shards)
    elsewhere = sr.Shard.from_json(rest.to_json().replace(f'"{sr.backend()}"', '"other"'))
    with pytest.warns(sr.ScroogeWarning, match="different vector back ends"):
        sr.Outcome.merge([first, elsewhere])


def test_the_report_is_written(outcome):
    outcome.write(Path("study"))
    assert "mine" in Path("study/report.html").read_text(encoding="utf-8")
    assert json.loads(Path("study/summary.json").read_text()) == outcome.summary()
    assert sr.Outcome.read("study/results.json") == outcome
    for name, table in [("losses", outcome.users()), ("candidates", outcome.candidates())]:
        assert list(pd.read_csv(f"study/{name}.csv").columns) == list(table)


def test_a_network_over_time_keeps_its_promise(codebook):
    orchestrator = sr.Orchestrator(codebook, bits=2)
    light, heavy = sr.Traffic(offered_loads=[0.5, 40], arrivals=30, runs=2).run(orchestrator)
    assert light["blocking"]["value"] < heavy["blocking"]["value"]
    assert heavy["broken_fraction"]["value"] == 0
    lenient = sr.Orchestrator(codebook, bits=2, tiers={"loss_limit_db": 200})
    assert sr.Capacity(arrivals=7, runs=2).run(lenient)["served"]["value"] == 7
