"""What holds for every public name."""

import inspect
import pickle
import warnings

import numpy as np
import pytest

import scrooge_ris as sr


def first_user(request):
    return request.phases[0]


def samples_of_the_lab():
    lab, desk = sr.Scene.lab(panel={"rows": 4, "cols": 4}, band={"width_hz": 1e7}), [2, 0.5, 1]

    def radiate(pattern):
        return lab.radiate(sr.Configuration(lab.states(), pattern))

    def meter(pattern):
        return lab.power_dbm(radiate(pattern).snr_db(desk))

    patterns = np.random.default_rng(0).integers(0, 2, (80, 16))
    log = {"pattern": patterns, "power_dbm": [meter(pattern) for pattern in patterns]}
    log |= {axis: np.full(80, at) for axis, at in zip("xyz", desk, strict=True)}
    office = sr.Scene.office(panel={"rows": 4, "cols": 4}, building={"reflections": 0})
    with warnings.catch_warnings():
        warnings.simplefilter("ignore")
        placed = sr.place(sr.Orchestrator(office, bits=1), [[9, 6, 1.1]])
        return [
            *(placed, placed.spots[0], sr.learn(lab, log), sr.calibrate(lab, log), sr.tune(lab, meter, 20)),
            radiate(patterns[0]).pattern(step=10),
            sr.Orchestrator(lab).spectrum(desk, sr.Configuration(lab.states(), patterns[0])),
        ]


@pytest.fixture(scope="module")
def samples(scene, codebook, tmp_path_factory):
    """Objects of every class, each with a use by which a copy must be the same."""
    frugal = scene.replace(energy={"off_fraction": 0.5})
    orchestrator = sr.Orchestrator(frugal, bits=2, energy={"off_fraction": None, "loss_budget_db": 1})
    allocation = orchestrator.allocate([[1, 1, 1]], [1])
    radiation = scene.radiate(allocation.configuration)
    network = sr.Network(sr.Orchestrator(codebook, bits=2, method="influence"))
    reply = network.join("a", 3, 1)
    decision = network.orchestrator.admit([3], [1], 4, 2)
    excess = sr.Orchestrator(codebook, bits=1, tiers={"loss_limit_db": 0}).admit([], [], 4, 2).over_limit[0]
    requests = []
    catch = {"catch": lambda request: requests.append(request) or request.phases[0]}
    sr.Study(scene, realisations=1, allocators=catch, tiers={"payment": [9, 7, 5, 3, 1]}).run()
    study = sr.Study(scene, realisations=2, seed=5, vote={"low": 0.1}, allocators={"first": first_user})
    measured = sr.Codebook.from_channels([[1, 1j, -1]], elements={"states": [[0.9, 10], [0.3, 133]]})
    table = tmp_path_factory.mktemp("samples") / "users.csv"
    table.write_text("x,y,z,tier\n1,1,1,2\n")
    comparable = [
        *samples_of_the_lab(),
        *(frugal, allocation, allocation.configuration, scene.states(3), measured.states(), reply, decision),
        *(decision.examination, network.members[0], codebook.entry(1), radiation.map(z=1, resolution=3)),
        *(sr.read_users(table, scene), study.run(), study.run_shard(1, 2), sr.Traffic(runs=3)),
        *(excess, sr.Capacity(seed=2), sr.Orchestrator(measured).allocate([0], [1])),
    ]
    return [
        *((one, lambda same: same) for one in comparable),
        (codebook, sr.Codebook.to_bytes),
        (measured, sr.Codebook.to_bytes),
        (radiation, lambda same: same.field([1, 1, 1])),
        (scene.radiate(np.full(scene.element_count, 0.3j)), lambda same: same.field([1, 1, 1])),
        (orchestrator, lambda same: (same.policy, same.source, same.allocate([[1, 1, 1]], [1]))),
        (network, sr.Network.to_json),
        (requests[-1], lambda same: (same.payments.tolist(), same.phases.tolist(), same.states)),
        (study, sr.Study.run),
    ]


def test_there_is_a_sample_of_every_class(samples):
    classes = {one for one in (vars(sr) | vars(sr.results)).values() if inspect.isclass(one)}
    assert classes - {type(one) for one, _ in samples} == {sr.ScroogeWarning, sr.results.ScroogeNotice}


@pytest.mark.parametrize("protocol", [0, pickle.HIGHEST_PROTOCOL])
def test_every_object_pickles(samples, protocol):
    for one, use in samples:
        assert use(pickle.loads(pickle.dumps(one, protocol))) == use(one), one


def test_every_repr_is_one_short_line_of_its_own(samples):
    for one, _ in samples:
        assert repr(one).lstrip("<").startswith(type(one).__name__)
        assert len(repr(one)) < 600
        assert "\n" not in repr(one)


def test_every_name_has_a_docstring():
    public = [getattr(sr, name) for name in sr.__all__ if name != "__version__"]
    public += [getattr(sr.results, name) for name in sr.results.__all__]
    members = []
    for owner in filter(inspect.isclass, public):
        members += [getattr(owner, name) for name in vars(owner) if not name.startswith("_")]
    assert [one for one in public + members if not one.__doc__] == []
