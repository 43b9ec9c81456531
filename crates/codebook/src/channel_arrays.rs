//! A codebook's channels as arrays.

use ndarray::{Array2, Array3};
use num_complex::Complex64;
use scrooge_kernels::Interrupt;

use crate::{Codebook, Result};

impl Codebook {
    /// Every entry's [channels](Self::channels) as in a [`ChannelSet`](crate::ChannelSet): the cascade, (entries,
    /// antennas, elements), and the direct paths, (entries, antennas). Any link budget is in them, so that the square of
    /// `direct` + Σ `cascade` · Γ is the SNR without coupling.
    ///
    /// # Errors
    ///
    /// As [`Self::entry`], or if there is not enough memory for 16 bytes a value.
    pub fn channel_arrays(&self) -> Result<(Array3<Complex64>, Array2<Complex64>)> {
        let shape = (self.entry_count(), self.channels(0)?.len(), self.surface().element_count());
        let (mut cascade, mut direct) = (Vec::new(), Vec::new());
        let values = shape.0.saturating_mul(shape.1).saturating_mul(shape.2);
        cascade.try_reserve_exact(values).map_err(|_| {
            let problem = format!("need {:.1} GB of memory as one array", values as f64 * 16e-9);
            scrooge_em_physics::Error::invalid("the codebook's channels", problem)
        })?;
        for index in 0..shape.0 {
            Interrupt::check()?;
            for (antenna, channel) in self.channels(index)?.into_iter().enumerate() {
                cascade.extend(self.surface().for_antenna(antenna).cascade(&channel)?);
                direct.push(channel.direct());
            }
        }
        const FULL: &str = "every entry has a channel for each antenna";
        Ok((
            Array3::from_shape_vec(shape, cascade).expect(FULL),
            Array2::from_shape_vec((shape.0, shape.1), direct).expect(FULL),
        ))
    }
}
