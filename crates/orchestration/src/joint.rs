//! Joint allocation: adding the users' waves instead of voting among them.

use scrooge_em_physics::Configuration;
use scrooge_kernels::check;
use serde::{Deserialize, Serialize};

use crate::objective::{Amplitudes, Fair, Floors, Measure, Objective};
use crate::search::{Ascent, Outcome, Problem, Regions, Shaping, Start, Task};
use crate::terms::Terms;
use crate::{Allocator, Request, Result, tier};

/// The allocator that optimises one configuration for all users' channels at once. It is ours, not the paper's.
///
/// It seeks weighted proportional fairness, the largest Σ paymentₖ^`payment_exponent` · log |Eₖ| over the users'
/// fields Eₖ: equation (J2) of the manual's page on joint allocation. Each round finds the adjoint gradient (J3) in
/// two solves of the coupling, however many users there are, and gives every element the best of the states that
/// it really has. It needs the users' channels and no codebook, and honours all of a request's
/// [`Energy`](crate::Energy) and [`QuietZones`](crate::QuietZones).
///
/// For a user with a [`Region`](scrooge_codebook::Region), |Eₖ| becomes the level of the weakest parts of its ball and
/// band, and the search is beam shaping by L-BFGS: equation (C2) of the page on coverage.
///
/// ```
/// use scrooge_orchestration::codebook::Source;
/// use scrooge_orchestration::em_physics::{Bits, Scene};
/// use scrooge_orchestration::{Allocator, Joint, Request, Tier, User};
///
/// let room = Source::from(Scene::room());
/// let users = [
///     User::new(room.wish([0.5, 1.0, 0.7])?, Tier::new(1)?),
///     User::new(room.wish([1.1, 0.4, 0.9])?, Tier::new(5)?),
/// ];
/// let request = Request::new(room.surface(), &users, Bits::new(2)?)?;
/// let shared = request.assess(Joint::default().allocate(&request)?)?;
/// // Tier 1 pays five times as much, and loses less.
/// assert!(shared.users[0].loss_db + 3.0 < shared.users[1].loss_db);
/// # Ok::<(), scrooge_orchestration::Error>(())
/// ```
#[doc(alias("beamforming", "multi-beam", "proportional fairness", "optimiser"))]
#[derive(Clone, Debug, PartialEq, Serialize, Deserialize)]
#[serde(default, deny_unknown_fields)]
#[non_exhaustive]
pub struct Joint {
    /// The power, from 0 to 16, to which payments are raised: 0 treats all tiers alike. Default 1.
    pub payment_exponent: f64,
    /// The rounds after the first guess. The best configuration so far is returned, so more never do worse. Where
    /// users have regions, a round is seven steps of L-BFGS, and more do better only as a rule. Default 8.
    pub rounds: usize,
    /// The most rounds spent on finding a configuration that admits a candidate. Default 30.
    pub admission_rounds: usize,
    /// Whether a [`Network`](crate::Network) starts each decision from the last. Default true.
    pub warm_start: bool,
}

impl Default for Joint {
    fn default() -> Self {
        Self { payment_exponent: 1.0, rounds: 8, admission_rounds: 30, warm_start: true }
    }
}

/// Why a configuration is sought.
#[derive(Clone, Copy)]
enum Purpose {
    /// To share the surface by payment.
    Share,
    /// To keep every user within its tier's terms.
    Guarantee,
}

impl Joint {
    /// Checks the settings.
    ///
    /// # Errors
    /// A setting is out of range; [`Error::key`](crate::Error::key) is its key in a scene file.
    pub fn check(&self) -> Result<()> {
        check::within("joint.payment_exponent", self.payment_exponent, 0.0..=16.0)?;
        check::within("joint.rounds", self.rounds as f64, 0.0..=1e5)?;
        Ok(check::within("joint.admission_rounds", self.admission_rounds as f64, 0.0..=1e5)?)
    }

    /// Steers nulls into the request's quiet zones, changing the elements of `configuration` that its users miss
    /// least: equation (J5). With this an allocator of your own can honour quiet zones. What is off stays off.
    ///
    /// # Errors
    /// The configuration is not of the request's elements and states, or the coupling cannot be solved.
    #[doc(alias = "null steering")]
    pub fn steer_nulls(&self, request: &Request<'_>, configuration: Configuration) -> Result<Configuration> {
        request.check_answer(&configuration)?;
        self.with_task(request, Purpose::Share, |task| task.steer_nulls(configuration))
    }

    /// Shares the surface by payment.
    pub(crate) fn share(&self, request: &Request<'_>) -> Result<Outcome> {
        self.with_task(request, Purpose::Share, |task| task.run(None))
    }

    /// Seeks a configuration with every user within its tier's terms, and returns the nearest found.
    pub(crate) fn guarantee(&self, request: &Request<'_>, start: Option<Start<'_>>) -> Result<Outcome> {
        self.with_task(request, Purpose::Guarantee, |task| task.run(start.filter(|_| self.warm_start)))
    }

    /// The one place where a request's channels, objective and search are chosen.
    fn with_task<T>(
        &self,
        request: &Request<'_>,
        purpose: Purpose,
        work: impl FnOnce(Task<'_>) -> Result<T>,
    ) -> Result<T> {
        self.check()?;
        let rounds = match purpose {
            Purpose::Share => self.rounds,
            Purpose::Guarantee => self.admission_rounds,
        };
        let budget_rounds = self.rounds.max(1);
        if let Some(regions) = Regions::of(request)? {
            let (problem, measure) =
                (regions.problem()?, regions.measure(matches!(purpose, Purpose::Guarantee)));
            let (objective, search) = (
                self.objective(request, purpose, &measure),
                Shaping { measure: &measure, beams: regions.beams() },
            );
            return work(Task {
                problem: &problem,
                objective: &*objective,
                search: &search,
                rounds,
                budget_rounds,
            });
        }
        let (problem, objective) =
            (Problem::of_points(request)?, self.objective(request, purpose, &Amplitudes));
        work(Task { problem: &problem, objective: &*objective, search: &Ascent, rounds, budget_rounds })
    }

    fn objective<'a>(
        &self,
        request: &Request<'_>,
        purpose: Purpose,
        measure: &'a dyn Measure,
    ) -> Box<dyn Objective + 'a> {
        match purpose {
            Purpose::Share => Box::new(Fair {
                measure,
                priorities: tier::weights(&request.payments(), self.payment_exponent),
            }),
            Purpose::Guarantee => {
                let floors =
                    request.users().iter().map(|user| Terms::of(user).floor(user.wish().optimum_db()));
                Box::new(Floors { measure, floors: floors.collect() })
            }
        }
    }
}

impl Allocator for Joint {
    fn allocate(&self, request: &Request<'_>) -> Result<Configuration> {
        Ok(self.share(request)?.configuration)
    }
}
