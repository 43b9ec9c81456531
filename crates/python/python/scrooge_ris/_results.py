"""The records that calls return. Later releases may add fields, so read them by name."""

from __future__ import annotations

import dataclasses
from collections.abc import Iterator
from dataclasses import Field, dataclass, field, fields
from typing import TYPE_CHECKING, Any, ClassVar

import numpy as np
from numpy.typing import NDArray

from . import _plots

if TYPE_CHECKING:
    from matplotlib.axes import Axes

    from ._native import Codebook, Configuration, Scene


class ScroogeWarning(UserWarning):
    """The model still computes, but its result should be doubted."""


class ScroogeNotice(UserWarning):
    """An input may not mean what was intended, or a result needs care.

    It is no `ScroogeWarning`, so a program that turns those into errors is not stopped by one.
    """


def _absent() -> None:
    """The default of a field that only some results have. A plain None would show in `help` as a member."""


class _Record:
    """Compares arrays as wholes, where a dataclass would raise, and shows long ones by their shape."""

    __dataclass_fields__: ClassVar[dict[str, Any]]

    def __eq__(self, other: object) -> bool:
        if type(other) is not type(self):
            return NotImplemented
        pairs = ((getattr(self, one.name), getattr(other, one.name)) for one in fields(self) if one.compare)
        return all(_is_same(a, b) for a, b in pairs)

    def __repr__(self) -> str:
        shown = (f"{one.name}={_short(getattr(self, one.name))}" for one in fields(self) if self._shows(one))
        return f"{type(self).__name__}({', '.join(shown)})"

    def _shows(self, one: Field[Any]) -> bool:
        return one.repr and not (one.default_factory is _absent and getattr(self, one.name) is None)


def _is_same(a: Any, b: Any) -> bool:
    if isinstance(a, np.ndarray) and isinstance(b, np.ndarray):
        return np.array_equal(a, b, equal_nan=a.dtype.kind == b.dtype.kind == "f")
    return not isinstance(a, np.ndarray) and not isinstance(b, np.ndarray) and bool(a == b)


def _short(value: object) -> str:
    if not isinstance(value, np.ndarray):
        return f"{value:.4g}" if isinstance(value, float) else repr(value)
    if value.ndim > 1 or value.size > 20:
        return f"<array {value.shape}>"
    return np.array2string(value, max_line_width=1000, precision=2, separator=", ")


@dataclass(frozen=True, eq=False, repr=False, kw_only=True)
class Map(_Record):
    """The field on a plane. `plot` draws it, as does `imshow(map.snr_db, origin="lower", extent=map.extent)`.

    Attributes:
        field: The complex field at each pixel's middle, by row and column. Of a local mean, its size.
        snr_db: Its squared size in decibels.
        axes: The names of the horizontal and the vertical axis, such as ("x", "y").
        horizontal: Each column's coordinate, rising.
        vertical: Each row's coordinate, rising.
        extent: The outer edges: left, right, bottom and top.
        gain_db: The gain over no panel, if it was asked for.
    """

    field: NDArray[np.complex128]
    snr_db: NDArray[np.float64]
    axes: tuple[str, str]
    horizontal: NDArray[np.float64]
    vertical: NDArray[np.float64]
    extent: tuple[float, float, float, float]
    gain_db: NDArray[np.float64] | None = dataclasses.field(default_factory=_absent)
    _outline: _plots.Outline | None = dataclasses.field(default=None, repr=False, compare=False)

    def plot(self, ax: Axes | None = None) -> Axes:
        """Draws the SNR, or the gain if it has that, with walls and panels, and returns the axes."""
        return _plots.level_map(self, ax)

    def _repr_png_(self) -> bytes | None:
        return _plots.png(self)


@dataclass(frozen=True, eq=False, repr=False, kw_only=True)
class BeamPattern(_Record):
    """A panel's gain against angle. Both angles are 0 along its facing.

    Attributes:
        azimuth_deg: Each column's angle, from -90 to 90 toward the panel's last column.
        elevation_deg: Each row's angle, from -90 to 90 toward the panel's first row.
        gain_dbi: The gain over the power that falls on the panel: (elevations, azimuths).
        peak_deg: The azimuth and elevation of the largest gain.
    """

    azimuth_deg: NDArray[np.float64]
    elevation_deg: NDArray[np.float64]
    gain_dbi: NDArray[np.float64]
    peak_deg: tuple[float, float]

    def plot(self, ax: Axes | None = None) -> Axes:
        """Draws the gain against both angles, and returns the Matplotlib axes."""
        return _plots.beam_pattern(self, ax)

    def _repr_png_(self) -> bytes | None:
        return _plots.png(self)


@dataclass(frozen=True, eq=False, repr=False, kw_only=True)
class Entry(_Record):
    """What is best for one location.

    Attributes:
        phases: Each element's best phase, from -π to π.
        influence: How much each element matters, from 0 to 1.
        snr_db: The SNR that the phases reach with ideal elements.
    """

    phases: NDArray[np.float64]
    influence: NDArray[np.float64]
    snr_db: float


@dataclass(frozen=True, eq=False, repr=False, kw_only=True)
class Users(_Record):
    """A table of users.

    Attributes:
        names: Their names.
        places: Rows of x, y and z, or indices of entries.
        tiers: Their tiers, from 1.
        radius: Their radii, 0 where the table gives none.
    """

    names: list[str]
    places: NDArray[Any]
    tiers: NDArray[np.int64]
    radius: NDArray[np.float64] | None = field(default_factory=_absent)


@dataclass(frozen=True, eq=False, repr=False, kw_only=True)
class Allocation(_Record):
    """A configuration and what it gives, in the users' order.

    It iterates as a dict for each user, so `pandas.DataFrame(allocation)` is a table of them.

    Attributes:
        configuration: What each element is told.
        snr_db: Each user's SNR.
        loss_db: How far that is under the user's own continuous optimum.
        loss_limit_db: The largest loss that each user's tier accepts.
        watts: What the panels draw, if the scene has a power model.
        quiet_depth_db: For each quiet zone, how much less mean power it gets than without.
        gain_db: In a building, how far each user's SNR is above that with no panel.
        covered_loss_db: The loss that holds over each user's ball and band; NaN for one who has neither.
        covered_snr_db: The SNR that does.
        rate_mbps: With a band, Shannon's bound for each user if it has the band to itself.
        covered_rate_mbps: The rate that holds over its ball.
        power_dbm: With a link, the power that each user receives.
        precoder: With a transmit array or a rate as the objective, the weights: (antennas, users).
        sinr_db: With a precoder, each user's SINR.
        rate: log2(1 + SINR), in bit/s/Hz. Users who take turns have it during their turn.
    """

    configuration: Configuration
    snr_db: NDArray[np.float64]
    loss_db: NDArray[np.float64]
    loss_limit_db: NDArray[np.float64]
    watts: float | None
    quiet_depth_db: NDArray[np.float64]
    gain_db: NDArray[np.float64] | None = field(default_factory=_absent)
    covered_loss_db: NDArray[np.float64] | None = field(default_factory=_absent)
    covered_snr_db: NDArray[np.float64] | None = field(default_factory=_absent)
    rate_mbps: NDArray[np.float64] | None = field(default_factory=_absent)
    covered_rate_mbps: NDArray[np.float64] | None = field(default_factory=_absent)
    power_dbm: NDArray[np.float64] | None = field(default_factory=_absent)
    precoder: NDArray[np.complex128] | None = field(default_factory=_absent)
    sinr_db: NDArray[np.float64] | None = field(default_factory=_absent)
    rate: NDArray[np.float64] | None = field(default_factory=_absent)

    def _columns(self) -> dict[str, NDArray[np.float64]]:
        values = {one.name: getattr(self, one.name) for one in fields(self) if one.name != "quiet_depth_db"}
        return {name: one for name, one in values.items() if isinstance(one, np.ndarray) and one.ndim == 1}

    def __iter__(self) -> Iterator[dict[str, float]]:
        columns = self._columns()
        return (
            dict(zip(columns, map(float, row), strict=True)) for row in zip(*columns.values(), strict=True)
        )

    def plot(self, ax: Axes | None = None) -> Axes:
        """Draws each user's rate, or else its loss against its limit, and returns the Matplotlib axes."""
        return _plots.allocation(self, ax)

    def _repr_html_(self) -> str:
        head = "".join(f"<th>{name}</th>" for name in ["user", *self._columns()])
        cells = ("".join(f"<td>{value:.2f}</td>" for value in user.values()) for user in self)
        rows = "".join(f"<tr><th>{index}</th>{row}</tr>" for index, row in enumerate(cells))
        off = f"{self.configuration.off_fraction:.0%} of {len(self.configuration):,} elements are off."
        return f"<table><thead><tr>{head}</tr></thead><tbody>{rows}</tbody></table><p>{off}</p>"


@dataclass(frozen=True, eq=False, repr=False, kw_only=True)
class Spectrum(_Record):
    """What one point gets across the band.

    Attributes:
        frequency_hz: Evenly spaced from one edge of the band to the other.
        snr_db: The SNR at each.
        loss_db: How far that is under the best phases for that frequency alone.
        rate_mbps: The band's width times the mean of log2(1 + SNR).
    """

    frequency_hz: NDArray[np.float64]
    snr_db: NDArray[np.float64]
    loss_db: NDArray[np.float64]
    rate_mbps: float

    def plot(self, ax: Axes | None = None) -> Axes:
        """Draws the SNR against frequency, and returns the Matplotlib axes."""
        return _plots.spectrum(self, ax)

    def _repr_png_(self) -> bytes | None:
        return _plots.png(self)


@dataclass(frozen=True, eq=False, repr=False, kw_only=True)
class Spot(_Record):
    """A place for a panel.

    Attributes:
        center: The panel's centre.
        facing: The side that it serves.
        snr_db: The users' mean SNR, weighted by payment. Places are ranked by this.
        gain_db: In a building, the same mean of their gains over no panel.
        allocation: The configuration there, and what each user gets.
    """

    center: list[float]
    facing: list[float]
    snr_db: float
    gain_db: float | None
    allocation: Allocation = field(repr=False)


@dataclass(frozen=True, eq=False, repr=False, kw_only=True)
class Placement(_Record):
    """The best places for a scene's first panel.

    Attributes:
        spots: Up to five, at least the panel's width apart, the best first.
        scene: The scene with its panel at the best.
        trials: How many places the allocator tried.
    """

    spots: list[Spot]
    scene: Scene
    trials: int


@dataclass(frozen=True, eq=False, repr=False, kw_only=True)
class Examination(_Record):
    """Algorithm 3's figures. They are no promise: the true loss is usually far above the predicted one.

    Attributes:
        examined: How many of the candidate's most influential elements were examined.
        matches: How many of them are on and within the tier's phase tolerance.
        required: How many must be.
        predicted_loss_db: The loss that their phase errors predict.
        loss_limit_db: The tier's limit for it.
        refusal: The first gate that refuses, "phase_test" or "predicted_loss", or None.
    """

    examined: int
    matches: int
    required: int
    predicted_loss_db: float
    loss_limit_db: float
    refusal: str | None


@dataclass(frozen=True, eq=False, repr=False, kw_only=True)
class Excess(_Record):
    """A user who is over its tier's loss limit.

    Attributes:
        user: Which of the users, from 0, with a candidate last.
        name: Its name in a network, or None.
        loss_db: Its loss.
        loss_limit_db: The largest loss that its tier accepts.
        over_db: The difference. "joint" also lists a user who is a few thousandths of a decibel under.
        floor: "min_snr_db" or "min_rate_mbps", if that is what it misses most.
    """

    user: int
    name: str | None
    loss_db: float
    loss_limit_db: float
    over_db: float
    floor: str | None = field(default_factory=_absent)


@dataclass(frozen=True, eq=False, repr=False, kw_only=True)
class _Verdict(_Record):
    admitted: bool
    refusal: str | None
    reason: str = field(repr=False)
    examination: Examination | None
    over_limit: list[Excess] = field(repr=False)

    def __bool__(self) -> bool:
        return self.admitted


@dataclass(frozen=True, eq=False, repr=False, kw_only=True)
class Decision(_Verdict):
    """Whether a candidate is admitted, and why. It is true if so.

    Attributes:
        admitted: Whether no gate refused.
        refusal: The gate that did: "phase_test", "predicted_loss", "loss_limit", "floor" or "quiet_zone".
        reason: Why, or why not, in words.
        examination: Algorithm 3's figures, if that decided.
        over_limit: An Excess for each user who is over its limit in the proposal.
        proposal: The allocation for everyone, the candidate last; after a refusal, what they would have got.
    """

    proposal: Allocation


@dataclass(frozen=True, eq=False, repr=False, kw_only=True)
class Reply(_Verdict):
    """What an event did to a network. It is true if the user is served, and after a departure.

    Attributes:
        admitted: Whether no gate refused.
        refusal: The gate that did, as in a Decision.
        reason: Why, or why not, in words.
        examination: Algorithm 3's figures, if that decided.
        over_limit: An Excess for each user who is over its limit, or after a refusal would have been.
        changed: The elements that must be rewritten.
        dropped: The names of those whom a join pre-empted.
    """

    changed: NDArray[np.int64]
    dropped: list[str] = field(default_factory=list)


@dataclass(frozen=True, eq=False, repr=False, kw_only=True)
class Member(_Record):
    """A user in a network.

    Attributes:
        name: The name that it joined under.
        place: Its x, y and z, or the index of its entry.
        tier: Its tier, from 1.
        snr_db: Its SNR under the deployed configuration.
        loss_db: How far that is under its own continuous optimum.
    """

    name: str
    place: list[float] | int
    tier: int
    snr_db: float
    loss_db: float


@dataclass(frozen=True, eq=False, repr=False, kw_only=True)
class Learned(_Record):
    """Channels that were learned from a log. Receivers are in the order in which they first appear in it.

    Attributes:
        codebook: An entry for each receiver.
        names: Their names, or None where the log gives none.
        error_db: Each one's root-mean-square error on patterns kept back.
        mean_error_db: The same for the plain mean: the error of having learned nothing.
        best_dbm: The power predicted for each one's best pattern.
        predicted_dbm: The power predicted for each row of the log.
    """

    codebook: Codebook = field(compare=False)
    names: list[str | None]
    error_db: NDArray[np.float64]
    mean_error_db: NDArray[np.float64]
    best_dbm: NDArray[np.float64]
    predicted_dbm: NDArray[np.float64]


@dataclass(frozen=True, eq=False, repr=False, kw_only=True)
class Calibration(_Record):
    """A scene that was fitted to a log. Errors are root mean squares.

    Attributes:
        scene: With the fitted gain, states, turns and exponents.
        error_db: On patterns kept back, with every term that helped.
        peak_error_db: The same within 10 dB of each pattern's strongest reading.
        initial_error_db: Of the scene as it was given.
        scene_error_db: Of `scene` alone, which has no floor, fitted coupling or backgrounds.
        terms: A dict for each term, which says whether it `helped`.
        fitted: The values that were found, by name.
        measured_dbm: Each row's reading, or NaN.
        predicted_dbm: Each row's power, with every term that helped.
        kept_back_dbm: The same from a fit that did not see the row's pattern.
    """

    scene: Scene
    error_db: float
    peak_error_db: float
    initial_error_db: float
    scene_error_db: float
    terms: list[dict[str, Any]] = field(repr=False)
    fitted: dict[str, Any] = field(repr=False)
    measured_dbm: NDArray[np.float64]
    predicted_dbm: NDArray[np.float64]
    kept_back_dbm: NDArray[np.float64]

    def plot(self, ax: Axes | None = None) -> Axes:
        """Draws measured against predicted power on patterns kept back, and returns the Matplotlib axes."""
        return _plots.calibration(self, ax)

    def _repr_png_(self) -> bytes | None:
        return _plots.png(self)


@dataclass(frozen=True, eq=False, repr=False, kw_only=True)
class Tuned(_Record):
    """The result of tuning.

    Attributes:
        configuration: The best pattern found.
        readings: How many were used.
        power_dbm: What the meter read for that pattern, if it was read.
        start_dbm: The median reading of the random patterns, or else the first reading.
    """

    configuration: Configuration
    readings: int
    power_dbm: float | None
    start_dbm: float
