"""The keywords that stand for a scene file's keys, so that an editor completes them.

A section is a dict of that section's keys. It is merged key by key, and None removes a key or a section.
"""

from collections.abc import Mapping, Sequence
from typing import Any, Literal, TypeAlias, TypedDict

from numpy.typing import ArrayLike

Section: TypeAlias = Mapping[str, Any] | None


class VoteKeys(TypedDict, total=False):
    low: float
    high: float
    payment_exponent: float
    influence_exponent: float
    influence_floor: float


class TierKeys(TypedDict, total=False):
    payment: ArrayLike
    phase_tolerance: ArrayLike
    loss_limit_db: ArrayLike
    top_fraction: ArrayLike
    quorum: ArrayLike
    coverage: ArrayLike
    min_snr_db: ArrayLike
    min_rate_mbps: ArrayLike


class PolicyKeys(TypedDict, total=False):
    tiers: Section
    vote: Section
    joint: Section
    energy: Section
    quiet: Section


class StudyKeys(PolicyKeys, total=False):
    realisations: int
    seed: int
    loads: ArrayLike
    bits: ArrayLike
    methods: Sequence[str]
    replacement: bool
    position_error: float
    in_order: bool


class HardwareKeys(PolicyKeys, total=False):
    """What still applies where channels come as arrays."""

    phase_convention: Literal["physics", "engineering"] | None
    elements: Section
    link: Section
    power: Section
    codebook: Section
    study: Section


class SceneKeys(HardwareKeys, total=False):
    frequency_hz: float
    room: Section
    building: Section
    transmitter: Section
    band: Section
    panel: Section | Sequence[Mapping[str, Any]]
    coupling: Section
    locations: Section


class TrafficKeys(TypedDict, total=False):
    offered_loads: ArrayLike
    arrivals: int
    runs: int
    seed: int
    holding_seconds: float
    walking_speed: float
    step_seconds: float
    radius: float
    preempt: bool
