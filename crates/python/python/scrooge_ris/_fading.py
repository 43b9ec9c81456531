"""Studies on channels that are drawn at random, or were drawn elsewhere."""

from __future__ import annotations

import math
from collections.abc import Callable, Mapping
from typing import Any

import numpy as np
from numpy.typing import ArrayLike, NDArray

from ._native import Codebook, Request, Study

_Complexes = NDArray[np.complex128]
# Keys that describe the hardware, which a codebook takes and a study does not.
_HARDWARE = ("elements", "link", "power")


def draw_channels(
    draws: int,
    users: int,
    antennas: int,
    elements: int,
    *,
    rician_factor: float = 0.0,
    direct_db: float = 0.0,
    reflected_db: float = 0.0,
    seed: int = 0,
) -> tuple[_Complexes, _Complexes]:
    """A cascade, (draws, users, antennas, elements), and direct paths, (draws, users, antennas). Noise is 1.

    Both legs of the cascade are Rician: `rician_factor` is the power of the line of sight over that of the
    rest, so 0 is Rayleigh fading and `math.inf` none. Lines of sight join uniform linear arrays of half a
    wavelength's pitch, at angles that are drawn anew each time. The direct paths are Rayleigh.

    `direct_db` is the mean SNR from one antenna directly; `-math.inf` blocks that way. `reflected_db` is
    the same over the whole surface with random phases.
    """
    for name, count in {"draws": draws, "users": users, "antennas": antennas, "elements": elements}.items():
        if count < 1:
            raise ValueError(f"{name} is {count}, but must be at least 1")
    if not rician_factor >= 0:
        raise ValueError(
            f"rician_factor is {rician_factor}, but must be a ratio of powers from 0 up, not in dB"
        )
    for name, level in {"direct_db": direct_db, "reflected_db": reflected_db}.items():
        if not level <= 300:
            raise ValueError(f"{name} is {level}, but must be at most 300")
    random, scattered = np.random.default_rng(seed), 1 / (1 + rician_factor)

    def rayleigh(*shape: int) -> _Complexes:
        return random.normal(scale=math.sqrt(0.5), size=(draws, *shape, 2)).view(np.complex128)[..., 0]

    def steering(arrays: int, size: int) -> _Complexes:
        angles = random.uniform(-np.pi / 2, np.pi / 2, (draws, arrays, 1))
        return np.asarray(np.exp(1j * np.pi * np.sin(angles) * np.arange(size)))

    def rician(straight: _Complexes) -> _Complexes:
        return math.sqrt(1 - scattered) * straight + math.sqrt(scattered) * rayleigh(*straight.shape[1:])

    to_surface = rician(steering(1, antennas).swapaxes(1, 2) * steering(1, elements))
    to_users = rician(steering(users, elements)) * (10 ** (reflected_db / 20) / math.sqrt(elements))
    return to_users[:, :, None] * to_surface[:, None], rayleigh(users, antennas) * 10 ** (direct_db / 20)


def rate_study(
    cascade: ArrayLike,
    direct: ArrayLike | None = None,
    *,
    weights: ArrayLike | None = None,
    objective: str = "sum-rate",
    allocators: Mapping[str, Callable[[Request], Any]] | None = None,
    **keys: Any,
) -> Study:
    """A Study with a realisation for each draw of channels, in which all its users are served at once.

    `cascade` is (draws, users, antennas, elements) and `direct` (draws, users, antennas), as
    `draw_channels` gives them. `weights` has one for each user, and is by default all ones. Further
    keywords are those of a Study, such as `bits` and `methods`, and the sections `elements` and `link` of a
    scene file.
    """
    paths = np.asarray(cascade)
    if paths.ndim != 4:
        raise ValueError(
            f"cascade has the shape {paths.shape}, but must be (draws, users, antennas, elements)"
        )
    draws, users, antennas, elements = paths.shape
    if direct is not None and np.shape(direct) != paths.shape[:3]:
        raise ValueError(f"direct has the shape {np.shape(direct)}, but must be {paths.shape[:3]}")
    if weights is not None and np.shape(weights) != (users,):
        raise ValueError(f"weights has the shape {np.shape(weights)}, but there are {users} users")

    book = Codebook.from_channels(
        paths.reshape(draws * users, antennas, elements),
        direct=None if direct is None else np.reshape(direct, (draws * users, antennas)),
        **{key: keys.pop(key) for key in _HARDWARE if key in keys},
    )
    # Each user is a tier of its own, whose payment is its weight.
    payments = [1.0] if weights is None else weights
    tiers = {"payment": payments, "loss_limit_db": math.inf, "phase_tolerance": 0.25}
    keys["tiers"] = {**tiers, **keys.get("tiers", {})}
    keys["joint"] = {"objective": objective, **keys.get("joint", {})}
    settings: dict[str, Any] = {
        "realisations": draws,
        "loads": [users],
        "in_order": True,
        "methods": ["joint"],
    }
    return Study(book, allocators=allocators, **{**settings, **keys})
