//! The control for real elements: an allocator that believes them ideal.

use std::f64::consts::TAU;

use scrooge_em_physics::{Configuration, ElementsSpec, Scene, Surface};
use scrooge_orchestration::{Allocator, Request};

use crate::Result;

/// Runs an allocator as if the states were evenly spaced and lossless and no element had a fault, then sends its
/// choices to the real states in order of phase. Beside the allocator itself, it shows what knowing them gains.
#[derive(Clone, Debug)]
pub struct AssumingIdeal<A> {
    allocator: A,
    ideal: Surface,
}

impl<A: Allocator> AssumingIdeal<A> {
    /// For requests on `scene`'s surface.
    pub fn new(scene: &Scene, allocator: A) -> Result<Self> {
        let (mut spec, real) = (scene.spec().clone(), &scene.spec().elements);
        spec.elements = ElementsSpec::default();
        spec.elements.incidence_exponent = real.incidence_exponent;
        spec.elements.departure_exponent = real.departure_exponent;
        spec.elements.image_cosine = real.image_cosine;
        Ok(Self { allocator, ideal: Scene::new(spec)?.surface().clone() })
    }
}

impl<A: Allocator> Allocator for AssumingIdeal<A> {
    fn allocate(&self, request: &Request<'_>) -> scrooge_orchestration::Result<Configuration> {
        let real = request.states();
        let mut believed =
            Request::new(&self.ideal, request.users(), real.bits())?.with_energy(request.energy().clone())?;
        if let Some(zones) = request.quiet_zones() {
            believed = believed.with_quiet_zones(zones)?;
        }
        let chosen = self.allocator.allocate(&believed)?;
        let phase = |state: &usize| (real.values()[*state].arg() - real.values()[0].arg()).rem_euclid(TAU);
        let mut in_order: Vec<_> = (0..real.values().len()).collect();
        in_order.sort_by(|a, b| phase(a).total_cmp(&phase(b)));
        let sent = chosen.indices().mapv(|state| {
            in_order[usize::from(state) * in_order.len() / chosen.states().values().len()] as u8
        });
        let mut configuration = Configuration::new(real.clone(), &sent)?;
        configuration.keep_on(chosen.on())?;
        Ok(configuration)
    }
}
