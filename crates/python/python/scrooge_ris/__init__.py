"""SCROOGE: simulate a reconfigurable intelligent surface, and decide how its users share it.

A `Scene` holds the panels and a `Codebook` what is best for each location. On either, an `Orchestrator`
merges users' wishes into one `Configuration`, whose field `Scene.radiate` gives. A `Network` follows users
who come and go. A `Study` compares methods, yours among them, and `sweep` spreads studies over a cluster.

Units are metres, hertz, radians and decibels. Tiers count from 1, the highest; all else counts from 0.
"""

from ._native import (
    Capacity,
    Codebook,
    Configuration,
    Network,
    Orchestrator,
    Outcome,
    Radiation,
    Request,
    Scene,
    Shard,
    States,
    Study,
    Traffic,
    __version__,
    backend,
    examine,
    export,
    read_config,
    read_points,
    read_users,
    set_threads,
    stays_on,
    tally,
    threads,
    write_config,
)
from ._results import (
    Allocation,
    Decision,
    Entry,
    Examination,
    Excess,
    Map,
    Member,
    Reply,
    ScroogeWarning,
    Users,
)
from ._sweep import sweep

__all__ = [
    "Allocation",
    "Capacity",
    "Codebook",
    "Configuration",
    "Decision",
    "Entry",
    "Examination",
    "Excess",
    "Map",
    "Member",
    "Network",
    "Orchestrator",
    "Outcome",
    "Radiation",
    "Reply",
    "Request",
    "Scene",
    "ScroogeWarning",
    "Shard",
    "States",
    "Study",
    "Traffic",
    "Users",
    "__version__",
    "backend",
    "examine",
    "export",
    "read_config",
    "read_points",
    "read_users",
    "set_threads",
    "stays_on",
    "sweep",
    "tally",
    "threads",
    "write_config",
]
