//! One realisation.

use rand::rngs::ChaCha8Rng;
use scrooge_codebook::Wish;
use scrooge_em_physics::{Channel, Complex64, Configuration, Surface, decibels};
use scrooge_kernels::check;
use scrooge_kernels::layout::*;
use scrooge_orchestration::{Allocator, Examination, Method, Request, Tier, User};

use super::{Study, controls};
use crate::draw::{Drawn, draw, generator, scattered};
use crate::shard::{Candidate, Pipeline, Record};
use crate::{Error, Result};

/// A realisation's users, with the candidate last in each list.
pub(super) struct DrawnUsers {
    pub drawn: Vec<Drawn>,
    /// As the allocators know them.
    everyone: Vec<User>,
    /// Where they really stand.
    real: Vec<Wish>,
    pub random: ChaCha8Rng,
}

impl DrawnUsers {
    pub(super) fn users(&self) -> &[User] {
        &self.everyone[..self.everyone.len() - 1]
    }

    fn candidate(&self) -> &User {
        &self.everyone[self.everyone.len() - 1]
    }

    /// Everyone's losses, the candidate's last, under each configuration. The channels meet all of them in one pass.
    fn losses_of_each(&self, surface: &Surface, configurations: &[Configuration]) -> Result<Vec<Vec<f32>>> {
        let losses = |fields: Vec<Complex64>| {
            self.real.iter().zip(fields).map(|(wish, field)| wish.loss_db(decibels(field)) as f32).collect()
        };
        if self.real[0].channels().len() > 1 {
            let channels: Vec<_> = self.real.iter().map(Wish::channels).collect();
            let matched = |configuration| {
                let powers = surface.channel_matrix(configuration, &channels)?.mapv(|field| field.norm_sqr());
                Ok(losses(powers.rows().into_iter().map(|row| row.sum().sqrt().into()).collect()))
            };
            return configurations.iter().map(matched).collect();
        }
        let radiated =
            configurations.iter().map(|one| surface.kernel_radiated(one)).collect::<Result<Vec<_>, _>>()?;
        let channels: Vec<_> = self.real.iter().map(Wish::channel).collect();
        Ok(Channel::kernel_fields(&radiated.iter().collect::<Vec<_>>(), &channels)?
            .into_iter()
            .map(losses)
            .collect())
    }

    /// The users' losses.
    pub(super) fn losses(&self, surface: &Surface, configuration: &Configuration) -> Result<Vec<f32>> {
        let losses = self.losses_of_each(surface, std::slice::from_ref(configuration))?;
        Ok(losses[0][..self.users().len()].to_vec())
    }
}

impl Study {
    pub(super) fn draw_users(&self, index: usize) -> Result<DrawnUsers> {
        let (settings, tiers) = (&self.design.settings, &self.design.policy.tiers);
        let (drawn, mut random) = draw(settings, index, &self.reached, tiers.count());
        let (mut everyone, mut real): (Vec<User>, Vec<Wish>) = (Vec::new(), Vec::new());
        for (place, &Drawn { entry, tier }) in drawn.iter().enumerate() {
            let user = match drawn[..place].iter().position(|earlier| earlier.entry == entry) {
                Some(twin) => everyone[twin].with_tier(tiers.get(tier)?),
                None => self.user(entry, tiers.get(tier)?)?,
            };
            real.push(match user.wish().position().filter(|_| settings.position_error > 0.0) {
                Some(location) => scattered(&mut random, &self.codebook, location, settings.position_error)?,
                None => user.wish().clone(),
            });
            everyone.push(user);
        }
        Ok(DrawnUsers { drawn, everyone, real, random })
    }

    fn user(&self, entry: usize, tier: Tier) -> Result<User> {
        let regular = self.regulars.get(entry);
        if let Some(user) = regular.and_then(|regular| regular.get()) {
            return Ok(user.with_tier(tier));
        }
        let user = User::new(self.codebook.wish(entry)?, tier);
        Ok(regular.map_or(&user, |regular| regular.get_or_init(|| user.clone())).with_tier(tier))
    }

    pub(super) fn record(&self, index: usize) -> Result<Record> {
        let (cast, policy) = (self.draw_users(index)?, &self.design.policy);
        let can_switch_off = self.surface.off_reflection().is_some();
        let stays_on = can_switch_off.then(|| policy.energy.stays_on_for(cast.users())).transpose()?;
        let optimum_db =
            cast.real[..cast.users().len()].iter().map(|wish| wish.optimum_db() as f32).collect();
        let (mut record, mut random) = (
            Record { drawn: cast.drawn.clone(), optimum_db, ..Record::default() },
            generator(!self.design.settings.seed, index),
        );

        // For each number of bits: the vote by influence, the other methods, and that vote after Algorithm 2.
        let (mut configurations, mut examinations) = (Vec::new(), Vec::new());
        for &bits in &self.design.settings.bits {
            let request = Request::new(&self.surface, cast.users(), bits)?.with_objective(&policy.joint)?;
            let mut deployed = policy.vote.allocate(&request)?;
            let (answers, rates) = self.answers(&request, &deployed, index)?;
            if self.design.compares_rates() {
                record.rates.push(rates.into_iter().chain(controls::rates(&request, &mut random)?).collect());
            }
            if index == 0 && bits == self.design.shown_bits() && self.design.scene.is_some() {
                let own = answers.get(self.design.settings.methods.len());
                record.own_states = own.into_iter().flat_map(Configuration::iter).collect();
            }
            configurations.push(deployed.clone());
            let named = answers.into_iter().zip(&self.design.methods);
            configurations
                .extend(named.filter(|(_, method)| !is_influence(method)).map(|(answer, _)| answer));
            stays_on.iter().try_for_each(|stays_on| deployed.keep_on(stays_on))?;
            record.off_fraction = deployed.off_fraction();
            examinations.push(Examination::of_user(&deployed, cast.candidate())?);
            configurations.push(deployed);
        }

        let (load, all_losses) = (cast.users().len(), cast.losses_of_each(&self.surface, &configurations)?);
        for (resolution, examination) in
            all_losses.chunks(all_losses.len() / examinations.len()).zip(examinations)
        {
            let (mut others, last) = (1.., resolution.len() - 1);
            let of_users = |place: usize| resolution[place][..load].to_vec();
            let places = self
                .design
                .methods
                .iter()
                .filter_map(|method| if is_influence(method) { Some(0) } else { others.next() });
            record.losses.push(places.map(of_users).collect());
            let candidate = Candidate {
                passed_phase_test: examination.passes_phase_test(),
                admitted: examination.refusal().is_none(),
                predicted_loss_db: examination.predicted_loss_db as f32,
                true_loss_db: resolution[last][load],
            };
            record.pipelines.push(Pipeline { all_on: of_users(0), switched_off: of_users(last), candidate });
        }
        Ok(record)
    }

    /// Each method's configuration and, if the study compares them, its users' rates. `voted` is Algorithm 1's.
    fn answers(
        &self,
        request: &Request<'_>,
        voted: &Configuration,
        realisation: usize,
    ) -> Result<(Vec<Configuration>, Vec<Vec<f32>>)> {
        let (mut configurations, mut rates) = (Vec::new(), Vec::new());
        for (method, allocator) in self.design.methods.iter().zip(&self.allocators) {
            let mut answer = || {
                let (shared, precoder) = match is_influence(method) {
                    true => (voted.clone(), None),
                    false => allocator.allocate_with_precoder(request)?,
                };
                check_answer(request, &shared)?;
                let assessed = match precoder {
                    Some(precoder) => Some(request.assess_with_precoder(shared.clone(), precoder.view())?),
                    None => {
                        self.design.compares_rates().then(|| request.assess(shared.clone())).transpose()?
                    }
                };
                rates.extend(assessed.as_ref().map(controls::rates_of));
                Ok(shared)
            };
            configurations.push(answer().map_err(|cause| Error::Method {
                method: method.clone(),
                realisation,
                cause,
            })?);
        }
        Ok((configurations, rates))
    }
}

fn is_influence(method: &str) -> bool {
    method == Method::Influence.name()
}

/// A comparison is fair only if every allocator chooses from the same states.
pub(super) fn check_answer(
    request: &Request<'_>,
    configuration: &Configuration,
) -> scrooge_orchestration::Result<()> {
    check::length("the configuration", request.surface().element_count(), configuration.element_count())?;
    request.check_answer(configuration)
}
