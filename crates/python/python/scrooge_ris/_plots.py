"""Pictures with Matplotlib, which is imported only when one is drawn."""

from __future__ import annotations

import importlib.util
import io
import math
from dataclasses import dataclass
from typing import TYPE_CHECKING, Any, Protocol

import numpy as np
from numpy.typing import NDArray

if TYPE_CHECKING:
    from matplotlib.axes import Axes

    from ._native import Outcome
    from ._results import Allocation, BeamPattern, Calibration, Map, Spectrum

# Okabe and Ito's colours, as in the command line's pictures.
_ORANGE, _BLUE, _VERMILION, _INK = "#e69f00", "#0072b2", "#d55e00", "#1a1a1a"
_OURS = {"baseline": _ORANGE, "influence": _BLUE, "joint": "#009e73"}
_CONTROLS = {"no surface": _INK, "random phases": "#6b6b6b", "time slots": "#b4b4b4"}
_OWN = [_VERMILION, "#cc79a7", "#56b4e9", "#882255", "#999933"]
# Pictures leave out what is this far under their peak, in dB.
_MAP_RANGE, _PATTERN_RANGE = 80, 40


@dataclass(frozen=True)
class Outline:
    """A scene as it meets a plane: each wall's two ends, each panel's four corners, and the transmitter."""

    walls: list[list[list[float]]]
    panels: list[list[list[float]]]
    transmitter: list[float]

    def draw(self, ax: Axes, wall_colour: str) -> None:
        from matplotlib.collections import LineCollection

        ax.add_collection(LineCollection(self.walls, colors=wall_colour, linewidths=1.5))
        for index, corners in enumerate(self.panels):
            x, y = np.transpose([*corners, corners[0]])
            ax.plot(x, y, color=_ORANGE, linewidth=4, label=None if index else "Panel")
        ax.plot(*self.transmitter, "*", color=_VERMILION, markersize=13, mec=_INK, label="Transmitter")


class _Drawable(Protocol):
    def plot(self, ax: Axes | None = None) -> Axes: ...


def png(drawable: _Drawable) -> bytes | None:
    """What Jupyter shows. Without Matplotlib there is no picture, and it shows the text."""
    if importlib.util.find_spec("matplotlib") is None:
        return None
    from matplotlib.figure import Figure

    # Not through pyplot, which would show the figure a second time.
    figure, out = Figure(figsize=(6.4, 4.4), layout="constrained"), io.BytesIO()
    drawable.plot(figure.subplots())
    figure.savefig(out, format="png", bbox_inches="tight")
    return out.getvalue()


def _axes(ax: Axes | None) -> Axes:
    if ax is not None:
        return ax
    try:
        import matplotlib.pyplot as plt
    except ImportError as error:
        raise ImportError("plot needs Matplotlib: pip install 'scrooge-ris[plot]'") from error
    return plt.subplots(layout="constrained")[1]


def _image(ax: Axes, values: NDArray[np.float64], label: str, **options: Any) -> None:
    ax.figure.colorbar(ax.imshow(values, **options), ax=ax, label=label, shrink=0.8)


def _legend(ax: Axes) -> None:
    ax.legend(loc="lower left", bbox_to_anchor=(0, 1), ncols=3, frameon=False)


def scene(outline: Outline, locations: NDArray[np.float64], ax: Axes | None) -> Axes:
    ax = _axes(ax)
    if len(locations):
        ax.plot(*locations[:, :2].T, ".", color=_BLUE, markersize=4, label="Location")
    outline.draw(ax, _INK)
    ax.set(xlabel="x (m)", ylabel="y (m)", aspect="equal")
    _legend(ax)
    return ax


def level_map(cut: Map, ax: Axes | None) -> Axes:
    ax = _axes(ax)
    levels, label = (
        (cut.snr_db, "SNR (dB)") if cut.gain_db is None else (cut.gain_db, "Gain over no panel (dB)")
    )
    levels = np.where((cut.field != 0) & np.isfinite(levels), levels, np.nan)
    low, high = np.nanpercentile(levels, [0.5, 100]) if np.isfinite(levels).any() else (0.0, 1.0)
    low = max(low, high - _MAP_RANGE) if cut.gain_db is None else 0.0
    _image(ax, levels, label, origin="lower", extent=cut.extent, vmin=low, vmax=max(high, low + 1))
    if cut._outline is not None:
        cut._outline.draw(ax, "white")
        _legend(ax)
    ax.set(xlabel=f"{cut.axes[0]} (m)", ylabel=f"{cut.axes[1]} (m)", xlim=cut.extent[:2], ylim=cut.extent[2:])
    return ax


def configuration(
    coefficients: NDArray[np.complex128], shapes: list[tuple[int, int]], ax: Axes | None
) -> Axes:
    count, side = len(coefficients), math.ceil(math.sqrt(len(coefficients)))
    if shapes and sum(rows * cols for rows, cols in shapes) != count:
        raise ValueError(f"the configuration has {count} elements, and the scene's panels are {shapes}")
    ax, phases = _axes(ax), np.where(coefficients != 0, np.angle(coefficients, deg=True), np.nan)
    # Channels without geometry make one long row.
    is_shaped = bool(shapes) and shapes != [(1, count)]
    if not is_shaped:
        shapes = [(side, side)]
        phases = np.append(phases, np.full(side * side - count, np.nan))
    gap = max(1, max(cols for _, cols in shapes) // 12)
    width = sum(cols + gap for _, cols in shapes) - gap
    sheet = np.full((max(1, *(rows for rows, _ in shapes)), max(1, width)), np.nan)
    first, left, middles = 0, 0, []
    for rows, cols in shapes:
        sheet[:rows, left : left + cols] = phases[first : first + rows * cols].reshape(rows, cols)
        middles.append(left + (cols - 1) / 2)
        first, left = first + rows * cols, left + cols + gap
    _image(ax, sheet, "Phase (degrees)", cmap="hsv", vmin=-180, vmax=180, interpolation="nearest")
    ax.set_xticks(middles, [f"Panel {index}" if is_shaped else "In order" for index in range(len(shapes))])
    ax.set(ylabel="Row", title="White is off" if (coefficients == 0).any() else "")
    return ax


def beam_pattern(pattern: BeamPattern, ax: Axes | None) -> Axes:
    ax, peak = _axes(ax), pattern.gain_dbi.max()
    extent = (*pattern.azimuth_deg[[0, -1]], *pattern.elevation_deg[[0, -1]])
    _image(ax, pattern.gain_dbi, "Gain (dBi)", origin="lower", extent=extent, vmin=peak - _PATTERN_RANGE)
    title = "{:.1f} dBi at azimuth {:g}° and elevation {:g}°".format(peak, *pattern.peak_deg)
    ax.set(xlabel="Azimuth (degrees)", ylabel="Elevation (degrees)", title=title)
    return ax


def spectrum(band: Spectrum, ax: Axes | None) -> Axes:
    ax = _axes(ax)
    ax.plot(band.frequency_hz / 1e9, band.snr_db)
    ax.set(xlabel="Frequency (GHz)", ylabel="SNR (dB)")
    return ax


def calibration(fit: Calibration, ax: Axes | None) -> Axes:
    ax, ends = _axes(ax), [np.nanmin(fit.measured_dbm), np.nanmax(fit.measured_dbm)]
    ax.plot(fit.kept_back_dbm, fit.measured_dbm, ".", color=_BLUE, alpha=0.4)
    ax.plot(ends, ends, "--", color=_INK)
    ax.set(
        xlabel="Predicted (dBm)",
        ylabel="Measured (dBm)",
        title=f"{fit.error_db:.1f} dB on patterns kept back",
    )
    return ax


def allocation(shared: Allocation, ax: Axes | None) -> Axes:
    ax, users = _axes(ax), np.arange(len(shared.loss_db))
    if shared.rate is not None:
        ax.bar(users, shared.rate, color=_BLUE)
        ax.set_ylabel("Rate (bit/s/Hz)")
    else:
        covered = shared.loss_db if shared.covered_loss_db is None else shared.covered_loss_db
        ax.bar(users, np.where(np.isnan(covered), shared.loss_db, covered), color=_BLUE, label="Loss")
        bounded = np.isfinite(shared.loss_limit_db)
        limits, places = shared.loss_limit_db[bounded], users[bounded]
        ax.hlines(limits, places - 0.45, places + 0.45, color=_VERMILION, label="Its tier's limit")
        ax.set_ylabel("Loss (dB)")
        _legend(ax)
    ax.set_xlabel("User")
    ax.locator_params(axis="x", integer=True, min_n_ticks=1)
    return ax


def outcome(results: Outcome, bits: int | None, ax: Axes | None) -> Axes:
    summary, design = results.summary(), results.design
    methods, resolutions = design["methods"], design["settings"]["study"]["bits"]
    if bits is not None and bits not in resolutions:
        raise ValueError(f"bits is {bits}, but the study has {resolutions}")
    ax, own = _axes(ax), [method for method in methods if method not in _OURS]
    colours = {**_OURS, **_CONTROLS, **{name: _OWN[index % len(_OWN)] for index, name in enumerate(own)}}

    def series(name: str, xs: list[int], means: list[Any], bounds: list[Any]) -> None:
        values = np.array(means, dtype=float)
        arms = abs(np.array([pair or [np.nan] * 2 for pair in bounds]).T - values)
        style = "o-" if name in methods else "s--"
        # Matplotlib would read a name between dollars as mathematics, and hide one behind an underscore.
        ax.errorbar(xs, values, arms, fmt=style, color=colours[name], label=" " + name.replace("$", r"\$"))
        ax.set_xticks(xs)

    if "sum_rate" in summary:
        for name in [*methods, *_CONTROLS]:
            keys = [f"{name}, {each} bit" for each in sorted(resolutions)]
            means, bounds = (
                [part["sum_rate"][key] for key in keys] for part in (summary, summary["intervals"])
            )
            series(name, sorted(resolutions), means, bounds)
        ax.set(xlabel="Bits", ylabel="Sum rate (bit/s/Hz)")
    else:
        bits = bits or (2 if 2 in resolutions else resolutions[0])
        for name in methods:
            means, bounds = (
                part["loss_by_tier_db"][f"{name}, {bits} bit"] for part in (summary, summary["intervals"])
            )
            series(name, list(range(1, len(means) + 1)), means, bounds)
        ax.set(xlabel="Tier", ylabel=f"Mean loss with {bits}-bit phases (dB)")
    _legend(ax)
    return ax
