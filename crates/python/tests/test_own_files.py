"""Arrays and files as a lab or a MATLAB user keeps them."""

import numpy as np
import pytest
import scipy.io

import scrooge_ris as sr

QUARTERS = [[1, 0], [1, 90], [1, 180], [1, 270]]
AT_30_DEGREES = [500, 0, 866.0254]
IN_STEP_DB = 20 * np.log10(8) - 120


def far_panel(rows, cols, states=None, **keys):
    """Lit from 1,000 m, at half a wavelength."""
    return sr.Scene(
        frequency_hz=2997924580,
        transmitter={"position": [0, 0, 1000]},
        elements={"incidence_exponent": 0, "states": states},
        panel={"center": [0, 0, 0], "facing": [0, 0, 1], "rows": rows, "cols": cols, "pitch": 0.05},
        **keys,
    )


def test_the_textbooks_ramp_steers_as_the_textbook_says():
    scene = far_panel(1, 8, QUARTERS, phase_convention="engineering")
    radiation = scene.radiate(np.exp(-0.5j * np.pi * np.arange(8)))
    assert radiation.snr_db(AT_30_DEGREES) == pytest.approx(IN_STEP_DB, abs=0.01)
    pattern = radiation.pattern()
    assert pattern.peak_deg == (30, 0)
    assert pattern.gain_dbi.max() == pytest.approx(10 * np.log10(4 * np.pi * 8 * 0.25), abs=0.01)


def test_new_doubts_are_notices_which_no_filter_for_the_old_class_catches():
    assert not issubclass(sr.results.ScroogeNotice, sr.ScroogeWarning)
    with pytest.warns(sr.results.ScroogeNotice, match="phase_convention"):
        far_panel(1, 8, QUARTERS)
    with pytest.warns(sr.results.ScroogeNotice, match="config_as"):
        far_panel(2, 4).radiate(np.array([[0.0, 1, 0, 1], [0, 0, 1, 0]]))
    small = sr.Scene.room(panel={"rows": 4, "cols": 4})
    with pytest.warns(sr.results.ScroogeNotice, match="times as wide"):
        small.replace(frequency_hz=5e9)
    np.testing.assert_array_equal(small.at_frequency(5e9).element_positions, small.element_positions)


@pytest.mark.parametrize("dtype", [bool, np.uint8, np.int64, np.float32, np.float64])
@pytest.mark.parametrize("compressed", [False, True])
def test_scipys_mat_files_are_read_in_the_panels_shape(dtype, compressed):
    bits, scene = np.array([[0, 1, 0, 1], [0, 0, 1, 0]]), far_panel(2, 4)
    scipy.io.savemat("saved.mat", {"f": 3e9, "bits": bits.astype(dtype)}, do_compression=compressed)
    for path in ("saved.mat", "saved.mat:bits"):
        np.testing.assert_array_equal(sr.read_config(path, scene, config_as="states"), 1 - 2 * bits.ravel())


def test_a_direct_path_is_joined_and_a_row_of_zeros_keeps_its_number():
    with pytest.warns(sr.results.ScroogeNotice, match="row 1"):
        book = sr.Codebook.from_channels([[1] * 4, [0] * 4, [1j] * 4], direct=[-4, 0, 0])
    assert book.unreached_entries == [1]
    shared = sr.Orchestrator(book, bits=1).allocate([0])
    assert shared.snr_db[0] == pytest.approx(20 * np.log10(8), abs=0.01)
    np.testing.assert_array_equal(shared.configuration.coefficients, [-1] * 4)


def test_many_patterns_are_assessed_as_each_alone():
    orchestrator = sr.Orchestrator(far_panel(2, 4), bits=1)
    patterns = np.random.default_rng(0).integers(0, 2, (5, 2, 4))
    many = orchestrator.assess_many([[0, 0, 1000]], None, patterns)
    expected = [max(abs((1 - 2 * pattern).sum()), 1e-9) * 1e-6 for pattern in patterns]
    np.testing.assert_allclose([10 ** (one.snr_db[0] / 20) for one in many], expected, atol=1e-8)
