from pathlib import Path

import numpy as np
import pandas as pd
import pytest
from numpy.testing import assert_allclose, assert_array_equal

import scrooge_ris as sr

TRANSMITTER = np.array([2.0, -1.0, 1.0])
PANEL = {"center": [0, 0, 1], "facing": [1, 0, 0], "rows": 7, "cols": 9}
POINTS = np.array([[0.5, 1.0, 0.75], [1.0, 0.25, 0.5], [0.75, 0.75, 1.25]])


def flat(scene):
    return scene.radiate(np.ones(scene.element_count))


def test_the_field_is_the_sum_of_the_elements_waves():
    scene = sr.Scene(frequency_hz=6e9, transmitter={"position": TRANSMITTER}, panel=PANEL)
    gamma = np.exp(1j * np.random.default_rng(1).uniform(0, 7, 63))
    k = 2 * np.pi * 6e9 / 299_792_458
    inward = np.linalg.norm(scene.element_positions - TRANSMITTER, axis=1)
    outward = np.linalg.norm(scene.element_positions - POINTS[:, None], axis=2)
    paths = np.exp(1j * k * (inward + outward)) / (inward * outward) * TRANSMITTER[0] / inward
    # The documented accuracy: 1e-3 of the root sum of squares of the terms.
    bound = 1e-3 * np.linalg.norm(paths, axis=1).min()
    radiation = scene.radiate(gamma)
    assert_allclose(radiation.field(POINTS), paths @ gamma, atol=bound)
    assert_allclose(scene.cascade(POINTS[0]), paths[0], rtol=1e-3)
    assert_allclose(radiation.snr_db(POINTS), 20 * np.log10(abs(radiation.field(POINTS))))
    assert_array_equal(radiation.reflected_field(POINTS), radiation.field(POINTS))


def unaligned(array):
    return np.frombuffer(b"\0" + array.tobytes(), offset=1).reshape(array.shape)


@pytest.mark.parametrize(
    "form",
    [
        np.ndarray.tolist,
        np.asfortranarray,
        pd.DataFrame,
        unaligned,
        lambda points: np.repeat(points, 2, axis=1)[:, ::2],
        lambda points: points[::-1].copy()[::-1],
        *(lambda points, kind=kind: points.astype(kind) for kind in ("f2", "f4", ">f8", "g", object)),
    ],
)
def test_points_come_in_any_form(scene, form):
    assert_array_equal(flat(scene).field(form(POINTS)), flat(scene).field(POINTS))


def test_results_have_the_shape_of_the_points(scene):
    radiation = flat(scene)
    assert isinstance(radiation.snr_db([1, 1, 1]), float)
    assert radiation.snr_db(np.ones((2, 4, 3))).shape == (2, 4)
    assert radiation.field(np.ones((0, 3))).shape == (0,)


def test_a_map_is_the_field_at_its_own_coordinates(scene):
    reports = []
    extent = (0.2, 1.2, 0.4, 0.7)
    cut = flat(scene).map(
        y=0.6, resolution=(5, 3), extent=extent, progress=lambda *done: reports.append(done)
    )
    assert (cut.axes, cut.extent, reports) == (("x", "z"), extent, [(15, 15)])
    assert_allclose(cut.vertical, [0.45, 0.55, 0.65])
    points = [[[x, 0.6, z] for x in cut.horizontal] for z in cut.vertical]
    assert_array_equal(cut.snr_db, flat(scene).snr_db(points))


def test_keywords_and_files_agree(scene):
    changed = scene.replace(coupling={"strength": np.float32(0.125)}, vote={"low": np.longdouble(0.25)})
    keys = changed.to_dict()
    assert (keys["coupling"], keys["vote"]["low"]) == ({"strength": 0.125, "neighbours": 4}, 0.25)
    Path("scene.toml").write_text(changed.to_toml())
    assert sr.Scene.read("scene.toml") == sr.Scene(**keys) == changed != scene
    assert scene.replace(panel={"rows": np.int64(2)}).shapes == [(2, 19)] * 4
    assert_array_equal(scene.replace(locations={"points": POINTS}).locations, POINTS)
    assert scene.replace(locations=None).locations.shape == (0, 3)


def test_power_is_snr_over_the_noise(scene):
    assert_array_equal(sr.Scene.lab(link={"noise_dbm": -80}).power_dbm([10, 20]), [-70, -60])
    with pytest.raises(ValueError, match="no `link`"):
        scene.power_dbm(10)


@pytest.mark.parametrize(
    ("keys", "error", "message"),
    [
        ({"frequency": 6e9}, ValueError, "^unknown key `frequency`; did you mean `frequency_hz`"),
        ({"coupling": {"strenght": 0.1}}, ValueError, "coupling.strenght.*did you mean `strength`"),
        ({"coupling": {"strength": 2}}, ValueError, "^coupling.strength is too large"),
        ({"frequency_hz": float("nan")}, ValueError, "^frequency_hz"),
        ({"frequency_hz": None}, ValueError, "`frequency_hz` is missing"),
        ({"panel": {"rows": -1}}, ValueError, r"panel\[0\].rows"),
        ({"panel": {"rows": 2**70}}, ValueError, "panel.rows"),
        ({"transmitter": {"position": [1, 1, 1, 1]}}, ValueError, "has 4 values"),
        ({"transmitter": {"position": [1, None, 1]}}, TypeError, r"transmitter.position\[1\]"),
        ({"coupling": {"strength": np.complex128(0.1j)}}, TypeError, "coupling.strength"),
    ],
)
def test_a_bad_key_is_named(scene, keys, error, message):
    with pytest.raises(error, match=message):
        scene.replace(**keys)


def test_a_list_that_holds_itself_is_refused(scene):
    loop = []
    loop.append(loop)
    with pytest.raises(ValueError, match="nested too deeply"):
        scene.replace(panel=loop)


@pytest.mark.parametrize(
    ("call", "error", "message"),
    [
        (lambda scene: sr.Scene(), ValueError, "needs `frequency_hz`"),
        (lambda scene: sr.Scene.read("absent.toml"), FileNotFoundError, "absent.toml"),
        (lambda scene: sr.Scene.from_toml("\nfrequency_hz = 6 GHz"), ValueError, "line 2"),
        (lambda scene: scene.radiate([1, 1]), ValueError, "expected 1292 values, found 2"),
        (lambda scene: scene.radiate(None), TypeError, "must hold complex numbers"),
        (lambda scene: scene.radiate(np.arange(1292) % 2), ValueError, "phases or states"),
        (lambda scene: scene.radiate(np.full(1292, 1.5)), ValueError, "phases or states"),
        (lambda scene: scene.states(9), ValueError, "from 1 to 8"),
        (lambda scene: scene.states(-1), ValueError, "bits is -1"),
        (lambda scene: flat(scene).field([1, 1]), ValueError, r"shape \(2,\)"),
        (lambda scene: flat(scene).field([1, 1, np.nan]), ValueError, "not finite"),
        (lambda scene: flat(scene).field([1, 1, 1j]), TypeError, "real numbers"),
        (lambda scene: flat(scene).field(scene.element_positions[5]), ValueError, "on element 5"),
        (lambda scene: flat(scene).map(x=1, y=1), ValueError, "one of x, y and z"),
        (lambda scene: flat(scene).map(z=9), ValueError, "outside the room"),
        (lambda scene: flat(scene).map(z=1, resolution=10**6), ValueError, "limit"),
        (lambda scene: sr.Configuration(1, [0, 2]), ValueError, "element 1 is 2"),
        (lambda scene: sr.Configuration(8, [0, 256]), ValueError, "256"),
        (lambda scene: sr.Configuration(1, [0, 0.5]), ValueError, "whole number"),
        (lambda scene: sr.Configuration(1, [0, 1], on=[0, 0.5]), ValueError, "true or false"),
    ],
)
def test_bad_input_is_an_ordinary_exception(scene, call, error, message):
    with pytest.raises(error, match=message):
        call(scene)


def test_doubts_are_warnings_at_the_callers_line(scene):
    with pytest.warns(sr.ScroogeWarning, match="wavelengths from a panel") as caught:
        flat(scene).snr_db([[0.01, 0.75, 0.75]] * 3)
    assert [warning.filename for warning in caught] == [__file__]
    with pytest.warns(sr.ScroogeWarning, match="is it in metres"):
        sr.Scene(frequency_hz=6e9, transmitter={"position": TRANSMITTER}, panel={**PANEL, "pitch": 12.5})
