import builtins
from collections.abc import Callable, Iterable, Mapping, Sequence
from os import PathLike
from typing import Any, ClassVar, Literal, Protocol, TypeAlias, final

import numpy as np
from matplotlib.axes import Axes
from numpy.typing import ArrayLike, NDArray
from typing_extensions import Self, Unpack

from ._keys import HardwareKeys, PolicyKeys, SceneKeys, StudyKeys, TierKeys, TrafficKeys, VoteKeys
from ._results import (
    Allocation,
    BeamPattern,
    Calibration,
    Decision,
    Entry,
    Examination,
    Learned,
    Map,
    Member,
    Placement,
    Reply,
    Spectrum,
    Tuned,
    Users,
)

__all__ = [
    "Capacity",
    "Codebook",
    "Configuration",
    "Network",
    "Orchestrator",
    "Outcome",
    "Radiation",
    "Request",
    "Scene",
    "Shard",
    "States",
    "Study",
    "Traffic",
    "__version__",
    "backend",
    "calibrate",
    "examine",
    "export",
    "learn",
    "place",
    "read_array",
    "read_config",
    "read_patterns",
    "read_points",
    "read_users",
    "send",
    "set_threads",
    "stays_on",
    "tally",
    "threads",
    "tune",
    "write_config",
]

_Path: TypeAlias = str | PathLike[str]
_Source: TypeAlias = Scene | Codebook
_Progress: TypeAlias = Callable[[int, int], object] | None
_Floats: TypeAlias = NDArray[np.float64]
_Complexes: TypeAlias = NDArray[np.complex128]
_ConfigAs: TypeAlias = Literal["coefficients", "states", "states-from-1", "radians", "degrees"] | None
_Answer: TypeAlias = Configuration | ArrayLike | tuple[Configuration | ArrayLike, ArrayLike | None]
_Table: TypeAlias = dict[str, NDArray[Any]]

class _Columns(Protocol):
    def __contains__(self, name: str, /) -> bool: ...
    def __getitem__(self, name: str, /) -> Any: ...

__version__: str

def backend() -> str:
    """The vector instructions in use, such as "avx2". The environment variable SCROOGE_BACKEND picks
    others.
    """

def threads() -> int:
    """The number of threads that each call uses."""

def set_threads(count: int | None) -> None:
    """Sets the number of threads that each later call uses. It changes no result.

    None restores the default: RAYON_NUM_THREADS, or else every core.
    """

@final
class Scene:
    """Panels, a transmitter and perhaps a room, with the settings of what is done there.

    The keywords are the keys of a scene file, its sections being dicts and `panel` one dict or a list
    of them:

    Scene(frequency_hz=6e9, transmitter={"position": [2, -1, 1]}, panel={"center": [0, 0, 1], "facing":
    [1, 0, 0], "rows": 32, "cols": 32})

    Units are metres and hertz. A scene never changes; `replace` gives another.
    """

    __hash__: ClassVar[None]  # type: ignore[assignment]
    def __new__(cls, **keys: Unpack[SceneKeys]) -> Self: ...
    @staticmethod
    def read(path: _Path) -> Scene:
        """Reads a scene file."""
    @staticmethod
    def from_toml(text: str) -> Scene:
        """Reads the text of a scene file."""
    @staticmethod
    def paper(**changes: Unpack[SceneKeys]) -> Scene:
        """The published set-up, with its unpublished values fitted. Keywords are as for `replace`."""
    @staticmethod
    def room(**changes: Unpack[SceneKeys]) -> Scene:
        """The published room with nothing fitted, and 512 locations. Keywords are as for `replace`."""
    @staticmethod
    def lab(**changes: Unpack[SceneKeys]) -> Scene:
        """A 16 × 16 one-bit panel on a bench, in dBm. Keywords are as for `replace`."""
    @staticmethod
    def office(**changes: Unpack[SceneKeys]) -> Scene:
        """An access point in a corridor, desks behind a concrete wall, and a panel. Keywords are as for
        `replace`.
        """
    @staticmethod
    def hall(**changes: Unpack[SceneKeys]) -> Scene:
        """A hall at 28 GHz with one large panel, for users whose positions are only roughly known.
        Keywords are as for `replace`.
        """
    def replace(self, **changes: Unpack[SceneKeys]) -> Scene:
        """This scene with some keys changed, as in `scene.replace(coupling={"strength": 0.1})`.

        A dict changes only the keys that it names, and None removes a key. One dict for `panel` changes
        every panel; a list replaces them.
        """
    def at_frequency(self, frequency_hz: float) -> Scene:
        """The same hardware at another frequency: unlike in `replace`, a pitch that was left out keeps its
        size.
        """
    def to_toml(self) -> str:
        """The text of a scene file that holds it."""
    def to_dict(self) -> dict[str, Any]:
        """Every key, defaults included: `Scene(**scene.to_dict()) == scene`."""
    @property
    def frequency_hz(self) -> float:
        """The carrier frequency."""
    @property
    def wavelength(self) -> float:
        """In metres."""
    @property
    def element_count(self) -> int:
        """The number of elements. They are numbered panel by panel, in reading order as seen from the
        front.
        """
    @property
    def shapes(self) -> list[tuple[int, int]]:
        """The rows and columns of each panel."""
    @property
    def element_positions(self) -> _Floats:
        """Where each element is: (elements, 3)."""
    @property
    def locations(self) -> _Floats:
        """Where a codebook has its entries: (locations, 3)."""
    def states(self, bits: int | None = None) -> States:
        """The states that its elements have at a number of bits. With measured states `bits` may be left
        out.
        """
    def cascade(self, point: ArrayLike) -> _Complexes:
        """The path from the transmitter over each element to points of shape (..., 3): (..., elements), or
        from a transmit array (..., antennas, elements).

        Without coupling or a direct path, the field there is `cascade @ coefficients`.
        """
    def radiate(
        self,
        configuration: Configuration | ArrayLike,
        *,
        config_as: _ConfigAs = None,
        bits: int | None = None,
    ) -> Radiation:
        """Solves the coupling, after which the field can be had anywhere.

        `configuration` is a Configuration; any reflection coefficient for each element, with 0 for off,
        flat or in the panel's shape; a pattern in hex or digits; or "none" for no reflection.
        `config_as` says what else its numbers are: "states" or "states-from-1", which may need `bits`;
        "radians" or "degrees".
        """
    def power_dbm(self, snr_db: ArrayLike) -> _Floats:
        """The received power that an SNR, or an array of them, stands for. The scene needs a `link`."""
    def plot(self, ax: Axes | None = None) -> Axes:
        """Draws its floor plan, and returns the Matplotlib axes. The walls are cut at the height of its
        first location, or else of its transmitter.
        """

@final
class Radiation:
    """A scene in one configuration, with its coupling solved. `Scene.radiate` makes it."""
    def field(self, points: ArrayLike) -> _Complexes:
        """The complex field at points of shape (..., 3). Its squared size is the SNR."""
    def reflected_field(self, points: ArrayLike) -> _Complexes:
        """The part of the field that comes from the panels, at points of shape (..., 3)."""
    def snr_db(self, points: ArrayLike) -> _Floats:
        """The SNR at points of shape (..., 3)."""
    def map(
        self,
        *,
        x: float | None = None,
        y: float | None = None,
        z: float | None = None,
        resolution: int | tuple[int, int] | None = None,
        extent: Sequence[float] | None = None,
        local_mean: bool = False,
        gain: bool = False,
        progress: _Progress = None,
    ) -> Map:
        """A Map of the plane on which one of x, y and z has the given value.

        `resolution` is one number or (columns, rows), by default 256. `extent` is (left, right, bottom,
        top) in metres, by default the whole room. `progress(done, total)` is called now and then.

        `local_mean` adds the waves' powers, which leaves out fading. With `gain`, the map also has the
        gain over no panel.
        """
    def pattern(
        self, *, range: float | None = None, panel: int = 0, step: float | None = None
    ) -> BeamPattern:
        """One panel's BeamPattern: its gain against azimuth and elevation, as a chamber would measure it.

        `range` is the distance from its centre in metres, by default the far field. `step` is in
        degrees, by default 1, or less for a narrow beam.
        """
    @property
    def incident(self) -> _Complexes:
        """The field on each element, its neighbours' share included."""
    @property
    def sweeps(self) -> int:
        """The sweeps that the coupling solver took; 0 without coupling."""
    @property
    def residual(self) -> float:
        """The residual at which the coupling solver stopped."""

@final
class States:
    """The reflection coefficients that an element can be set to. Off is not one of them.

    `Scene.states` and `Codebook.states` give those of a surface. Wherever States are asked for, a
    number of bits stands for the ideal ones.
    """

    __hash__: ClassVar[None]  # type: ignore[assignment]
    def __new__(cls, values: ArrayLike) -> Self: ...
    @staticmethod
    def ideal(bits: int) -> States:
        """State s has amplitude 1 and phase 2πs / 2**bits."""
    @property
    def values(self) -> _Complexes:
        """Each state's reflection coefficient."""
    @property
    def bits(self) -> int:
        """The bits that it takes to name a state."""
    def __len__(self) -> int: ...

@final
class Configuration:
    """A state, or off, for every element.

    `states` is the States to choose from, or a number of bits. `indices` has the index of each
    element's state, and `on` is false for each element that is off. Arrays may be flat, or in the
    panel's shape.
    """

    __hash__: ClassVar[None]  # type: ignore[assignment]
    def __new__(cls, states: States | int, indices: ArrayLike, *, on: ArrayLike | None = None) -> Self: ...
    @staticmethod
    def from_phases(states: States | int, phases: ArrayLike, *, on: ArrayLike | None = None) -> Configuration:
        """Each element in the state that reflects most at its phase, in radians: of ideal states, the
        nearest.
        """
    @staticmethod
    def from_coefficients(states: States | int, coefficients: ArrayLike) -> Configuration:
        """The configuration that has these reflection coefficients, each within 1e-3 of a state, or 0 for
        off.
        """
    @property
    def states(self) -> States:
        """The states that its elements choose from."""
    @property
    def indices(self) -> NDArray[np.uint8]:
        """The index of each element's state; 0 where it is off."""
    @property
    def on(self) -> NDArray[np.bool_]:
        """Whether each element is on."""
    @property
    def coefficients(self) -> _Complexes:
        """The reflection coefficient that each element is told to have; 0 for off."""
    @property
    def off_fraction(self) -> float:
        """The fraction of elements that are off."""
    def plot(self, ax: Axes | None = None, *, scene: Scene | None = None) -> Axes:
        """Draws the phases, panel beside panel as seen from the front, and returns the Matplotlib axes.

        An allocation's configuration knows its panels. For any other, give a `scene`.
        """
    def __len__(self) -> int: ...

@final
class Codebook:
    """For each location, the best phases and how much each element matters there.

    It carries its scene and that scene's settings. Make one with `compile`, `from_channels` or `open`.
    """
    @staticmethod
    def compile(
        scene: Scene,
        *,
        locations: ArrayLike | None = None,
        path: _Path | None = None,
        progress: _Progress = None,
    ) -> Codebook:
        """Compiles a scene at its own locations, or at `locations` of shape (..., 3).

        With a `path`, entries stream into that file and stay there. `progress(done, total)` is called
        now and then.
        """
    @staticmethod
    def from_channels(
        channels: ArrayLike,
        *,
        direct: ArrayLike | None = None,
        locations: ArrayLike | None = None,
        path: _Path | None = None,
        progress: _Progress = None,
        **keys: Unpack[HardwareKeys],
    ) -> Codebook:
        """Compiles cascaded channels that were measured or traced elsewhere: (locations, elements) or
        (locations, antennas, elements), complex. `direct`, which lacks the last axis, is what arrives
        without touching the surface.

        The field at a location is `direct + channels @ coefficients`; there is no geometry and no
        coupling. Further keywords are the keys of a scene file that still apply: `elements`, `power`,
        `link` and the settings.
        """
    @staticmethod
    def open(path: _Path) -> Codebook:
        """Opens a file. Each entry is read and checked when it is needed."""
    @staticmethod
    def from_bytes(data: bytes) -> Codebook:
        """From the bytes of a file."""
    def to_bytes(self) -> bytes:
        """The bytes of its file."""
    def save(self, path: _Path) -> None:
        """Writes its file. An old one stays whole if that fails."""
    @property
    def scene(self) -> Scene | None:
        """Its scene, or None if it was compiled from channels."""
    @property
    def element_count(self) -> int:
        """The number of elements."""
    @property
    def locations(self) -> _Floats:
        """Where each entry is: (entries, 3), or no rows if it was compiled from channels without
        locations.
        """
    def states(self, bits: int | None = None) -> States:
        """The states that its elements have at a number of bits. With measured states `bits` may be left
        out.
        """
    def entry(self, index: int) -> Entry:
        """One Entry, counted from 0."""
    def channel_arrays(self) -> tuple[_Complexes, _Complexes]:
        """Every entry's cascade and direct path, as `from_channels` takes them, with any link budget in
        them.
        """
    @property
    def unreached_entries(self) -> list[int]:
        """The entries that nothing reaches, such as the rows of zeros of a channel matrix. No user can
        stand there.
        """
    def nearest(self, point: ArrayLike) -> tuple[int, float]:
        """The index of the entry nearest to a point, and its distance in metres."""
    def __len__(self) -> int: ...

def tally(
    phases: ArrayLike,
    influence: ArrayLike,
    payments: ArrayLike,
    states: States | int,
    **vote: Unpack[VoteKeys],
) -> Configuration:
    """Algorithm 1: the Configuration in which each element has the state with the heaviest vote.

    `phases`, in radians, and `influence`, from 0 to 1, have a row for each user, and `payments` a
    number for each. `states` is States or a number of bits. Further keywords are the keys of a scene
    file's `vote` section; `influence_exponent=0` is the baseline.
    """

def stays_on(influence: ArrayLike, *, threshold: float | None = None) -> NDArray[np.bool_]:
    """Algorithm 2: whether each element stays on, given a row of influence for each user."""

def examine(
    deployed: Configuration, phases: ArrayLike, influence: ArrayLike, tier: int, **tiers: Unpack[TierKeys]
) -> Examination:
    """Algorithm 3: the Examination of a candidate's phases and influence against the deployed
    configuration.

    Tiers count from 1. Further keywords are the keys of a scene file's `tiers` section.
    """

@final
class Orchestrator:
    """Allocates and admits by one method, on a Scene or a Codebook. It holds no users; a Network does.

    `method` is "joint", "influence" (Algorithm 1) or "baseline". `bits` may be left out where the scene
    has measured states. Further keywords change the source's sections `tiers`, `vote`, `joint`,
    `energy` and `quiet`:

    Orchestrator(scene, bits=2, energy={"off_fraction": 0.5}, quiet={"zones": [[0.4, 1.1, 0.7, 0.05]]})

    Users are given as `places` and `tiers`. Places are an array (users, 3) or, on a codebook, a list of
    entries' indices. Tiers count from 1, the highest, in which all users are if `tiers` is None. A
    `radius` in metres, one for all or one for each, makes a user a ball, over which its covered figures
    hold.
    """
    def __new__(
        cls, source: _Source, *, bits: int | None = None, method: str = "joint", **policy: Unpack[PolicyKeys]
    ) -> Self: ...
    def allocate(
        self, places: ArrayLike, tiers: ArrayLike | None = None, *, radius: ArrayLike | None = None
    ) -> Allocation:
        """The Allocation of one configuration to all the users, whatever their losses come to."""
    def assess(
        self,
        places: ArrayLike,
        tiers: ArrayLike | None,
        configuration: Configuration | ArrayLike,
        *,
        config_as: _ConfigAs = None,
        radius: ArrayLike | None = None,
    ) -> Allocation:
        """The Allocation that a configuration of your own gives the users, in any form that
        `Scene.radiate` takes.

        Phases are rounded to the orchestrator's states; complex coefficients are taken as they are.
        """
    def assess_many(
        self,
        places: ArrayLike,
        tiers: ArrayLike | None,
        configurations: Iterable[Configuration | ArrayLike],
        *,
        config_as: _ConfigAs = None,
        radius: ArrayLike | None = None,
    ) -> list[Allocation]:
        """A list with the Allocation of each of many configurations, found on all threads.

        They are a list of what `assess` takes, or one array with a pattern along its first axis.
        """
    def admit(
        self,
        places: ArrayLike,
        tiers: ArrayLike,
        candidate: ArrayLike,
        tier: int,
        *,
        radius: ArrayLike | None = None,
        candidate_radius: float | None = None,
    ) -> Decision:
        """The Decision whether a candidate, at a point or an entry, may join the users, of whom there may
        be none.

        A vote decides by Algorithm 3. "joint" admits only when it has verified a configuration with
        everyone within their tier's loss limit. `radius` is that of the users, and `candidate_radius`
        by default the same if that is one number.
        """
    def spectrum(
        self, place: ArrayLike, configuration: Configuration | ArrayLike, *, config_as: _ConfigAs = None
    ) -> Spectrum:
        """The Spectrum that a configuration gives a user at a point or an entry, across the scene's band."""
    def request(self, places: ArrayLike, tiers: ArrayLike | None = None) -> Request:
        """The Request that an allocator of your own would get for these users, to try it outside a study."""
    @property
    def source(self) -> _Source:
        """Its Scene or Codebook."""
    @property
    def method(self) -> str:
        """Its method's name."""
    @property
    def states(self) -> States:
        """What each element can be set to."""
    @property
    def policy(self) -> dict[str, Any]:
        """Its settings, by section."""

@final
class Request:
    """What an allocator is asked: users who are to share a surface. Arrays have a row for each user.

    An allocator is a function that takes a Request and returns a Configuration of its `states`, or an
    array with a value for each element: floats are phases in radians, which are quantised; integers are
    indices of states; complex numbers are the states' own coefficients, with 0 for off.

    If the `objective` is a rate, it may return a tuple of that and a precoder, (antennas, users), whose
    squared sizes add up to at most 1. Without one, its configuration gets the best precoder that is
    found.
    """
    @property
    def phases(self) -> _Floats:
        """Each user's best continuous phases, in radians: (users, elements)."""
    @property
    def influence(self) -> _Floats:
        """How much each element matters to each user, from 0 to 1: (users, elements)."""
    @property
    def cascade(self) -> _Complexes:
        """The path over each element to each user: (users, elements), or from an array (users, antennas,
        elements).

        Without coupling the users' fields are `cascade @ coefficients + direct`.
        """
    @property
    def direct(self) -> _Complexes:
        """The field that reaches each user without touching the surface: (users,), or from an array
        (users, antennas).
        """
    @property
    def optimum_db(self) -> _Floats:
        """The SNR that each user would have alone, with continuous phases."""
    @property
    def tiers(self) -> NDArray[np.int64]:
        """Each user's tier, from 1."""
    @property
    def payments(self) -> _Floats:
        """Each user's payment factor."""
    @property
    def loss_limit_db(self) -> _Floats:
        """The largest loss that each user's tier accepts."""
    @property
    def positions(self) -> _Floats | None:
        """Where the users are: (users, 3), or None on a codebook without locations."""
    @property
    def states(self) -> States:
        """What each element can be set to."""
    @property
    def objective(self) -> str:
        """ "fair" if the users take turns; "sum-rate" or "worst-rate" if they are served at once."""
    def assess(self, configuration: _Answer) -> Allocation:
        """The Allocation that an allocator's answer gives, with its coupling solved."""
    def __len__(self) -> int: ...

@final
class Network:
    """A live network, whose users join, leave and move. It starts empty.

    With a vote it is the paper's pipeline: Algorithms 3, 1 and 2. With "joint" it keeps a promise:
    after every event each member is within its tier's loss limit. An event that raises leaves it as it
    was, and events from several threads take turns. With `preempt`, a join may drop the fewest users of
    the lowest tiers that make room.

    With a `device`, as for `send`, an event returns only when the panel has acknowledged. If it does
    not, the event is undone and raises OSError. A pickle has no device.
    """
    def __new__(
        cls, orchestrator: Orchestrator, *, preempt: bool = False, device: str | None = None
    ) -> Self: ...
    def join(self, name: str, place: ArrayLike, tier: int, *, radius: float = 0.0) -> Reply:
        """Asks for a user to be admitted at a point or an entry, and gives the Reply. A refusal changes
        nothing.

        With a `radius` in metres, it is served wherever it is within that.
        """
    def leave(self, name: str) -> Reply:
        """Lets a member go, and gives the Reply."""
    def move_to(self, name: str, place: ArrayLike, *, radius: float | None = None) -> Reply:
        """Follows a member to another place, and gives the Reply.

        One who cannot be served there is refused and dropped; no one else is harmed. A move within its
        ball changes nothing on the panels. `radius` replaces the one that it has.
        """
    @property
    def members(self) -> list[Member]:
        """Each Member, in the order in which they joined."""
    @property
    def allocation(self) -> Allocation:
        """The deployed configuration and what each member gets from it, as an Allocation."""
    @property
    def orchestrator(self) -> Orchestrator:
        """What decides for it."""
    def to_json(self) -> str:
        """Its whole state, with its method, bits and policy."""
    @staticmethod
    def from_json(source: _Source, text: str, preempt: bool = False, *, device: str | None = None) -> Network:
        """Restores what `to_json` saved, on the same Scene or Codebook. It then decides as the first would
        have.
        """

@final
class Study:
    """Random sets of users on a Scene or a Codebook, shared by every method at every number of bits.

    Keywords are the keys of a scene file's `study` section (`realisations`, `seed`, `loads`, `bits`,
    `methods`, `replacement`, `position_error`, `in_order`), and the sections `tiers`, `vote`, `joint`,
    and `energy` for its threshold. What is left out is the source's. `allocators` maps names to
    functions of your own, which see the same draws; Request says what they get and return.

    A realisation depends only on the seed and its index, so neither threads nor shards change a byte. A
    scene's codebook is compiled when the study first runs.
    """
    def __new__(
        cls,
        source: _Source,
        *,
        allocators: Mapping[str, Callable[[Request], _Answer]] | None = None,
        **keys: Unpack[StudyKeys],
    ) -> Self: ...
    def run(self, *, progress: _Progress = None) -> Outcome:
        """Runs every realisation and gives the Outcome. `progress(done, total)` is called now and then."""
    def run_shard(self, index: int, count: int, *, progress: _Progress = None) -> Shard:
        """Runs one of `count` shards of nearly equal size, `index` being from 0 to `count - 1`."""
    def run_range(self, start: int, stop: int, *, progress: _Progress = None) -> Shard:
        """Runs the realisations from `start` to under `stop`, and gives them as a Shard."""
    @property
    def settings(self) -> dict[str, Any]:
        """The keys of its `study` section."""
    @property
    def policy(self) -> dict[str, Any]:
        """The algorithms' settings, by section."""

@final
class Shard:
    """The results of a range of a study's realisations, with the study that they belong to."""

    __hash__: ClassVar[None]  # type: ignore[assignment]
    @property
    def range(self) -> builtins.range:
        """The realisations that it holds."""
    @property
    def backends(self) -> list[str]:
        """The vector back end that computed it; several if it is a merged outcome read back."""
    def save(self, path: _Path) -> None:
        """Writes the file that `scrooge merge` reads. An old one stays whole if that fails."""
    @staticmethod
    def read(path: _Path) -> Shard:
        """Reads what `save` or `scrooge study --shard` wrote."""
    def to_json(self) -> str:
        """As JSON, with every digit."""
    @staticmethod
    def from_json(text: str) -> Shard:
        """Reads and checks what `to_json` gave."""

@final
class Outcome:
    """Every realisation of a study, each exactly once.

    Its tables are dicts of arrays, so `pandas.DataFrame(outcome.users())` loads one.
    """

    __hash__: ClassVar[None]  # type: ignore[assignment]
    @staticmethod
    def merge(shards: Iterable[Shard]) -> Outcome:
        """Puts shards together, in any order. Refuses any that are missing, doubled or from another study.

        On one vector back end the result is that of a single run, byte for byte; shards from several
        merge with a warning.
        """
    def users(self) -> _Table:
        """A row for each realisation, number of bits, method and user, as in `losses.csv`.

        The columns are realisation, load, method, bits, user, entry, tier, loss_db (with every element
        on) and switched_off_loss_db (after Algorithm 2, for the method "influence"; NaN for the
        others).
        """
    def candidates(self) -> _Table:
        """A row for each realisation and number of bits: Algorithm 3's candidate, facing Algorithms 1 and
        2.

        The columns are realisation, load, bits, entry, tier, off_fraction, passed_phase_test, admitted,
        predicted_loss_db and true_loss_db.
        """
    def rates(self) -> _Table:
        """A row for each realisation, number of bits, method or control, and user, as in `rates.csv`.

        The columns are realisation, load, method, bits, user, tier and rate, in bit/s/Hz. There are no
        rows unless the study's objective is "sum-rate" or "worst-rate".
        """
    def plot(self, ax: Axes | None = None, *, bits: int | None = None) -> Axes:
        """Draws each method's sum rate if the study has rates, and else its loss by tier. Returns the
        Matplotlib axes.

        Losses are those at `bits`: by default 2, or else the study's first.
        """
    def loss_by_tier(self) -> _Table:
        """A row for each number of bits, method and tier, with 95% intervals that count realisations as
        the independent unit.

        The columns are method, bits, tier, loss_db, loss_db_low, loss_db_high, and likewise gain_db:
        how much less the tier loses than under "influence", user by user. What was drawn too seldom is
        NaN.
        """
    def summary(self) -> dict[str, Any]:
        """What `summary.json` holds: the means by name, and their bounds under "intervals"."""
    def write(self, folder: _Path) -> None:
        """Writes into a folder what `scrooge study` does: report.html, figures, CSV, summary.json and
        results.json.
        """
    @staticmethod
    def read(path: _Path) -> Outcome:
        """Reads the `results.json` that `write` or `scrooge study` left."""
    @property
    def design(self) -> dict[str, Any]:
        """All that decided it: the scene, the locations, the settings by section, and the methods' names."""
    @property
    def backends(self) -> list[str]:
        """The vector back ends that computed it."""
    def to_json(self) -> str:
        """As JSON, with every digit."""
    @staticmethod
    def from_json(text: str) -> Outcome:
        """Reads and checks what `to_json` gave."""

@final
class Traffic:
    """A live network over time: Poisson arrivals at random locations, exponential holding times, optional
    walking.

    The keywords are `offered_loads` (erlangs), `arrivals`, `runs`, `seed`, `holding_seconds`,
    `walking_speed` (metres a second) `step_seconds` (between a walker's reports), `radius` and
    `preempt`. Every method sees the same arrivals for the same seed.
    """

    __hash__: ClassVar[None]  # type: ignore[assignment]
    def __new__(cls, **keys: Unpack[TrafficKeys]) -> Self: ...
    def run(self, orchestrator: Orchestrator, *, progress: _Progress = None) -> list[dict[str, Any]]:
        """A dict for each offered load, which `pandas.json_normalize` makes a table of.

        Each has blocking, blocking_by_tier, dropping, dropping_by_tier, carried_load, broken_fraction,
        outage, off_fraction and dropped_fraction, as a "value" with its 95% "interval", and the
        latencies. `progress(done, total)` is called after each load.
        """

@final
class Capacity:
    """How many of a queue of `arrivals` (default 30) a method serves while it keeps every loss limit.

    There are `runs` independent queues (default 10), the same for every method with the same `seed`.
    """

    __hash__: ClassVar[None]  # type: ignore[assignment]
    def __new__(
        cls, *, arrivals: int | None = None, runs: int | None = None, seed: int | None = None
    ) -> Self: ...
    def run(self, orchestrator: Orchestrator) -> dict[str, Any]:
        """A dict of served, rewritten_fraction, admission_seconds and refusal_seconds.

        Each is a "value" with its 95% "interval", or None where nothing of the kind happened.
        """

def place(
    orchestrator: Orchestrator,
    places: ArrayLike,
    tiers: ArrayLike | None = None,
    *,
    radius: ArrayLike | None = None,
) -> Placement:
    """The Placement of the first panel of an Orchestrator's scene, for users at positions (users, 3) and
    in tiers.

    It tries the upright walls, and ranks places by the users' mean SNR from the real allocator,
    weighted by payment.
    """

def read_array(path: _Path) -> _Floats | _Complexes:
    """Reads the only array of a file, or "FILE:NAME", as floats or complex numbers: .npy, .npz, .mat,
    .xlsx or text.
    """

def read_config(
    path: _Path,
    source: _Source,
    *,
    pattern: int | None = None,
    config_as: _ConfigAs = None,
    bits: int | None = None,
) -> _Complexes:
    """Reads a reflection coefficient for each element of a Scene or Codebook, with 0 for off.

    The file is an array (.npy, "FILE.mat:NAME", "FILE.npz:NAME"), a table or a grid (text, .xlsx), or a
    book of patterns (hex, JSON), of which `pattern` picks one, counted from 0. Where its numbers could
    mean two things, `config_as` says which: "coefficients"; "states" or "states-from-1", which may need
    `bits`; "radians" or "degrees".
    """

def read_patterns(
    path: _Path, source: _Source, *, config_as: _ConfigAs = None, bits: int | None = None
) -> _Complexes:
    """Like `read_config`, for every pattern of a file: (patterns, elements)."""

def write_config(path: _Path, configuration: Configuration, source: _Source) -> None:
    """Writes a Configuration of a Scene or Codebook as .npy, .csv or .mat. An old file stays whole if that
    fails.
    """

def read_points(path: _Path, source: _Source | None = None, *, height: float | None = None) -> _Floats:
    """Reads a table or an array of x, y and z, as (points, 3) in metres.

    `height` is the z of rows that give only x and y. With a Scene or Codebook as `source`, the table
    may have the columns azimuth, elevation and distance from a panel, in degrees and metres.
    """

def read_users(path: _Path, source: _Source, *, height: float | None = None) -> Users:
    """Reads a table with the columns name, x, y, z and tier, as the Users of a Scene or Codebook.

    Names and tiers may be left out, and places given as for `read_points` or by a codebook's entry.
    """

def export(
    configuration: Configuration | ArrayLike,
    source: _Source,
    format: Literal["opensourceris", "openris"],
    *,
    panel: int | None = None,
    tile: int | None = None,
) -> bytes:
    """The bytes that set a real panel to a Configuration, or to reflection coefficients.

    `format` is "opensourceris" or "openris", whose `tile` is from 1, the default, to 3. `panel` picks
    one of several, from 0.
    """

def send(
    configuration: Configuration | ArrayLike,
    source: _Source,
    device: str,
    *,
    panel: int | None = None,
    tile: int | None = None,
    timeout: float = 1.0,
) -> None:
    """Sets a real panel to a configuration of a Scene or Codebook, and returns when it has acknowledged.

    `device` is "opensourceris:PORT" or "openris:HOST:PORT". `panel` picks one of several, from 0, and
    `tile` is that of OpenRIS, from 1. After three attempts, each with `timeout` seconds for every
    answer, it raises OSError.
    """

def learn(
    scene: Scene, log: _Path | _Columns, *, bits: int | None = None, progress: _Progress = None
) -> Learned:
    """The channels that a log of patterns and readings shows, as Learned. Its `codebook` serves any
    Orchestrator or Study.

    `log` is a file, a pandas table or a dict, with the columns `pattern` and `power_dbm` (or `re` and
    `im`), and `receiver` or `x`, `y` and `z` if there are several. A pattern is text, or an array of
    states. A reading of NaN is only predicted. Of the scene it uses the panels' rows and columns, the
    elements' states and the noise.
    """

def calibrate(
    scene: Scene, log: _Path | _Columns, *, bits: int | None = None, progress: _Progress = None
) -> Calibration:
    """The Calibration of a scene to a log with the columns `x`, `y` and `z`, given as for `learn`.

    `tx_x`, `tx_y` and `tx_z` give a transmitter that moves. The fitted values describe the log, and may
    not carry over.
    """

def tune(
    source: _Source,
    meter: Callable[[NDArray[np.int64]], float],
    readings: int,
    *,
    bits: int | None = None,
    log: _Path | None = None,
    device: str | None = None,
    strategy: Literal["learned", "one-at-a-time", "sample-mean"] = "learned",
    seed: int = 0,
) -> Tuned:
    """The best pattern that so many `readings` find for one receiver, as Tuned. It needs no geometry.

    `meter(pattern)` gets each element's state as an array of integers, and returns the power in dBm. It
    sets the panel itself, unless `device` names one as for `send`. With a `log`, every reading is in
    that file before the next is taken, and a run that was stopped goes on from it. `strategy` may also
    be "one-at-a-time" or "sample-mean".
    """
