//! One realisation.

use rand::rngs::ChaCha8Rng;
use scrooge_codebook::Wish;
use scrooge_em_physics::{Channel, Configuration, Surface, decibels};
use scrooge_kernels::Phasors;
use scrooge_kernels::layout::*;
use scrooge_orchestration::{Allocator, Examination, Method, Request, Tier, User};

use super::Study;
use crate::draw::{Drawn, draw, scattered};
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

    /// Everyone's losses, the candidate's last, for each array of what the elements radiate.
    fn losses_of_each(&self, radiated: &[Phasors]) -> Result<Vec<Vec<f32>>> {
        let channels: Vec<_> = self.real.iter().map(Wish::channel).collect();
        let losses = |fields: Vec<_>| {
            self.real.iter().zip(fields).map(|(wish, field)| wish.loss_db(decibels(field)) as f32).collect()
        };
        Ok(Channel::kernel_fields(&radiated.iter().collect::<Vec<_>>(), &channels)?
            .into_iter()
            .map(losses)
            .collect())
    }

    /// The users' losses.
    pub(super) fn losses(&self, surface: &Surface, configuration: &Configuration) -> Result<Vec<f32>> {
        let losses = self.losses_of_each(&[surface.kernel_radiated(configuration)?])?;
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
        let radiate = |shared: &Configuration| Ok(self.surface.kernel_radiated(shared)?);
        // For each number of bits: the vote by influence, the other methods, and that vote after Algorithm 2. The channels
        // then meet all of them in one pass.
        let (mut radiated, mut examinations, mut off_fraction) = (Vec::new(), Vec::new(), None);
        let is_other = |method: &String| method != Method::Influence.name();
        for &bits in &self.design.settings.bits {
            let request = Request::new(&self.surface, cast.users(), bits)?;
            let mut deployed = policy.vote.allocate(&request)?;
            radiated.push(radiate(&deployed)?);
            for (method, allocator) in
                self.design.methods.iter().zip(&self.allocators).filter(|(method, _)| is_other(method))
            {
                let shared = allocate(&**allocator, &request).and_then(|shared| radiate(&shared));
                radiated.push(shared.map_err(|cause| Error::Method {
                    method: method.clone(),
                    realisation: index,
                    cause,
                })?);
            }
            stays_on.iter().try_for_each(|stays_on| deployed.keep_on(stays_on))?;
            radiated.push(radiate(&deployed)?);
            off_fraction.get_or_insert_with(|| deployed.off_fraction());
            examinations.push(Examination::of_user(&deployed, cast.candidate())?);
        }

        let (load, all_losses) = (cast.users().len(), cast.losses_of_each(&radiated)?);
        let (mut losses, mut pipelines) = (Vec::new(), Vec::new());
        for (resolution, examination) in
            all_losses.chunks(radiated.len() / examinations.len()).zip(examinations)
        {
            let (mut others, last) = (1.., resolution.len() - 1);
            let of_users = |place: usize| resolution[place][..load].to_vec();
            let places = self
                .design
                .methods
                .iter()
                .filter_map(|method| if is_other(method) { others.next() } else { Some(0) });
            losses.push(places.map(of_users).collect());
            let candidate = Candidate {
                passed_phase_test: examination.passes_phase_test(),
                admitted: examination.refusal().is_none(),
                predicted_loss_db: examination.predicted_loss_db as f32,
                true_loss_db: resolution[last][load],
            };
            pipelines.push(Pipeline { all_on: of_users(0), switched_off: of_users(last), candidate });
        }
        Ok(Record { drawn: cast.drawn, off_fraction: off_fraction.unwrap_or_default(), losses, pipelines })
    }
}

/// A comparison is fair only if every allocator chooses from the same states.
pub(super) fn allocate(
    allocator: &dyn Allocator,
    request: &Request<'_>,
) -> scrooge_orchestration::Result<Configuration> {
    let configuration = allocator.allocate(request)?;
    request.check_answer(&configuration)?;
    Ok(configuration)
}
