//! What each user gets across the band.

use ndarray::Array1;
use scrooge_codebook::Spectrum;

use crate::Figure;
use crate::draw::{Axis, Chart, Plot, Point, Style};

impl Figure {
    /// The SNR and the loss against frequency, with a line for each named spectrum.
    pub fn spectra<'a>(spectra: impl IntoIterator<Item = (&'a str, &'a Spectrum)>) -> Self {
        let spectra: Vec<_> = spectra.into_iter().collect();
        let plot = |y: Axis, of: fn(&Spectrum) -> &Array1<f64>| {
            let mut plot = Plot::new("", Axis::new("Frequency (GHz)"), y);
            for (index, (name, spectrum)) in spectra.iter().enumerate() {
                let points = spectrum
                    .frequency_hz
                    .iter()
                    .zip(of(spectrum))
                    .map(|(hertz, &level)| Point::new(hertz / 1e9, level));
                plot.series(name, Style::nth(index).unmarked(), points);
            }
            plot
        };
        let plots = [
            plot(Axis::new("SNR (dB)"), |spectrum| &spectrum.snr_db),
            plot(Axis::new("Loss (dB)").including(0.0), |spectrum| &spectrum.loss_db),
        ];
        Chart::new("Across the band", plots).into()
    }
}
