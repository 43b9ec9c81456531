//! Joint allocation: adding the users' waves instead of voting among them.

use scrooge_em_physics::Configuration;
use scrooge_kernels::check;
use serde::{Deserialize, Serialize};

use crate::decibels::amplitude;
use crate::objective::{Amplitudes, Criterion, Fair, Floors, MatchedBeams, Measure, Rates};
use crate::precoding::Demands;
use crate::search::{Ascent, Beamforming, Outcome, Problem, Regions, Shaping, Start, Task};
use crate::terms::Terms;
use crate::{Allocator, Objective, Request, Result, tier};

/// The allocator that optimises one configuration for all users' channels at once. It is ours, not the paper's.
///
/// It seeks weighted proportional fairness, the largest Σ paymentₖ^`payment_exponent` · log |Eₖ| over the users'
/// fields Eₖ: equation (J2) of the manual's page on joint allocation. Each round finds the adjoint gradient (J3) in
/// two solves of the coupling, however many users there are, and gives every element the best of the states that
/// it really has. It needs the users' channels and no codebook, and honours all of a request's
/// [`Energy`](crate::Energy) and [`QuietZones`](crate::QuietZones).
///
/// For a user with a [`Region`](scrooge_codebook::Region), |Eₖ| becomes the level of the weakest parts of its ball and
/// band, and the search is beam shaping by L-BFGS: equation (C2) of the page on coverage. With a transmit array it is
/// the field of the beam that is matched to the user. Another [`Objective`] serves all users at once.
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
    /// Whether users take turns or are served at once, and what is then sought. Every method's configuration is
    /// assessed by it. Default [`Objective::Fair`].
    #[serde(skip_serializing_if = "Objective::is_fair")]
    pub objective: Objective,
}

impl Default for Joint {
    fn default() -> Self {
        Self {
            payment_exponent: 1.0,
            rounds: 8,
            admission_rounds: 30,
            warm_start: true,
            objective: Objective::Fair,
        }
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
        if !self.objective.is_fair() {
            // Rates are what is wanted, so margins are sought only where the best rates leave someone short.
            let shared = self.share(request)?;
            if request.assess(shared.configuration.clone())?.users.iter().all(crate::Service::is_verified) {
                return Ok(shared);
            }
        }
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
        let (users, beams) = (request.users(), MatchedBeams(request.antenna_count()));
        // A lone user's rate grows with its SNR alone, and nothing changes that of a surface without elements.
        if !self.objective.is_fair() && users.len() > 1 && request.surface().element_count() > 0 {
            request.check_for_rates()?;
            let (problem, demands) = (
                Problem::of_antennas(request, |_| 1.0)?,
                Demands::new(users, self.objective, self.payment_exponent),
            );
            let rates = Rates::new(users, &demands, &beams);
            let (rates, rounds) = match purpose {
                Purpose::Share => (rates, rounds),
                // A round of this search does the work of several.
                Purpose::Guarantee => (rates.promised(), rounds.div_ceil(3)),
            };
            return work(Task {
                problem: &problem,
                objective: &rates,
                search: &Beamforming { rates: &rates },
                rounds,
                budget_rounds,
            });
        }
        if beams.0 > 1 {
            let problem = Problem::of_antennas(request, |wish| amplitude(wish.optimum_db()))?;
            let objective = self.criterion(request, purpose, &beams);
            return work(Task {
                problem: &problem,
                objective: &*objective,
                search: &Ascent,
                rounds,
                budget_rounds,
            });
        }
        if let Some(regions) = Regions::of(request)? {
            let (problem, measure) =
                (regions.problem()?, regions.measure(matches!(purpose, Purpose::Guarantee)));
            let (objective, search) = (
                self.criterion(request, purpose, &measure),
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
            (Problem::of_points(request)?, self.criterion(request, purpose, &Amplitudes));
        work(Task { problem: &problem, objective: &*objective, search: &Ascent, rounds, budget_rounds })
    }

    fn criterion<'a>(
        &self,
        request: &Request<'_>,
        purpose: Purpose,
        measure: &'a dyn Measure,
    ) -> Box<dyn Criterion + 'a> {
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
