//! What a configuration gives over a ball and a band, by the full model.

use ndarray::Array1;
use num_complex::Complex64;
use scrooge_em_physics::{Interrupt, Point, Reflection, Solution, decibels};
use scrooge_kernels::samples::reached_by;
use scrooge_kernels::{check, parallel};

use super::band::Interpolation;
use super::extent::{Extent, relative};
use crate::Result;

/// The points on which a ball is measured. They fix the share under a 95th percentile to about 0.5%.
const PROBES: usize = 1536;
/// A higher coverage gets more of them, so that so many are expected beyond it.
const PROBES_BEYOND: f64 = 30.0;
/// Interpolated frequencies for each computed one, for a ball's points; and the least for one point's spectrum.
const STEPS: usize = 4;
const SPECTRUM_STEPS: usize = 256;

/// What a share of a user's ball gets at least, over the whole band: equation (C1) of the manual.
///
/// Each figure is measured on points that no search sees, and errs on the safe side: with 95% confidence, the true
/// one is no worse.
#[derive(Clone, Copy, Debug, PartialEq)]
#[non_exhaustive]
pub struct Coverage {
    /// The loss in dB, at each point's worst frequency and against the best phases for that point and frequency alone.
    pub loss_db: f64,
    /// The SNR in dB, at each point's worst frequency.
    pub snr_db: f64,
    /// The [rate](Spectrum::rate_mbps), if the scene has a band.
    pub rate_mbps: Option<f64>,
}

/// What one point gets across the band.
#[derive(Clone, Debug, PartialEq)]
#[non_exhaustive]
#[doc(alias("frequency response", "beam squint"))]
pub struct Spectrum {
    /// Evenly spaced from one edge of the band to the other. Without a band, the carrier alone.
    pub frequency_hz: Array1<f64>,
    /// The SNR at each frequency, in dB.
    pub snr_db: Array1<f64>,
    /// How far that is under the best continuous phases for that frequency alone, in dB.
    pub loss_db: Array1<f64>,
    /// The band's width times the mean of log₂(1 + SNR) over it, in Mbit/s: Shannon's bound for a user who has the
    /// band to itself, equation (C3). `None` without a band.
    pub rate_mbps: Option<f64>,
}

/// A configuration, solved at each frequency.
pub(super) struct Deployed<'a> {
    extent: &'a Extent,
    solutions: Vec<Solution>,
}

/// One point's fields across the band, each over its optimum, and those optima.
struct Response {
    shares: Vec<Complex64>,
    optima: Vec<f64>,
}

impl Response {
    fn fields(&self) -> impl Iterator<Item = Complex64> {
        self.shares.iter().zip(&self.optima).map(|(share, optimum)| share * optimum)
    }

    /// In bit/s/Hz, by the trapezoidal rule.
    fn efficiency(&self) -> f64 {
        let bits: Vec<_> = self.fields().map(|field| field.norm_sqr().ln_1p() / 2f64.ln()).collect();
        let inner = bits.iter().sum::<f64>() - (bits[0] + bits[bits.len() - 1]) / 2.0;
        if bits.len() == 1 { bits[0] } else { inner / (bits.len() - 1) as f64 }
    }
}

/// The point nearest to 0 on the line through `fields`, in dB. A null is narrower than any grid of frequencies.
fn lowest_db(fields: &[Complex64]) -> f64 {
    let nearest = fields.windows(2).map(|ends| {
        let step = ends[1] - ends[0];
        ends[0]
            + step * (-(ends[0] * step.conj()).re / step.norm_sqr().max(f64::MIN_POSITIVE)).clamp(0.0, 1.0)
    });
    decibels(
        nearest
            .fold(fields[0], |lowest, next| if next.norm_sqr() < lowest.norm_sqr() { next } else { lowest }),
    )
}

impl<'a> Deployed<'a> {
    pub(super) fn new(extent: &'a Extent, reflection: Reflection<'_>) -> Result<Self> {
        let solutions = extent.carriers.iter().map(|carrier| carrier.scene.surface().solve(reflection));
        Ok(Self { extent, solutions: solutions.collect::<Result<_, _>>()? })
    }

    fn response(&self, point: Point, finer: &Interpolation) -> Result<Response> {
        Interrupt::check()?;
        let (mut shares, mut optima) = (Vec::new(), Vec::new());
        for (carrier, solution) in self.extent.carriers.iter().zip(&self.solutions) {
            let channel = carrier.scene.channel(point)?;
            let optimum = self.extent.optimum(carrier, point, &channel);
            shares.push(relative(solution.fields([&channel])?[0], optimum));
            optima.push(optimum);
        }
        Ok(Response { shares: finer.of_fields(&shares), optima: finer.of_sizes(&optima) })
    }

    fn rate_mbps(&self, efficiency: f64) -> Option<f64> {
        self.extent.scene().band_width_hz().map(|width_hz| efficiency * width_hz / 1e6)
    }

    pub(super) fn spectrum(&self, point: Point) -> Result<Spectrum> {
        let (scene, count) = (self.extent.scene(), self.solutions.len());
        let steps = STEPS.max(SPECTRUM_STEPS / (count - 1).max(1));
        let response = self.response(point, &Interpolation::new(count, steps))?;
        let (carrier_hz, half_hz) = (scene.spec().frequency_hz, scene.band_width_hz().unwrap_or(0.0) / 2.0);
        Ok(Spectrum {
            frequency_hz: Array1::linspace(carrier_hz - half_hz, carrier_hz + half_hz, response.shares.len()),
            snr_db: response.fields().map(decibels).collect(),
            loss_db: response.shares.iter().map(|&share| -decibels(share)).collect(),
            rate_mbps: self.rate_mbps(response.efficiency()),
        })
    }

    pub(super) fn coverage(&self, share: f64) -> Result<Coverage> {
        check::within("tiers.coverage", share, 0.01..=0.999)?;
        let points = self.extent.points(0, PROBES.max((PROBES_BEYOND / (1.0 - share)) as usize));
        let finer = Interpolation::new(self.solutions.len(), STEPS);
        let measure = |&point: &Point| {
            let response = self.response(point, &finer)?;
            let fields: Vec<_> = response.fields().collect();
            Ok([lowest_db(&response.shares), lowest_db(&fields), response.efficiency()])
        };
        let cost = points.len() * self.solutions.len() * self.extent.scene().element_count();
        let pieces =
            parallel::map(cost, points.chunks(32), |points| points.iter().map(measure).collect::<Vec<_>>());
        let measured = pieces.into_iter().flatten().collect::<Result<Vec<_>>>()?;
        let [gain_db, snr_db, efficiency] =
            [0, 1, 2].map(|kind| reached_by(share, measured.iter().map(|one| one[kind])));
        Ok(Coverage { loss_db: -gain_db, snr_db, rate_mbps: self.rate_mbps(efficiency) })
    }
}

#[test]
fn a_dip_between_two_frequencies_is_found() {
    // The line between the two passes the origin at 0.1.
    let ends = [Complex64::new(-1.0, 0.1), Complex64::new(2.0, 0.1)];
    assert!((lowest_db(&ends) + 20.0).abs() < 1e-9);
}
