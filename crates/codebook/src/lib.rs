//! Coupling-aware codebooks for reconfigurable intelligent surfaces.
