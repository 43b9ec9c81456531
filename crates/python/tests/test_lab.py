"""Readings and real panels, with a simulated bench."""

import socket
import threading

import numpy as np
import pandas as pd
import pytest

import scrooge_ris as sr

DESKS = {"ada": [2, 0.5, 1], "bo": [2.5, -0.8, 1.2]}
LAB = sr.Scene.lab(panel={"rows": 8, "cols": 8})


def power_dbm(pattern, desk, scene=LAB):
    return scene.power_dbm(scene.radiate(sr.Configuration(scene.states(), pattern)).snr_db(desk))


def test_receivers_that_were_only_measured_share_the_panel():
    patterns = np.random.default_rng(0).integers(0, 2, (200, 64))
    rows = [(pattern, name, power_dbm(pattern, desk)) for name, desk in DESKS.items() for pattern in patterns]
    log = pd.DataFrame(rows, columns=["pattern", "receiver", "power_dbm"])
    hidden, log.loc[0, "power_dbm"] = log.power_dbm[0], np.nan
    learned = sr.learn(LAB, log)
    assert learned.names == list(DESKS)
    # The readings are exact, and a wrong channel would be some 5 dB off.
    assert learned.predicted_dbm[0] == pytest.approx(hidden, abs=0.3)
    shared = sr.Orchestrator(learned.codebook).allocate([0, 1], [1, 3])
    truth = [power_dbm(shared.configuration.indices, desk) for desk in DESKS.values()]
    np.testing.assert_allclose(shared.power_dbm, truth, atol=0.3)


def test_a_meter_that_raises_loses_no_reading():
    asked = []

    def meter(pattern):
        asked.append(pattern)
        if len(asked) == 41:
            raise RuntimeError("the cable")
        return power_dbm(pattern, DESKS["ada"])

    with pytest.raises(RuntimeError, match="the cable"):
        sr.tune(LAB, meter, 100, log="log.csv")
    assert len(pd.read_csv("log.csv")) == 40
    tuned = sr.tune(LAB, meter, 100, log="log.csv")
    assert len(asked) == 101
    assert tuned == sr.tune(LAB, meter, 100)
    assert tuned.power_dbm == pytest.approx(
        sr.Orchestrator(LAB).allocate([DESKS["ada"]]).power_dbm[0], abs=0.3
    )
    with pytest.raises(ValueError, match="NaN"):
        sr.tune(LAB, lambda _: float("nan"), 10)


def test_calibration_finds_a_loss_and_gives_a_scene():
    patterns = np.random.default_rng(1).integers(0, 2, (120, 64))
    log = {"pattern": patterns, "x": np.full(120, 2), "y": np.arange(120) % 9 / 4 - 1, "z": np.ones(120)}
    desks = np.stack([log[axis] for axis in "xyz"], axis=1)
    log["power_dbm"] = [power_dbm(pattern, desk) - 4 for pattern, desk in zip(patterns, desks, strict=True)]
    with pytest.warns(sr.results.ScroogeNotice, match="may not carry over"):
        fit = sr.calibrate(LAB, log)
    assert power_dbm(patterns[0], desks[0], fit.scene) == pytest.approx(log["power_dbm"][0], abs=0.01)
    assert fit._repr_png_().startswith(b"\x89PNG")
    with pytest.raises(ValueError, match="all of the columns x, y, z"):
        sr.calibrate(LAB, {name: log[name] for name in ("pattern", "power_dbm", "x")})


@pytest.mark.filterwarnings("ignore::scrooge_ris.results.ScroogeNotice", "ignore::scrooge_ris.ScroogeWarning")
def test_a_network_follows_only_as_far_as_its_panel_does():
    lab, latched = sr.Scene.lab(), []
    with socket.create_server(("127.0.0.1", 0)) as server:

        def serve():
            """Acknowledges two messages, and refuses three for the join and three for its undoing."""
            for _ in range(8):
                with server.accept()[0] as client:
                    message = client.recv(2048)
                    latched.extend([message] * (accepted := len(latched) < 2))
                    client.sendall(b"a" if accepted else b"b")

        threading.Thread(target=serve, daemon=True).start()
        device = f"openris:127.0.0.1:{server.getsockname()[1]}"
        sr.send("0x" + "F" * 64, lab, device, timeout=20)
        network = sr.Network(sr.Orchestrator(lab), device=device)
        assert network.join("ada", DESKS["ada"], 3)
        assert latched[1] == sr.export(network.allocation.configuration, lab, "openris") != latched[0]
        with pytest.raises(OSError, match="did not acknowledge"):
            network.join("bo", DESKS["bo"], 3)
        assert [member.name for member in network.members] == ["ada"]
