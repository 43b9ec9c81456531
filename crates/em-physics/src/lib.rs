//! Illumination, mutual coupling and fields of reconfigurable intelligent surfaces.
