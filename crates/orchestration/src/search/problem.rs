//! The users' fields as functions of the configuration.

use num_complex::Complex64;
use scrooge_codebook::Wish;
use scrooge_em_physics::{Channel, Configuration, Solution, Surface};
use scrooge_kernels::layout::*;
use scrooge_kernels::{Backend, Phasors, algebra};

use crate::decibels::amplitude;
use crate::{Request, Result, User};

/// Enough to rank configurations to a few thousandths of a decibel.
const FIELD_TOLERANCE: f64 = 1e-3;
/// Nulls are small differences of large sums, and need the field to more digits.
const NULL_TOLERANCE: f64 = 1e-5;
/// A gradient that is this far off costs a thousandth of a decibel.
const GRADIENT_TOLERANCE: f64 = 2e-2;

/// One of a user's channels: from one antenna, at one frequency, to one point.
#[derive(Clone, Copy)]
pub(crate) struct Link<'a> {
    /// Which surface it runs over: 0 for the request's, and from 1 on the problem's others.
    pub surface: usize,
    pub channel: &'a Channel,
    /// The objective sees the channel's field divided by this.
    pub unit: f64,
}

/// The same elements as one antenna lights them at one frequency, with the links that run over them.
struct Lit<'a> {
    exact: &'a Surface,
    /// Solved only as far as a search needs.
    rough: Surface,
    /// Each link's place among all fields, and its channel's values.
    links: Vec<usize>,
    rows: Vec<&'a Phasors>,
}

/// Every user's channels. A round costs two solves of the coupling for each surface, however many there are.
pub(crate) struct Problem<'a> {
    pub request: &'a Request<'a>,
    surfaces: Vec<Lit<'a>>,
    links: Vec<Link<'a>>,
    /// The user of each link.
    owners: Vec<usize>,
}

/// A configuration that a search has reached, with what it gives.
#[derive(Clone)]
pub(crate) struct Iterate {
    pub configuration: Configuration,
    /// For each surface, the request's first.
    pub solutions: Vec<Solution>,
    /// For each link, in its unit.
    pub fields: Vec<Complex64>,
    /// The users' weights that led to it.
    pub weights: Vec<f64>,
    /// What it was before nulls were steered into the quiet zones.
    pub before_nulling: Option<Configuration>,
}

impl Link<'_> {
    /// Takes its field from the kernels' units to the objective's.
    fn gain(&self) -> Complex64 {
        self.channel.kernel_scale() / self.unit
    }
}

impl<'a> Problem<'a> {
    /// For users with one channel each, whose fields are taken over the size of their own optimum.
    pub(crate) fn of_points(request: &'a Request<'a>) -> Result<Self> {
        let wishes = request.users().iter().map(|user| user.wish());
        let links = wishes
            .map(|wish| [Link { surface: 0, channel: wish.channel(), unit: amplitude(wish.optimum_db()) }]);
        Self::new(request, [], links)
    }

    /// For users with a channel from each antenna. `unit` gives what a user's fields are divided by.
    pub(crate) fn of_antennas(request: &'a Request<'a>, unit: impl Fn(&Wish) -> f64) -> Result<Self> {
        let (surface, antennas) = (request.surface(), request.antenna_count());
        // Without geometry, all antennas' channels run over the one surface.
        let lit = if surface.for_antenna(0).id() == surface.id() { 0 } else { antennas };
        let links = |user: &'a User| {
            let unit = unit(user.wish());
            user.wish().channels().iter().zip(1..).map(move |(channel, nth)| Link {
                surface: nth.min(lit),
                channel,
                unit,
            })
        };
        Self::new(
            request,
            (0..lit).map(|antenna| surface.for_antenna(antenna)),
            request.users().iter().map(links),
        )
    }

    /// `others` are the request's elements as other antennas or frequencies light them. `users` has each user's
    /// links, in the order in which the objective gets their fields.
    pub(crate) fn new(
        request: &'a Request<'a>,
        others: impl IntoIterator<Item = &'a Surface>,
        users: impl IntoIterator<Item = impl IntoIterator<Item = Link<'a>>>,
    ) -> Result<Self> {
        let tolerance = if request.quiet_zones().is_some() { NULL_TOLERANCE } else { FIELD_TOLERANCE };
        let lit = |exact: &'a Surface| {
            Ok(Lit { exact, rough: exact.with_tolerance(tolerance)?, links: Vec::new(), rows: Vec::new() })
        };
        let mut surfaces =
            [request.surface()].into_iter().chain(others).map(lit).collect::<Result<Vec<_>>>()?;
        let owned = users.into_iter().enumerate().flat_map(|(user, own)| std::iter::repeat(user).zip(own));
        let (owners, links): (Vec<usize>, Vec<Link<'a>>) = owned.unzip();
        for (index, link) in links.iter().enumerate() {
            surfaces[link.surface].links.push(index);
            surfaces[link.surface].rows.push(link.channel.kernel_values());
        }
        Ok(Self { request, surfaces, links, owners })
    }

    /// Solves the coupling for a configuration, as far as a search needs.
    pub(crate) fn evaluate(&self, configuration: Configuration, weights: Vec<f64>) -> Result<Iterate> {
        let solutions = self.surfaces.iter().map(|lit| lit.rough.solve(&configuration));
        let solutions = solutions.collect::<Result<Vec<_>, _>>()?;
        Ok(Iterate {
            fields: self.fields(&solutions),
            configuration,
            solutions,
            weights,
            before_nulling: None,
        })
    }

    /// The solutions and fields for any reflection coefficients, none larger than the largest state.
    pub(crate) fn evaluate_continuous(&self, gamma: &Phasors) -> Result<(Vec<Solution>, Vec<Complex64>)> {
        let solutions = self.surfaces.iter().map(|lit| lit.rough.solve_kernel(gamma.clone()));
        let solutions = solutions.collect::<Result<Vec<_>, _>>()?;
        let fields = self.fields(&solutions);
        Ok((solutions, fields))
    }

    /// The fields by the full model.
    pub(crate) fn exact_fields(&self, configuration: &Configuration) -> Result<Vec<Complex64>> {
        let solutions = self.surfaces.iter().map(|lit| lit.exact.solve(configuration));
        Ok(self.fields(&solutions.collect::<Result<Vec<_>, _>>()?))
    }

    fn fields(&self, solutions: &[Solution]) -> Vec<Complex64> {
        let mut fields = vec![Complex64::ZERO; self.links.len()];
        for (lit, solution) in self.surfaces.iter().zip(solutions) {
            let sums = algebra::dots(Backend::current(), &lit.rows, solution.kernel_radiated());
            for (&index, sum) in lit.links.iter().zip(sums) {
                let link = &self.links[index];
                fields[index] = (sum + link.channel.kernel_direct()) * link.gain();
            }
        }
        fields
    }

    /// Fields of size 1 for a first guess to aim at: each in phase with its direct path, and then turned by its
    /// user's `turn`, in radians.
    pub(crate) fn first_aims(&self, turn: impl Fn(usize) -> f64) -> Vec<Complex64> {
        let aim = |(link, &user): (&Link<'_>, &usize)| {
            Complex64::cis(link.channel.kernel_direct().arg() + link.gain().arg() + turn(user))
        };
        self.links.iter().zip(&self.owners).map(aim).collect()
    }

    /// Adds up `through(surface, source)`, where a surface's source is the weighted sum of its channels: by
    /// reciprocity, one solve from it stands for all of them.
    fn adjoint(
        &self,
        field_weights: &[Complex64],
        through: impl Fn(usize, &Phasors) -> Result<Phasors>,
    ) -> Result<Phasors> {
        let weights: Vec<_> =
            field_weights.iter().zip(&self.links).map(|(c, link)| c * link.gain()).collect();
        let largest = self.sensitivity_scale(field_weights);
        let mut parts = Vec::new();
        for (surface, lit) in self.surfaces.iter().enumerate().filter(|(_, lit)| !lit.rows.is_empty()) {
            let own: Vec<_> = lit.links.iter().map(|&index| weights[index] / largest).collect();
            parts.push(through(surface, &algebra::combine(Backend::current(), &lit.rows, &own))?);
        }
        if parts.len() == 1 {
            return Ok(parts.swap_remove(0));
        }
        let ones = vec![Complex64::ONE; parts.len()];
        Ok(algebra::combine(Backend::current(), &parts.iter().collect::<Vec<_>>(), &ones))
    }

    /// [`Self::sensitivity`] without the coupling, which needs no configuration.
    pub(crate) fn first_sensitivity(&self, field_weights: &[Complex64]) -> Result<Phasors> {
        self.adjoint(field_weights, |surface, source| {
            Ok(algebra::product(
                Backend::current(),
                self.surfaces[surface].rough.kernel_illumination(),
                source,
            ))
        })
    }

    /// ∂(Σ cᵢEᵢ)/∂Γₙ for each element, over [`Self::sensitivity_scale`]: the adjoint gradient, equation (J3) of the manual.
    pub(crate) fn sensitivity(&self, solutions: &[Solution], field_weights: &[Complex64]) -> Result<Phasors> {
        self.adjoint(field_weights, |surface, source| {
            Ok(solutions[surface].kernel_gradient(source, GRADIENT_TOLERANCE)?)
        })
    }

    /// What a sensitivity is divided by, which keeps it within the range of single precision.
    pub(crate) fn sensitivity_scale(&self, field_weights: &[Complex64]) -> f64 {
        let sizes =
            field_weights.iter().zip(&self.links).map(|(weight, link)| (weight * link.gain()).l1_norm());
        sizes.fold(f64::MIN_POSITIVE, f64::max)
    }

    /// ∂Eᵢ/∂Γₙ for each link and element, at one solve for each link.
    pub(crate) fn jacobian(&self, solutions: &[Solution]) -> Result<Vec<Vec<Complex64>>> {
        let row = |link: &Link<'_>| {
            let gradient =
                solutions[link.surface].kernel_gradient(link.channel.kernel_values(), GRADIENT_TOLERANCE)?;
            let gain = link.gain();
            Ok(gradient.iter().map(|value| value * gain).collect())
        };
        self.links.iter().map(row).collect()
    }

    /// Whether each element is on and does what it is told.
    pub(crate) fn movable(&self, configuration: &Configuration) -> Vec<bool> {
        let mut movable = configuration.on().to_vec();
        self.request.surface().faults().iter().for_each(|&(element, _)| movable[element] = false);
        movable
    }
}
