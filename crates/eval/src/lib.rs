//! Monte Carlo studies of allocators for reconfigurable intelligent surfaces.
