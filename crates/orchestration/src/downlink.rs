//! What users get from a transmitter with a precoder.

use ndarray::{Array2, ArrayView2};
use scrooge_codebook::Region;
use scrooge_em_physics::{Complex64, FLOOR_DB, Reflection, Surface};

use crate::precoding::{self, Demands, Gram};
use crate::{Objective, Result, Service, User};

/// Users, of whom there is at least one, and how they share the transmitter.
pub(crate) struct Downlink<'a> {
    surface: &'a Surface,
    users: &'a [User],
    /// `None` if they take turns.
    demands: Option<Demands>,
}

/// At one frequency, for each user.
struct Reception {
    /// With the whole power in its own matched beam.
    snrs: Vec<f64>,
    sinrs: Vec<f64>,
    precoder: Array2<Complex64>,
}

fn decibels(power: f64) -> f64 {
    (10.0 * power.log10()).max(FLOOR_DB)
}

fn rate(sinr: f64) -> f64 {
    sinr.ln_1p() / 2f64.ln()
}

impl<'a> Downlink<'a> {
    pub(crate) fn new(
        surface: &'a Surface,
        users: &'a [User],
        objective: Objective,
        payment_exponent: f64,
    ) -> Self {
        Self {
            surface,
            users,
            demands: (!objective.is_fair()).then(|| Demands::new(users, objective, payment_exponent)),
        }
    }

    /// Each user's service and the precoder at the carrier, which is `given` or else the best that is found.
    pub(crate) fn serve(
        &self,
        reflection: Reflection<'_>,
        given: Option<ArrayView2<'_, Complex64>>,
    ) -> Result<(Vec<Service>, Array2<Complex64>)> {
        let channels: Vec<_> = self.users.iter().map(|user| user.wish().channels()).collect();
        let matrix = self.surface.channel_matrix(reflection, &channels)?;
        given.map_or(Ok(()), |given| precoding::check(given, matrix.dim()))?;
        let (carrier, band) = (self.receive(&matrix, given), self.across_band(reflection, given)?);

        let service = |(index, user): (usize, &User)| {
            let sinr = carrier.sinrs[index];
            let service =
                Service::at_point(user, decibels(carrier.snrs[index])).with_rate(decibels(sinr), rate(sinr));
            let Some(width_hz) = user.band_width_hz() else { return service };
            let worst = |of: fn(&Reception) -> &[f64]| {
                decibels(band.iter().map(|one| of(one)[index]).fold(f64::MAX, f64::min))
            };
            // The trapezoid rule.
            let pairs = band.windows(2).map(|pair| rate(pair[0].sinrs[index]) + rate(pair[1].sinrs[index]));
            let rate_mbps = width_hz / 1e6 * pairs.sum::<f64>() / (2 * (band.len() - 1)) as f64;
            service.across_band(user, worst(|one| &one.snrs), worst(|one| &one.sinrs), rate_mbps)
        };
        Ok((self.users.iter().enumerate().map(service).collect(), carrier.precoder))
    }

    /// Each user's rate over the direct paths alone.
    pub(crate) fn direct_rates(&self) -> Vec<f64> {
        let shape = (self.users.len(), self.users[0].wish().channels().len());
        let direct = Array2::from_shape_fn(shape, |(user, antenna)| {
            self.users[user].wish().channels()[antenna].direct()
        });
        self.receive(&direct, None).sinrs.into_iter().map(rate).collect()
    }

    /// At as many frequencies as any user needs; none without a band. Each has a precoder of its own, as in OFDM.
    fn across_band(
        &self,
        reflection: Reflection<'_>,
        given: Option<ArrayView2<'_, Complex64>>,
    ) -> Result<Vec<Reception>> {
        let regions: Vec<_> = self.users.iter().filter_map(|user| user.wish().region()).collect();
        let scenes = regions
            .iter()
            .copied()
            .max_by_key(|region| region.frequency_count())
            .into_iter()
            .flat_map(Region::scenes);
        scenes
            .map(|scene| {
                let channels = regions
                    .iter()
                    .map(|region| scene.channels(region.center()))
                    .collect::<Result<Vec<_>, _>>()?;
                let matrix = scene
                    .surface()
                    .channel_matrix(reflection, &channels.iter().map(Vec::as_slice).collect::<Vec<_>>())?;
                Ok(self.receive(&matrix, given))
            })
            .collect()
    }

    fn receive(&self, matrix: &Array2<Complex64>, given: Option<ArrayView2<'_, Complex64>>) -> Reception {
        let snrs: Vec<f64> =
            matrix.rows().into_iter().map(|row| row.iter().map(Complex64::norm_sqr).sum()).collect();
        let Some(demands) = &self.demands else {
            return Reception {
                sinrs: snrs.clone(),
                snrs,
                precoder: precoding::matched_beams(matrix.view()),
            };
        };
        let gram = Gram::new(matrix.view());
        let precoder = given.map_or_else(|| demands.divide(&gram).precoder(&gram), |given| given.to_owned());
        Reception { snrs, sinrs: precoding::sinrs(matrix.view(), precoder.view()), precoder }
    }
}
