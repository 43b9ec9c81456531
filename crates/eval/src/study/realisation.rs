//! One realisation.

use rand::rngs::ChaCha8Rng;
use scrooge_codebook::Wish;
use scrooge_em_physics::{Configuration, Surface, decibels};
use scrooge_orchestration::{Allocator, Examination, Method, Request, User};

use super::Study;
use crate::draw::{Drawn, draw, scattered};
use crate::shard::{Candidate, Pipeline, Record};
use crate::{Error, Result};

/// A realisation's users, with the candidate last in each list.
pub(super) struct Cast {
    pub drawn: Vec<Drawn>,
    /// As the allocators know them.
    everyone: Vec<User>,
    /// Where they really stand.
    real: Vec<Wish>,
    pub random: ChaCha8Rng,
}

impl Cast {
    pub(super) fn users(&self) -> &[User] {
        &self.everyone[..self.everyone.len() - 1]
    }

    fn candidate(&self) -> &User {
        &self.everyone[self.everyone.len() - 1]
    }

    /// The losses of the first `count`.
    fn first_losses(
        &self,
        count: usize,
        surface: &Surface,
        configuration: &Configuration,
    ) -> scrooge_orchestration::Result<Vec<f32>> {
        let fields = surface.solve(configuration)?.fields(self.real[..count].iter().map(Wish::channel))?;
        Ok(self.real.iter().zip(fields).map(|(wish, field)| wish.loss_db(decibels(field)) as f32).collect())
    }

    pub(super) fn losses(
        &self,
        surface: &Surface,
        configuration: &Configuration,
    ) -> scrooge_orchestration::Result<Vec<f32>> {
        self.first_losses(self.users().len(), surface, configuration)
    }
}

impl Study {
    pub(super) fn cast(&self, index: usize) -> Result<Cast> {
        let (settings, tiers) = (&self.design.settings, &self.design.policy.tiers);
        let (drawn, mut random) = draw(settings, index, self.codebook.entry_count(), tiers.count());
        let (mut everyone, mut real): (Vec<User>, Vec<Wish>) = (Vec::new(), Vec::new());
        for (place, &Drawn { entry, tier }) in drawn.iter().enumerate() {
            let user = match drawn[..place].iter().position(|earlier| earlier.entry == entry) {
                Some(twin) => everyone[twin].with_tier(tiers.get(tier)?),
                None => User::new(self.codebook.wish(entry)?, tiers.get(tier)?),
            };
            real.push(match user.wish().position().filter(|_| settings.position_error > 0.0) {
                Some(location) => scattered(&mut random, &self.codebook, location, settings.position_error)?,
                None => user.wish().clone(),
            });
            everyone.push(user);
        }
        Ok(Cast { drawn, everyone, real, random })
    }

    pub(super) fn record(&self, index: usize) -> Result<Record> {
        let (cast, policy) = (self.cast(index)?, &self.design.policy);
        let can_switch_off = self.surface.off_reflection().is_some();
        let stays_on = can_switch_off.then(|| policy.energy.stays_on_for(cast.users())).transpose()?;
        let mut record = Record {
            drawn: cast.drawn.clone(),
            off_fraction: 0.0,
            losses: Vec::new(),
            pipelines: Vec::new(),
        };
        for &bits in &self.design.settings.depths {
            let request = Request::new(&self.surface, cast.users(), bits)?;
            let mut deployed = policy.vote.allocate(&request)?;
            let all_on = cast.losses(&self.surface, &deployed)?;
            let losses = self.design.methods.iter().zip(&self.allocators).map(|(method, allocator)| {
                if method == Method::Influence.name() {
                    return Ok(all_on.clone());
                }
                let losses =
                    allocate(&**allocator, &request).and_then(|shared| cast.losses(&self.surface, &shared));
                losses.map_err(|cause| Error::Method { method: method.clone(), realisation: index, cause })
            });
            record.losses.push(losses.collect::<Result<_>>()?);

            stays_on.iter().try_for_each(|stays_on| deployed.keep_on(stays_on))?;
            let mut switched_off = cast.first_losses(cast.everyone.len(), &self.surface, &deployed)?;
            let examination = Examination::of_user(&deployed, cast.candidate())?;
            let candidate = Candidate {
                passed_phase_test: examination.passes_phase_test(),
                admitted: examination.refusal().is_none(),
                predicted_loss_db: examination.predicted_loss_db as f32,
                true_loss_db: switched_off.remove(cast.users().len()),
            };
            record.pipelines.push(Pipeline { all_on, switched_off, candidate });
            record.off_fraction = deployed.off_fraction();
        }
        Ok(record)
    }
}

/// A comparison is fair only if every allocator chooses from the same states.
pub(super) fn allocate(
    allocator: &dyn Allocator,
    request: &Request<'_>,
) -> scrooge_orchestration::Result<Configuration> {
    let configuration = allocator.allocate(request)?;
    if configuration.table() != request.states() {
        return Err(scrooge_em_physics::Error::invalid(
            "its configuration",
            "has other states than the request's",
        )
        .into());
    }
    Ok(configuration)
}
