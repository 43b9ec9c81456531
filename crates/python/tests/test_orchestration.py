from concurrent.futures import ThreadPoolExecutor
from pathlib import Path

import numpy as np
import pytest
from numpy.testing import assert_allclose, assert_array_equal

import scrooge_ris as sr

POSITIONS, TIERS = [[0.5, 1.0, 0.7], [1.1, 0.4, 0.9]], [1, 4]
# Two sums in single precision, in different orders, of a field near its peak.
ROUNDING_DB = 0.01


def test_the_three_algorithms_worked_on_paper():
    phases, influence = [[0, 0, 0], [3.1, 3.1, 3.1]], [[0.2, 0.1, 0.3], [0.2, 0.9, 0.1]]
    voted = sr.tally(phases, influence, [5, 1], 1)
    assert voted.indices.tolist() == [0, 1, 0]
    assert sr.tally(phases, influence, [5, 1], 1, influence_exponent=0).indices.tolist() == [0, 0, 0]
    assert sr.stays_on(influence, threshold=0.5).tolist() == [False, True, False]
    deployed = sr.Configuration(1, voted.indices, on=sr.stays_on(influence))
    assert deployed.coefficients.tolist() == [0, -1, 1]
    found = sr.examine(deployed, [0, np.pi, 0], [1, 1, 1], tier=1, top_fraction=1, quorum=1)
    assert (found.examined, found.matches, found.required, found.refusal) == (3, 2, 3, "phase_test")
    assert found.predicted_loss_db == pytest.approx(-20 * np.log10(2 / 3), abs=1e-4)


def test_the_vote_on_arrays_is_the_orchestrators(codebook):
    entries = [codebook.entry(index) for index in (2, 7)]
    voted = sr.tally([one.phases for one in entries], [one.influence for one in entries], [5, 2], 3)
    assert (
        voted == sr.Orchestrator(codebook, bits=3, method="influence").allocate([2, 7], TIERS).configuration
    )


@pytest.mark.parametrize("method", ["baseline", "influence", "joint"])
def test_an_allocation_says_what_its_configuration_gives(scene, method):
    shared = sr.Orchestrator(scene, bits=2, method=method).allocate(POSITIONS, np.array(TIERS, float))
    own = sr.Codebook.compile(scene, locations=POSITIONS)
    assert_allclose(shared.snr_db, scene.radiate(shared.configuration).snr_db(POSITIONS), atol=ROUNDING_DB)
    assert_allclose(shared.snr_db + shared.loss_db, [own.entry(0).snr_db, own.entry(1).snr_db])
    assert shared.loss_limit_db.tolist() == [7.81, 17.0]


def test_settings_travel_with_the_source_and_keywords_change_them(scene):
    sr.Codebook.compile(scene.replace(energy={"off_fraction": 0.5}), path="frugal.book")
    book = sr.Codebook.open("frugal.book")
    for changes, off in [({}, 0.5), ({"energy": {"off_fraction": 0.25}}, 0.25), ({"energy": None}, 0)]:
        assert sr.Orchestrator(book, bits=2, **changes).allocate([0], [1]).configuration.off_fraction == off


def test_a_quiet_zone_is_as_deep_as_reported(scene):
    center, radius = np.array([0.8, 0.8, 0.4]), 0.02
    probes = np.random.default_rng(0).uniform(-1, 1, (2000, 3))
    probes = center + radius * probes[np.linalg.norm(probes, axis=1) < 1]
    loud = sr.Orchestrator(scene, bits=3).allocate(POSITIONS, TIERS)
    quiet = sr.Orchestrator(scene, bits=3, quiet={"zones": [[*center, radius]]}).allocate(POSITIONS, TIERS)
    before, after = (
        np.mean(abs(scene.radiate(one.configuration).field(probes)) ** 2) for one in (loud, quiet)
    )
    assert quiet.quiet_depth_db[0] > 10
    # Each mean is over a few hundred points.
    assert 10 * np.log10(before / after) == pytest.approx(quiet.quiet_depth_db[0], abs=1.5)


def test_admission_names_its_gate(scene):
    strict = sr.Orchestrator(scene, bits=3, tiers={"loss_limit_db": 1})
    assert "within its tier's loss limit" in strict.admit([], [], POSITIONS[0], 1).reason
    assert strict.admit([], [], POSITIONS[0], 1)
    refused = strict.admit(POSITIONS[:1], [1], POSITIONS[1], 2)
    assert (bool(refused), refused.refusal, len(refused.proposal.loss_db)) == (False, "loss_limit", 2)
    assert (
        sr.Orchestrator(scene, bits=2, method="influence")
        .admit(POSITIONS, TIERS, [1, 1, 1], 5)
        .examination.examined
        == 130
    )


def test_a_network_reports_what_changed_and_restores(scene):
    network = sr.Network(sr.Orchestrator(scene, bits=2))
    assert network.join("a", POSITIONS[0], 1)
    before = network.allocation.configuration.coefficients
    reply = network.join("b", POSITIONS[1], 4)
    assert_array_equal(reply.changed, np.flatnonzero(before != network.allocation.configuration.coefficients))
    restored = sr.Network.from_json(scene, network.to_json())
    assert restored.move_to("a", [0.6, 1, 0.7]) == network.move_to("a", [0.6, 1, 0.7])
    with pytest.raises(KeyError, match="no user is named"):
        network.leave("c")
    with pytest.raises(ValueError, match="joined already"):
        network.join("a", [1, 1, 1], 1)
    network.leave("b")
    assert [(one.name, one.place, one.tier) for one in network.members] == [("a", [0.6, 1, 0.7], 1)]


def test_a_refused_join_says_who_is_how_far_over(scene):
    network = sr.Network(sr.Orchestrator(scene, bits=3, tiers={"loss_limit_db": 1}))
    network.join("a", POSITIONS[0], 1)
    before, reply = network.allocation, network.join("b", POSITIONS[1], 1)
    assert not reply
    assert 0 < max(one.over_db for one in reply.over_limit) < 10
    assert all(one.name == "ab"[one.user] for one in reply.over_limit)
    assert network.allocation == before


def test_events_from_several_threads_take_turns(codebook):
    network = sr.Network(sr.Orchestrator(codebook, bits=2, tiers={"loss_limit_db": 100}))
    with ThreadPoolExecutor(4) as threads:
        assert all(
            threads.map(lambda index: network.join(str(index), index, 1) and network.members, range(9))
        )
    assert sorted(member.place for member in network.members) == list(range(9))


def test_a_codebook_from_channels_needs_no_geometry():
    channels = np.random.default_rng(2).normal(size=(5, 202)).astype("f4").view("c8")
    book = sr.Codebook.from_channels(channels, elements={"states": [[1, 0], [0.5, 180]]}, tiers={"quorum": 1})
    orchestrator = sr.Orchestrator(book)
    shared = orchestrator.allocate([3], [1])
    assert (len(book), book.scene, orchestrator.policy["tiers"]["quorum"]) == (5, None, [1])
    # Channels are stored in 3.5 bytes an element.
    assert book.entry(3).snr_db == pytest.approx(20 * np.log10(abs(channels[3]).sum()), abs=0.02)
    field = channels[3] @ shared.configuration.coefficients
    assert shared.snr_db[0] == pytest.approx(20 * np.log10(abs(field)), abs=0.02)


def test_a_user_far_from_every_entry_is_warned_of(codebook):
    assert codebook.nearest([0.2, 0.2, 1.0]) == (0, pytest.approx(0.3))
    with pytest.warns(sr.ScroogeWarning, match="user 1: the nearest entry"):
        sr.Orchestrator(codebook, bits=2).allocate([[0.2, 0.2, 0.7], [0.2, 0.2, 1.0]], [1, 1])
    with pytest.warns(sr.ScroogeWarning, match='user "a": the nearest entry'):
        sr.Network(sr.Orchestrator(codebook, bits=2)).join("a", [0.2, 0.2, 1.0], 1)


@pytest.mark.parametrize(
    ("call", "error", "message"),
    [
        (lambda book: sr.Orchestrator("scene.toml", bits=2), TypeError, "Scene or a Codebook"),
        (lambda book: sr.Orchestrator(book, 2), TypeError, "positional"),
        (lambda book: sr.Orchestrator(book), ValueError, "bits"),
        (lambda book: sr.Orchestrator(book, bits=2, method="best"), ValueError, "no method"),
        (
            lambda book: sr.Orchestrator(book, bits=2, energy={"of_fraction": 1}),
            ValueError,
            "mean `off_fraction`",
        ),
        (lambda book: sr.Orchestrator(book, bits=2).allocate([], []), ValueError, "no users"),
        (lambda book: sr.Orchestrator(book, bits=2).allocate([0], [6]), ValueError, "no tier 6"),
        (
            lambda book: sr.Orchestrator(book, bits=2).allocate([0, 1], [1]),
            ValueError,
            "2 places and 1 tiers",
        ),
        (lambda book: sr.Orchestrator(book, bits=2).allocate([0.5, 1, 1], [1]), ValueError, r"\(users, 3\)"),
        (lambda book: sr.Orchestrator(book, bits=2).allocate([9], [1]), IndexError, "no entry 9"),
        (
            lambda book: sr.Orchestrator(book.scene, bits=2).allocate([[2, 1, 1]], [1]),
            ValueError,
            "outside the room",
        ),
        (lambda book: sr.Codebook.from_bytes(book.to_bytes()[:-9]), ValueError, "cut short"),
        (lambda book: sr.Codebook.open("absent.book"), FileNotFoundError, "absent.book"),
        (lambda book: sr.Codebook.from_channels([[1]], element={}), ValueError, "mean `elements`"),
        (lambda book: sr.tally([[0]], [[2]], [1], 1), ValueError, "influence of element 0"),
        (lambda book: sr.tally([[0]], [[1]], [1], 1, hihg=1), ValueError, "mean `high`"),
    ],
)
def test_bad_input_is_an_ordinary_exception(codebook, call, error, message):
    with pytest.raises(error, match=message):
        call(codebook)


@pytest.mark.parametrize("name", ["shared.npy", "shared.csv", "shared.mat"])
def test_configurations_survive_their_files(scene, name):
    written = (
        sr.Orchestrator(scene, bits=3, energy={"off_fraction": 0.3}).allocate(POSITIONS, TIERS).configuration
    )
    sr.write_config(name, written, scene)
    assert sr.Configuration.from_coefficients(3, sr.read_config(name, scene)) == written


def test_tables_are_read_as_people_save_them(scene):
    Path("users.csv").write_text("Name;X (m);Y (m);Z [mm];Tier\nada;0,5;1;700;T2\n")
    users = sr.read_users("users.csv", scene)
    assert (users.names, users.tiers.tolist()) == (["ada"], [2])
    assert_allclose(users.places, POSITIONS[:1])
    assert_array_equal(sr.read_points("users.csv"), users.places)


def test_a_panel_gets_its_bytes():
    lab = sr.Scene.lab()
    first_only = sr.Configuration(lab.states(), np.arange(256) == 0)
    assert sr.export(first_only, lab, "opensourceris") == b"!0x8" + b"0" * 63 + b"\n"
    with pytest.warns(sr.ScroogeWarning):
        assert len(sr.export(first_only, lab, "openris")) == 1025
    with pytest.raises(ValueError, match="`tile` is for openris only"):
        sr.export(first_only, lab, "opensourceris", tile=2)


def test_states_that_the_surface_lacks_are_warned_of_and_not_assessed():
    lab, ideal = sr.Scene.lab(), sr.Configuration(2, np.arange(256) % 4)
    with pytest.warns(sr.ScroogeWarning, match="none of the 2 states of the scene"):
        lab.radiate(ideal)
    with pytest.raises(ValueError, match="other states"):
        sr.Orchestrator(lab).request(lab.locations[:1], [1]).assess(ideal)


def test_flat_bits_are_refused_alike_in_memory_and_in_a_file(scene):
    bits = np.arange(scene.element_count) % 2
    np.save("bits.npy", bits)
    for use in (lambda: scene.radiate(bits), lambda: sr.read_config("bits.npy", scene)):
        with pytest.raises(ValueError, match="states"):
            use()
