//! Where descents start, and how many plane waves a channel gets.

use num_complex::Complex64;
use scrooge_em_physics::Interrupt;

use super::data::Data;
use super::grid::Grid;
use super::model::{Fit, Wave};
use crate::Result;

const MOST_WAVES: usize = 32;
/// Starts are compared once each has this many waves.
const WAVES_OF_A_START: usize = 3;
const POWER_ITERATIONS: usize = 30;
/// The first wave is sought in at most this many rows.
const SCANNED_ROWS: usize = 1024;

/// The search for the best [`Fit`] to some readings, under one ridge.
#[derive(Clone, Copy)]
pub struct Search<'a> {
    pub data: &'a Data,
    pub grids: &'a [Grid],
    pub ridge: f64,
}

impl Search<'_> {
    fn elements(&self) -> usize {
        self.grids.last().map_or(0, |grid| grid.elements.end)
    }

    pub fn descend(&self, mut fit: Fit) -> Result<Fit> {
        Interrupt::check()?;
        fit.descend(self.data, self.grids, self.ridge);
        Ok(fit)
    }

    /// Equation L3: the negative log-likelihood, plus for each wave what the best of so many would gain on noise.
    fn description_length(&self, fit: &Fit) -> f64 {
        let for_a_wave = (self.elements() as f64).ln() + 3.5;
        self.data.equations() as f64 / 2.0 * fit.cost.ln() + for_a_wave * fit.waves.len() as f64
    }

    /// Of at least one fit, the one that explains the readings most briefly.
    pub fn best(&self, fits: impl IntoIterator<Item = Result<Fit>>) -> Result<Fit> {
        let fits = fits.into_iter().collect::<Result<Vec<_>>>()?.into_iter();
        let best = fits.min_by(|a, b| self.description_length(a).total_cmp(&self.description_length(b)));
        Ok(best.expect("there is a fit"))
    }

    /// A direct path alone, and each of `count` plane waves alone. Complex readings need only the first.
    pub fn starts(&self, count: usize) -> Vec<Fit> {
        let typical = self.data.typical_amplitude();
        if self.data.complex.is_some() {
            return vec![Fit::new(Complex64::ZERO, 0.0, self.elements())];
        }
        // Off both axes, where real states would hold the descent on a saddle.
        let direct = Fit::new(Complex64::from_polar(typical, 0.7), 0.3 * typical, self.elements());
        let alone = |(panel, slopes)| Fit {
            direct: 0.1 * direct.direct,
            waves: vec![Wave { panel, amplitude: (0.8 * typical).into(), slopes }],
            ..direct.clone()
        };
        std::iter::once(direct.clone()).chain(self.likely_waves(count).into_iter().map(alone)).collect()
    }

    /// The channel that the strong readings' patterns have in common, by power iteration: the usual start of phase
    /// retrieval, for a channel with neither a direct path nor a plane wave to begin with.
    pub fn spectral_start(&self) -> Option<Fit> {
        let (typical, patterns) = (self.data.typical_amplitude(), &self.data.patterns);
        // Weak readings count against a direction, and no reading counts for too much.
        let weight = |amplitude: &f64| 1.0 - 2.0 / (1.0 + (amplitude / typical).powi(2));
        let mut channel: Vec<_> = scrooge_kernels::noise(self.elements(), 1).iter().collect();
        for _ in 0..POWER_ITERATIONS {
            let mut fields = patterns.fields(Complex64::ZERO, &channel);
            fields
                .iter_mut()
                .zip(&self.data.amplitudes)
                .for_each(|(field, amplitude)| *field *= weight(amplitude));
            // The shift makes the highest eigenvalue the largest in size.
            let shift = (self.data.rows() + self.elements()) as f64 / 2.0;
            channel
                .iter_mut()
                .zip(patterns.correlate(&fields))
                .for_each(|(value, sum)| *value = shift * *value + sum);
            let length = channel.iter().map(Complex64::norm_sqr).sum::<f64>().sqrt();
            channel.iter_mut().for_each(|value| *value *= 0.7 * typical / length);
        }
        self.data
            .complex
            .is_none()
            .then(|| Fit { scatter: channel, ..Fit::new(Complex64::ZERO, 0.3 * typical, 0) })
    }

    /// The panels and slopes of the waves whose own amplitude, from row to row, is most like the readings.
    fn likely_waves(&self, count: usize) -> Vec<(usize, [f64; 2])> {
        let rows = (0..self.data.rows()).step_by(self.data.rows().div_ceil(SCANNED_ROWS));
        let scanned = rows.len() as f64;
        let mean = rows.clone().map(|row| self.data.amplitudes[row]).sum::<f64>() / scanned;
        // For each panel and bin, the sums of amplitude, its square, and its product with the reading.
        let mut sums = vec![Vec::new(); self.grids.len()];
        for row in rows {
            let pattern: Vec<_> = self.data.patterns.row(row).iter().map(Complex64::conj).collect();
            for (grid, sums) in self.grids.iter().zip(&mut sums) {
                let spectrum = grid.spectrum(&pattern, [0.0; 2]);
                sums.resize(spectrum.len(), [0.0; 3]);
                for (sums, size) in sums.iter_mut().zip(spectrum.iter().map(|bin| bin.norm_sqr().sqrt())) {
                    *sums = [
                        sums[0] + size,
                        sums[1] + size * size,
                        sums[2] + size * (self.data.amplitudes[row] - mean),
                    ];
                }
            }
        }
        let correlation =
            |[sum, square, product]: [f64; 3]| product / (square - sum * sum / scanned).max(1e-9).sqrt();
        let mut ranked = Vec::new();
        for (panel, sums) in sums.into_iter().enumerate() {
            ranked.extend(sums.into_iter().enumerate().map(|(bin, sums)| (correlation(sums), panel, bin)));
        }
        ranked.sort_by(|a, b| b.0.total_cmp(&a.0));

        let mut chosen: Vec<(usize, [f64; 2])> = Vec::new();
        for (_, panel, bin) in ranked {
            if chosen.len() == count {
                break;
            }
            let (grid, slopes) = (&self.grids[panel], self.grids[panel].slopes_of(bin));
            // With two states, a wave and its mirror image give the same powers.
            let images =
                [slopes, if self.data.patterns.is_binary() { slopes.map(|slope| -slope) } else { slopes }];
            if !chosen
                .iter()
                .any(|&(own, known)| own == panel && images.iter().any(|&new| grid.are_near(known, new)))
            {
                chosen.push((panel, slopes));
            }
        }
        chosen
    }

    /// The best fit with waves that grows from `starts` of [`Self::starts`], or from `earlier` fits to other rows.
    pub fn with_waves(&self, starts: usize, earlier: impl IntoIterator<Item = Fit>) -> Result<Fit> {
        let fresh = (starts > 0).then(|| {
            let starts = self.starts(starts).into_iter();
            self.grow(
                self.best(starts.map(|start| self.grow(self.descend(start)?, WAVES_OF_A_START)))?,
                MOST_WAVES,
            )
        });
        let renew = |fit| self.grow(self.prune(self.descend(fit)?)?, MOST_WAVES);
        self.best(earlier.into_iter().map(renew).chain(fresh))
    }

    /// Makes the strongest plane wave in the scatter a wave of its own, for as long as that pays.
    fn grow(&self, mut best: Fit, most_waves: usize) -> Result<Fit> {
        // A wave has four unknowns, which need some readings each.
        let most_waves = most_waves.min(self.data.equations() / 10).min(self.elements() / 4);
        let mut fit = best.clone();
        // One wave may pay only together with the next.
        while fit.waves.len() < most_waves.min(best.waves.len() + 2) {
            let mut wave = self.strongest_wave(&fit);
            wave.amplitude = wave.project(&fit.scatter, self.grids, fit.curvature).0;
            wave.add_to(&mut fit.scatter, -1.0, self.grids, fit.curvature);
            fit.waves.push(wave);
            fit = self.descend(fit)?;
            best = self.best([Ok(best), Ok(fit.clone())])?;
        }
        Ok(best)
    }

    fn strongest_wave(&self, fit: &Fit) -> Wave {
        let mut strongest = (0.0, 0, 0);
        for (panel, grid) in self.grids.iter().enumerate() {
            for (bin, value) in grid.spectrum(&fit.scatter, fit.curvature).into_iter().enumerate() {
                if value.norm_sqr() > strongest.0 {
                    strongest = (value.norm_sqr(), panel, bin);
                }
            }
        }
        let (_, panel, bin) = strongest;
        Wave { panel, amplitude: Complex64::ZERO, slopes: self.grids[panel].slopes_of(bin) }
    }

    /// Gives the weakest wave back to the scatter, for as long as that pays.
    fn prune(&self, mut best: Fit) -> Result<Fit> {
        loop {
            let mut fit = best.clone();
            fit.waves.sort_by(|a, b| b.amplitude.norm_sqr().total_cmp(&a.amplitude.norm_sqr()));
            let Some(weakest) = fit.waves.pop() else { return Ok(best) };
            weakest.add_to(&mut fit.scatter, 1.0, self.grids, fit.curvature);
            let fit = self.descend(fit)?;
            if self.description_length(&fit) >= self.description_length(&best) {
                return Ok(best);
            }
            best = fit;
        }
    }

    /// The same channel as scatter alone.
    pub fn without_waves(&self, fit: Fit) -> Fit {
        Fit { scatter: fit.channel(self.grids), waves: Vec::new(), curvature: [0.0; 2], ..fit }
    }
}
