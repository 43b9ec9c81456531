//! The channels of users who have a ball or a band.

use std::sync::atomic::AtomicUsize;
use std::sync::atomic::Ordering::Relaxed;

use scrooge_codebook::Region;
use scrooge_em_physics::{Channel, Scene};
use scrooge_kernels::layout::*;
use scrooge_kernels::samples::{Beam, RegionLayout, Sampled, WithBeam};
use scrooge_kernels::{Backend, algebra, parallel};

use super::problem::{Link, Problem};
use crate::decibels::amplitude;
use crate::objective::{Covered, Share};
use crate::terms::Terms;
use crate::{Error, Request, Result, User};

/// The most values, of 8 bytes each, in all users' sampled channels.
const MOST_VALUES: usize = 1 << 29;

/// Each user's samples, or `None` for a user at one point and frequency.
pub(crate) struct Regions<'a> {
    request: &'a Request<'a>,
    sampled: Vec<Option<&'a WithBeam<Scene, Channel>>>,
}

impl<'a> Regions<'a> {
    /// `None` if no user has a region.
    pub(crate) fn of(request: &'a Request<'a>) -> Result<Option<Self>> {
        let regions = || request.users().iter().map(|user| user.wish().region());
        if regions().all(|region| region.is_none()) || request.surface().element_count() == 0 {
            return Ok(None);
        }
        let (values, elements) = (AtomicUsize::new(0), request.surface().element_count());
        let sample = |region: &'a Region| {
            if values.load(Relaxed) > MOST_VALUES {
                let problem =
                    "have balls or bands that together need over 4 GB; give fewer, or smaller radii";
                return Err(Error::invalid("the users", problem));
            }
            let sampled = region.kernel_samples()?;
            values.fetch_add(sampled.0.samples.channel_count() * elements, Relaxed);
            Ok(sampled)
        };
        let sampled = parallel::map(usize::MAX, regions(), |region| region.map(sample).transpose());
        Ok(Some(Self { request, sampled: sampled.into_iter().collect::<Result<_, _>>()? }))
    }

    fn users(&self) -> impl Iterator<Item = (&'a User, Option<&'a WithBeam<Scene, Channel>>)> {
        self.request.users().iter().zip(self.sampled.iter().copied())
    }

    /// With one surface for each frequency that any user is sampled at.
    pub(crate) fn problem(&self) -> Result<Problem<'a>> {
        let (mut others, mut links) = (Vec::<&Scene>::new(), Vec::new());
        for (user, sampled) in self.users() {
            let Some((Sampled { bases, .. }, _)) = sampled else {
                let wish = user.wish();
                links.push(vec![Link {
                    surface: 0,
                    channel: wish.channel(),
                    unit: amplitude(wish.optimum_db()),
                }]);
                continue;
            };
            let mut own = Vec::new();
            for (index, (scene, basis)) in bases.iter().enumerate() {
                let is_same = |other: &&Scene| other.spec().frequency_hz == scene.spec().frequency_hz;
                let surface = match others.iter().position(is_same) {
                    _ if index == bases.len() / 2 => 0,
                    Some(known) => known + 1,
                    None => {
                        others.push(scene);
                        others.len()
                    }
                };
                own.extend(basis.iter().map(|channel| Link { surface, channel, unit: 1.0 }));
            }
            links.push(own);
        }
        Problem::new(self.request, others.into_iter().map(Scene::surface), links)
    }

    /// The measure for [`Self::problem`]'s fields, by the tiers' terms if `is_promised`.
    pub(crate) fn measure(&self, is_promised: bool) -> Covered<'a> {
        let mut end = 0;
        let share = |(user, sampled): (&User, Option<&'a (Sampled<_, _>, _)>)| {
            let (samples, terms, start) =
                (sampled.map(|(sampled, _)| &sampled.samples), Terms::of(user), end);
            end += samples.map_or(1, |samples| samples.channel_count());
            let promise = is_promised.then(|| (terms, terms.floor(user.wish().optimum_db())));
            Share { fields: start..end, samples, coverage: user.tier().coverage(), promise }
        };
        Covered(self.users().map(share).collect())
    }

    /// What each user alone would start from: a spread beam, or for a point a focus.
    pub(crate) fn beams(&self) -> Vec<Beam> {
        let focus = |channel: &Channel| {
            let (backend, light) = (Backend::current(), self.request.surface().kernel_illumination());
            let cascade = algebra::product(backend, light, channel.kernel_values());
            Beam::new(
                &cascade,
                &algebra::aligning_phases(backend, &cascade, channel.kernel_direct().arg()),
                1.0,
            )
        };
        self.users()
            .map(|(user, own)| own.map_or_else(|| focus(user.wish().channel()), |own| own.1.clone()))
            .collect()
    }
}
