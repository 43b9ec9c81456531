"""Many antennas, against NumPy's own sums."""

import math
import pickle
import runpy
import sys
from pathlib import Path

import numpy as np
import pandas as pd
import pytest

import scrooge_ris as sr

# Channels are held in single precision.
TOLERANCE = 1e-4


def rates(fields, precoder):
    power = abs(fields @ precoder) ** 2
    return np.log2(1 + power.diagonal() / (1 + power.sum(1) - power.diagonal()))


def zero_forcing(request):
    precoder = np.linalg.pinv(request.direct + request.cascade.sum(-1))
    return np.zeros(request.cascade.shape[-1], int), precoder / np.linalg.norm(precoder)


def test_an_array_in_a_scene_gives_the_rates_of_its_arrays():
    scene = sr.Scene.lab(transmitter={"cols": 3, "pitch": 0.2})
    positions = [[2, 0.5, 1], [2.5, -0.5, 0.8]]
    joint = sr.Orchestrator(scene, joint={"objective": "worst-rate"})
    shared, request = joint.allocate(positions), pickle.loads(pickle.dumps(joint.request(positions)))
    assert request.objective == "worst-rate"
    np.testing.assert_allclose(scene.cascade(positions), request.cascade)
    truth = rates(request.direct + request.cascade @ shared.configuration.coefficients, shared.precoder)
    np.testing.assert_allclose(shared.rate, truth, atol=10 * TOLERANCE)
    np.testing.assert_allclose(shared.sinr_db, 10 * np.log10(2**shared.rate - 1))
    assert request.assess(zero_forcing(request)).rate.min() < shared.rate.min()


@pytest.mark.parametrize("factor", [0, 3, math.inf])
def test_drawn_channels_have_their_stated_power_and_fading(factor):
    cascade, direct = sr.draw_channels(500, 2, 2, 16, rician_factor=factor, direct_db=-3, reflected_db=7)
    # Over 2,000 values a mean power scatters by 2%.
    assert np.mean(abs(direct) ** 2) == pytest.approx(10**-0.3, rel=0.08)
    power = abs(cascade) ** 2 * 16 / 10**0.7
    assert power.mean() == pytest.approx(1, rel=0.05)
    # A Rician leg's fourth moment is 2 less the square of its line of sight's share.
    assert np.mean(power**2) == pytest.approx((2 - (1 - 1 / (1 + factor)) ** 2) ** 2, rel=0.12)


def test_a_study_takes_the_draws_in_order_and_honours_a_precoder():
    cascade, direct = sr.draw_channels(6, 2, 3, 32, seed=1)
    own = {"forced": zero_forcing, "left to us": lambda request: zero_forcing(request)[0]}
    outcome = sr.rate_study(cascade, direct, weights=[2, 1], bits=[1], allocators=own).run()
    table = pd.DataFrame(outcome.rates())
    got = {name: rows.rate.to_numpy().reshape(6, 2) for name, rows in table.groupby("method")}
    for draw, fields in enumerate(direct + cascade.sum(-1)):
        precoder = np.linalg.pinv(fields)
        truth = rates(fields, precoder / np.linalg.norm(precoder))
        np.testing.assert_allclose(got["forced"][draw], truth, atol=TOLERANCE)
    worth = {name: (values @ [2, 1]).mean() for name, values in got.items()}
    assert worth["joint"] > worth["left to us"] > worth["forced"]
    assert worth["joint"] > max(worth["no surface"], worth["random phases"], worth["time slots"])
    assert outcome.summary()["weighted_sum_rate"]["joint, 1 bit"] == pytest.approx(worth["joint"], abs=1e-4)
    outcome.write("study")
    assert sr.Outcome.read("study/results.json") == outcome
    assert len(pd.read_csv("study/rates.csv")) == len(table)


def test_mistakes_are_named():
    cascade, direct = sr.draw_channels(2, 2, 2, 4)
    with pytest.raises(ValueError, match=r"greedy.*at most 1"):
        sr.rate_study(cascade, allocators={"greedy": lambda _: (np.zeros(4), np.ones((2, 2)))}).run()
    with pytest.raises(ValueError, match=r"study\.realisations"):
        sr.rate_study(cascade, realisations=3).run()
    with pytest.raises(ValueError, match="direct has the shape"):
        sr.rate_study(cascade, direct[0])
    with pytest.raises(ValueError, match="rician_factor"):
        sr.draw_channels(1, 1, 1, 1, rician_factor=-3)


def test_the_example_finds_the_square_law(monkeypatch, capsys):
    monkeypatch.setattr(sys, "argv", ["", "law.png"])
    runpy.run_path(Path(__file__).parents[1] / "examples" / "square_law.py")
    powers = [float(line.rpartition("^")[2]) for line in capsys.readouterr().out.splitlines()]
    assert powers == pytest.approx([2, 2, 1], abs=0.1)
    assert Path("law.png").stat().st_size > 10_000
