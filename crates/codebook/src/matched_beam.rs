//! What one receiver gets from several antennas that match their beam to it: √Σₘ|Hₘ|².

use num_complex::Complex64;
use scrooge_em_physics::{Channel, Surface};
use scrooge_kernels::layout::*;
use scrooge_kernels::{Backend, Floats, Phasors, algebra};

use crate::Result;

/// The most turns between beam and phases. Scattered channels creep for some twenty; a line of sight needs two.
const TURNS: usize = 30;
/// A turn that gains less than this share of the field is the last: 0.001 dB.
const SETTLED: f64 = 1e-4;

pub(crate) struct MatchedBeam<'a> {
    pub surface: &'a Surface,
    /// From each antenna.
    pub channels: &'a [Channel],
}

impl MatchedBeam<'_> {
    /// The best phases without coupling, by choosing in turn the phases for the beam and the beam for the phases
    /// (Wu and Zhang, 2019). `None` if no element is in any channel.
    pub(crate) fn uncoupled_phases(&self) -> Option<Floats> {
        let backend = Backend::current();
        let cascade = |(antenna, channel): (usize, &Channel)| {
            algebra::product(
                backend,
                self.surface.for_antenna(antenna).kernel_illumination(),
                channel.kernel_values(),
            )
        };
        let cascades: Vec<_> = self.channels.iter().enumerate().map(cascade).collect();
        let rows: Vec<_> = cascades.iter().collect();
        let reach = |(row, channel): (&&Phasors, &Channel)| {
            algebra::magnitudes(backend, row).iter().map(|&size| f64::from(size)).sum::<f64>()
                * channel.kernel_scale().norm()
        };
        let reaches = rows.iter().zip(self.channels).map(reach).enumerate();
        let (strongest, _) = reaches.filter(|&(_, reach)| reach > 0.0).max_by(|a, b| a.1.total_cmp(&b.1))?;

        let climb = |mut phases: Floats| {
            let mut reached = 0.0;
            for _ in 0..TURNS {
                let fields =
                    self.fields(algebra::dots(backend, &rows, &algebra::unit_phasors(backend, &phases, 1.0)));
                phases = algebra::aligning_phases(backend, &self.matched_sum(&rows, &fields), 0.0);
                let before = std::mem::replace(&mut reached, size(&fields));
                if reached < before * (1.0 + SETTLED) {
                    break;
                }
            }
            (reached, phases)
        };
        let alone = algebra::aligning_phases(
            backend,
            rows[strongest],
            self.channels[strongest].kernel_direct().arg(),
        );
        let direct: Vec<_> = self.channels.iter().map(Channel::direct).collect();
        let with_direct = (size(&direct) > 0.0)
            .then(|| algebra::aligning_phases(backend, &self.matched_sum(&rows, &direct), 0.0));
        [alone]
            .into_iter()
            .chain(with_direct)
            .map(climb)
            .max_by(|a, b| a.0.total_cmp(&b.0))
            .map(|best| best.1)
    }

    /// The size of the field with the coupling solved for each antenna, and its gradient but for a positive factor.
    pub(crate) fn at(&self, gamma: &Phasors, tolerance: f64) -> Result<(f64, Phasors)> {
        let (mut sums, mut gradients) = (Vec::new(), Vec::new());
        for (antenna, channel) in self.channels.iter().enumerate() {
            let solution = self.surface.for_antenna(antenna).solve_kernel(gamma.clone())?;
            sums.extend(algebra::dots(
                Backend::current(),
                &[channel.kernel_values()],
                solution.kernel_radiated(),
            ));
            gradients.push(solution.kernel_gradient(channel.kernel_values(), tolerance)?);
        }
        let fields = self.fields(sums);
        Ok((size(&fields), self.matched_sum(&gradients.iter().collect::<Vec<_>>(), &fields)))
    }

    /// From each antenna's sum over the elements, in the kernels' units.
    fn fields(&self, sums: Vec<Complex64>) -> Vec<Complex64> {
        sums.into_iter()
            .zip(self.channels)
            .map(|(sum, channel)| (sum + channel.kernel_direct()) * channel.kernel_scale())
            .collect()
    }

    /// The antennas' rows, weighted with the beam that is matched to `fields`.
    fn matched_sum(&self, rows: &[&Phasors], fields: &[Complex64]) -> Phasors {
        let weights: Vec<_> = fields
            .iter()
            .zip(self.channels)
            .map(|(field, channel)| field.conj() * channel.kernel_scale())
            .collect();
        let largest = weights.iter().map(Complex64::l1_norm).fold(f64::MIN_POSITIVE, f64::max);
        algebra::combine(
            Backend::current(),
            rows,
            &weights.iter().map(|weight| weight / largest).collect::<Vec<_>>(),
        )
    }
}

fn size(fields: &[Complex64]) -> f64 {
    fields.iter().map(Complex64::norm_sqr).sum::<f64>().sqrt()
}
