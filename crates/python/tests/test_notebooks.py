"""What objects draw and show of themselves."""

import io
import subprocess
import sys

import matplotlib.image
import numpy as np
import pandas as pd
import pytest
from matplotlib.figure import Figure

import scrooge_ris as sr

DESKS = [[2, 0.5, 1], [2.5, -0.5, 0.8]]


@pytest.fixture(scope="module")
def lab():
    return sr.Scene.lab()


@pytest.fixture(scope="module")
def shared(lab):
    return sr.Orchestrator(lab).allocate(DESKS, [1, 3])


def drawn(thing, **options):
    ax = Figure().subplots()
    assert thing.plot(ax=ax, **options) is ax
    return ax


def test_pictures_hold_the_objects_own_numbers(lab, shared):
    radiation = lab.radiate(shared.configuration)
    cut, pattern = radiation.map(z=1, resolution=(12, 8), extent=[1, 3, -1, 1]), radiation.pattern(step=5)
    np.testing.assert_array_equal(drawn(cut).images[0].get_array(), cut.snr_db)
    np.testing.assert_array_equal(drawn(pattern).images[0].get_array(), pattern.gain_dbi)
    phases = np.angle(shared.configuration.coefficients, deg=True).reshape(16, 16)
    np.testing.assert_array_equal(drawn(shared.configuration).images[0].get_array(), phases)
    assert [bar.get_height() for bar in drawn(shared).patches] == list(shared.loss_db)
    np.testing.assert_array_equal(drawn(lab).lines[0].get_xydata(), lab.locations[:, :2])
    for thing in (lab, sr.Scene.office(), cut, pattern, shared.configuration, sr.Configuration(1, [0, 1, 1])):
        assert matplotlib.image.imread(io.BytesIO(thing._repr_png_()))[..., :3].std() > 0.05


def test_an_outcome_gives_each_method_a_colour_and_keeps_its_name(codebook):
    own = {name: lambda request: request.phases[0] for name in ("_mine", r"$\oops$")}
    outcome = sr.Study(codebook, realisations=4, bits=[1], loads=[6], allocators=own).run()
    ax = drawn(outcome)
    assert len({bars.lines[0].get_color() for bars in ax.containers}) == len(ax.get_legend().get_texts()) == 5
    assert outcome._repr_png_().startswith(b"\x89PNG")
    with pytest.raises(ValueError, match="bits is 2"):
        drawn(outcome, bits=2)


def test_an_allocation_is_a_table(lab, shared):
    table = pd.DataFrame(shared)
    assert list(table.columns) == ["snr_db", "loss_db", "loss_limit_db", "power_dbm"]
    np.testing.assert_array_equal(table.power_dbm, lab.power_dbm(shared.snr_db))
    assert f"<td>{shared.loss_db[1]:.2f}</td>" in shared._repr_html_()


def test_a_cascade_takes_the_shape_of_its_points(lab):
    assert lab.frequency_hz == 5.5e9
    np.testing.assert_array_equal(lab.cascade([DESKS]), [[lab.cascade(desk) for desk in DESKS]])


def test_without_matplotlib_only_plot_fails_and_says_what_to_install():
    script = """import sys
sys.modules["matplotlib"] = None
import scrooge_ris as sr
assert sr.Scene.lab()._repr_png_() is None
sr.Scene.lab().plot()"""
    assert (
        "scrooge-ris[plot]"
        in subprocess.run([sys.executable, "-c", script], capture_output=True, text=True).stderr
    )
