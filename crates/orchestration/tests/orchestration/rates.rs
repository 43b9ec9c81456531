//! Transmit arrays and rates, against plain sums over the returned arrays, closed forms and exhaustive search.

use approx::assert_abs_diff_eq;
use rand::RngExt;
use scrooge_naive::Model;
use scrooge_orchestration::codebook::{ChannelSet, Compiler, Place};
use scrooge_orchestration::em_physics::ndarray::{Array1, Array2, Array3, Axis, array};
use scrooge_orchestration::em_physics::{BandSpec, Complex64, Configuration, Scene};
use scrooge_orchestration::{
    Allocation, Energy, Error, Method, Network, Objective, Orchestrator, Policy, Quiet, Refusal, Request,
    User, Zone,
};

use crate::common::*;

/// The product holds channels in single precision.
const RATE_TOLERANCE: f64 = 1e-4;

struct Channels {
    cascade: Array3<Complex64>,
    direct: Array2<Complex64>,
}

impl Channels {
    /// About 0 dB directly, and 6 dB over a surface with random phases.
    fn random(shape @ (users, antennas, elements): (usize, usize, usize), seed: u64) -> Self {
        let mut random = generator(seed);
        let mut value = || Complex64::new(random.random_range(-1.2..1.2), random.random_range(-1.2..1.2));
        Self {
            cascade: Array3::from_shape_simple_fn(shape, || value() * 2.0 / (elements as f64).sqrt()),
            direct: Array2::from_shape_simple_fn((users, antennas), value),
        }
    }

    /// With user k in tier k + 1, in a cycle.
    fn set_up(
        &self,
        depth: u8,
        objective: Objective,
        change: impl FnOnce(&mut Policy),
    ) -> (Orchestrator, Vec<User>) {
        let (mut set, mut policy) = (ChannelSet::new(&self.cascade), policy(change));
        (set.direct, policy.joint.objective) = (Some(self.direct.view()), objective);
        let codebook = Compiler::from_channel_set(set).compile().unwrap();
        let joint = Orchestrator::new(codebook, policy, Method::Joint, bits(depth)).unwrap();
        let users = (0..self.direct.nrows())
            .map(|user| joint.user(Place::Entry(user), user % 5 + 1).unwrap())
            .collect();
        (joint, users)
    }

    fn fields(&self, configuration: &Configuration) -> Array2<Complex64> {
        let gamma = configuration.coefficients();
        self.cascade.map_axis(Axis(2), |paths| paths.dot(&gamma)) + &self.direct
    }

    /// The users' rates, once the reported ones are found to be those of the returned arrays.
    fn checked_rates(&self, depth: u8, objective: Objective, change: impl FnOnce(&mut Policy)) -> Vec<f64> {
        let (joint, users) = self.set_up(depth, objective, change);
        let shared = joint.allocate(&users).unwrap();
        assert_reports(&shared, &self.fields(&shared.configuration), RATE_TOLERANCE)
    }
}

fn rates(fields: &Array2<Complex64>, precoder: &Array2<Complex64>) -> Vec<f64> {
    let heard = fields.dot(precoder).mapv(|field| field.norm_sqr());
    let rate =
        |(user, row): (usize, f64)| (1.0 + heard[(user, user)] / (1.0 + row - heard[(user, user)])).log2();
    heard.sum_axis(Axis(1)).into_iter().enumerate().map(rate).collect()
}

#[track_caller]
fn assert_reports(shared: &Allocation, fields: &Array2<Complex64>, tolerance: f64) -> Vec<f64> {
    let precoder = shared.precoder.as_ref().unwrap();
    assert!(precoder.iter().map(Complex64::norm_sqr).sum::<f64>() <= 1.0 + 1e-12);
    let truth = rates(fields, precoder);
    for (user, truth) in shared.users.iter().zip(&truth) {
        assert_abs_diff_eq!(user.rate.unwrap(), truth, epsilon = tolerance);
    }
    truth
}

/// With the default payments, 5 to 1.
fn value(objective: Objective, rates: &[f64]) -> f64 {
    let pairs = rates.iter().zip([5.0, 4.0, 3.0, 2.0, 1.0].into_iter().cycle());
    match objective {
        Objective::SumRate => pairs.map(|(rate, payment)| rate * payment).sum(),
        _ => pairs.map(|(rate, payment)| rate / payment).fold(f64::MAX, f64::min),
    }
}

#[test]
fn each_objective_reports_true_rates_and_wins_on_its_own_terms() {
    for (seed, shape) in (0..).zip([(4, 4, 64), (6, 2, 33), (2, 7, 20), (3, 1, 40)]) {
        let channels = Channels::random(shape, seed);
        let [sum, worst] = [Objective::SumRate, Objective::WorstRate]
            .map(|objective| channels.checked_rates(2, objective, |_| ()));
        // With an antenna for each user the two optima nearly agree, and local ones lie some percent apart.
        let least = if shape.0 > shape.1 { 1.0 } else { 0.97 };
        assert!(value(Objective::SumRate, &sum) > least * value(Objective::SumRate, &worst), "{shape:?}");
        assert!(value(Objective::WorstRate, &worst) > value(Objective::WorstRate, &sum), "{shape:?}");
    }
}

#[test]
fn a_sum_of_rates_starves_no_user_that_is_worth_serving() {
    // Equal rates are one way to a large sum. At these SNRs it is nearly the best, and dropping a user costs 5%.
    let equal = |policy: &mut Policy| policy.joint.payment_exponent = 0.0;
    for seed in 0..12 {
        let channels = Channels::random((4, 4, 64), seed);
        let [sum, worst] = [Objective::SumRate, Objective::WorstRate]
            .map(|objective| channels.checked_rates(8, objective, equal).iter().sum::<f64>());
        assert!(sum > 0.98 * worst, "seed {seed}: {sum} against {worst}");
    }
}

#[test]
fn tiny_cases_come_near_exhaustive_search() {
    // With one antenna, a precoder is a division of the power, which a grid finds too.
    let grid = |fields: &Array2<Complex64>, objective| {
        let divided = (0..=400)
            .map(|step| f64::from(step) / 400.0)
            .map(|share| array![[share.sqrt().into(), (1.0 - share).sqrt().into()]]);
        divided.map(|precoder| value(objective, &rates(fields, &precoder))).fold(0.0, f64::max)
    };
    for objective in [Objective::SumRate, Objective::WorstRate] {
        let ratio = |seed: u64| {
            let channels = Channels::random((2, 1 + seed as usize % 2, 6), seed);
            let (joint, users) = channels.set_up(1, objective, |_| ());
            let of_pattern = |pattern: u8| {
                let states: Vec<_> = (0..6).map(|bit| pattern >> bit & 1).collect();
                let configuration = Configuration::new(ideal(1), &states).unwrap();
                let fields = channels.fields(&configuration);
                let own = value(
                    objective,
                    &assert_reports(&joint.assess(&users, &configuration).unwrap(), &fields, RATE_TOLERANCE),
                );
                assert!(
                    fields.ncols() > 1 || own >= grid(&fields, objective) - 1e-3,
                    "{objective}, seed {seed}"
                );
                own
            };
            value(objective, &channels.checked_rates(1, objective, |_| ()))
                / (0..64).map(of_pattern).fold(0.0, f64::max)
        };
        let ratios: Vec<_> = (0..16).map(ratio).collect();
        assert!(
            mean(ratios.iter().copied()) > 0.995 && ratios.iter().all(|ratio| (0.95..1.0001).contains(ratio)),
            "{objective}: {ratios:?}"
        );
    }
}

#[test]
fn one_user_gets_the_matched_beam_whose_power_grows_with_the_square_of_the_elements() {
    for (elements, objective) in [(16, Objective::Fair), (160, Objective::SumRate)] {
        // In line of sight, all paths are equally strong and the three antennas see the same.
        let cascade = Array3::from_shape_fn((1, 3, elements), |(_, m, n)| {
            Complex64::cis(0.7 * m as f64 + (n * n) as f64)
        });
        let channels = Channels { cascade, direct: Array2::zeros((1, 3)) };
        let rate = channels.checked_rates(8, objective, |_| ())[0];
        assert_abs_diff_eq!(rate, (1.0 + 3.0 * (elements * elements) as f64).log2(), epsilon = 1e-3);
    }
}

#[test]
fn one_antenna_and_one_user_get_the_fair_configuration() {
    let shared = |objective| {
        let joint =
            orchestrator(small_scene(6), policy(|policy| policy.joint.objective = objective), Method::Joint);
        joint.allocate(&[joint.user([0.6, 0.4, 0.5], 1).unwrap()]).unwrap()
    };
    let (fair, rated) = (shared(Objective::Fair), shared(Objective::SumRate));
    assert_eq!((&fair.configuration, fair.precoder), (&rated.configuration, None));
    assert_abs_diff_eq!(rated.users[0].sinr_db.unwrap(), fair.users[0].snr_db, epsilon = 1e-4);
}

#[test]
fn equal_channels_and_a_user_without_any_are_served_as_far_as_can_be() {
    let mut channels = Channels::random((3, 2, 24), 5);
    let first = (channels.cascade.index_axis(Axis(0), 0).to_owned(), channels.direct.row(0).to_owned());
    channels.cascade.index_axis_mut(Axis(0), 1).assign(&first.0);
    channels.direct.row_mut(1).assign(&first.1);
    channels.cascade.index_axis_mut(Axis(0), 2).fill(Complex64::ZERO);
    channels.direct.row_mut(2).fill(Complex64::ZERO);
    // Twins only disturb each other, so the sum is largest when the richer has it all.
    let sum = channels.checked_rates(2, Objective::SumRate, |_| ());
    assert!(sum[0] > 5.0 && sum[1] < 1e-3 && sum[2] == 0.0, "{sum:?}");
    let worst = channels.checked_rates(2, Objective::WorstRate, |_| ());
    assert!(worst[1] > 0.5 && (worst[0] / worst[1] - 5.0 / 4.0).abs() < 0.01 && worst[2] == 0.0, "{worst:?}");
}

#[test]
fn an_array_in_a_coupled_room_has_the_rates_of_the_double_precision_model() {
    let mut spec = small_spec(8);
    (spec.transmitter.cols, spec.transmitter.direction) = (3, Some([-1.0, 0.2, 0.0]));
    spec.elements.states = Some(vec![[0.9, 0.0], [0.6, 100.0], [0.8, 200.0]]);
    let (scene, positions) = (Scene::new(spec).unwrap(), [[0.6, 0.4, 0.5], [0.4, 0.8, 0.3]]);
    let policy = policy(|policy| {
        (policy.joint.objective, policy.energy) = (Objective::SumRate, Energy::by_fraction(0.25))
    });
    let joint = Orchestrator::new(scene.clone(), policy, Method::Joint, None).unwrap();
    let shared = joint.allocate(&positions.map(|position| joint.user(position, 1).unwrap())).unwrap();
    assert_eq!(shared.configuration.off_fraction(), 0.25);
    let gamma = shared.configuration.coefficients().to_vec();
    let field = |(user, antenna): (usize, usize)| {
        Model::new(scene.antennas()[antenna].spec()).radiate(&gamma).field(positions[user]).value
    };
    // Fields agree to 1e-4, and a null makes more of that.
    assert_reports(&shared, &Array2::from_shape_fn((2, 3), field), 0.02);
}

#[test]
fn a_loss_budget_switches_off_and_keeps_every_sinr_within_it() {
    let channels = Channels::random((3, 4, 96), 2);
    let [all_on, frugal] = [Energy::default(), Energy::by_budget(1.0)].map(|energy| {
        let (joint, users) = channels.set_up(2, Objective::WorstRate, |policy| policy.energy = energy);
        joint.allocate(&users).unwrap()
    });
    assert!(frugal.configuration.off_fraction() > 0.1);
    assert!(
        frugal
            .users
            .iter()
            .zip(&all_on.users)
            .all(|(own, full)| own.sinr_db.unwrap() >= full.sinr_db.unwrap() - 1.0)
    );
}

#[test]
fn admission_keeps_every_sinr_at_its_floor_until_there_is_no_room() {
    const FLOOR_DB: f64 = 6.0;
    let channels = Channels::random((5, 2, 48), 3);
    let (joint, _) = channels.set_up(2, Objective::SumRate, |policy| {
        (policy.tiers.min_snr_db, policy.tiers.loss_limit_db) = (vec![FLOOR_DB], vec![f64::INFINITY])
    });
    let mut network = Network::new(joint).unwrap();
    let refusals: Vec<_> = (0..3)
        .map(|user| network.join(&user.to_string(), Place::Entry(user), 1 + 2 * user).unwrap().refusal)
        .collect();
    // Two antennas cannot give three users an SINR above 2, however strong the channels: Σ SINR/(1 + SINR) < antennas.
    assert_eq!(refusals, [None, None, Some(Refusal::Floor)]);
    let fields = channels.fields(&network.allocation().configuration).select(Axis(0), &[0, 1]);
    let least = (1.0 + 10f64.powf(FLOOR_DB / 10.0)).log2();
    assert!(assert_reports(network.allocation(), &fields, RATE_TOLERANCE).iter().all(|&rate| rate >= least));
    let restored = Network::from_json(network.orchestrator().source().clone(), &network.to_json()).unwrap();
    assert_eq!(restored.allocation(), network.allocation());
}

#[test]
fn a_narrow_band_carries_its_width_times_the_rate() {
    let scene = Scene::lab()
        .edited(|spec| (spec.transmitter.cols, spec.band) = (2, Some(BandSpec::new(1e5))))
        .unwrap();
    let joint = Orchestrator::new(
        scene,
        policy(|policy| policy.joint.objective = Objective::WorstRate),
        Method::Joint,
        None,
    )
    .unwrap();
    let users = [[2.0, 0.5, 1.0], [2.5, -0.5, 0.8]].map(|position| joint.user(position, 1).unwrap());
    for user in joint.allocate(&users).unwrap().users {
        assert_abs_diff_eq!(user.rate_mbps.unwrap(), 0.1 * user.rate.unwrap(), epsilon = 1e-3);
    }
}

#[test]
fn a_precoder_of_ones_own_is_assessed_as_it_is_but_never_beyond_the_power() {
    let channels = Channels::random((2, 2, 8), 1);
    let (joint, users) = channels.set_up(1, Objective::SumRate, |_| ());
    let request = Request::new(joint.source().surface(), &users, bits(1))
        .unwrap()
        .with_objective(&joint.policy().joint)
        .unwrap();
    let (plain, own) =
        (Configuration::uniform(ideal(1), 8), Array2::from_diag(&Array1::from_elem(2, Complex64::I * 0.7)));
    let assessed = request.assess_with_precoder(plain.clone(), own.view()).unwrap();
    assert_eq!(assessed.precoder.as_ref(), Some(&own));
    assert_reports(&assessed, &channels.fields(&plain), RATE_TOLERANCE);
    assert_refused!(
        request.assess_with_precoder(plain.clone(), own.mapv(|weight| weight * 1.02).view()),
        Error::Physics(_),
        "at most 1"
    );
    assert_refused!(
        request.assess_with_precoder(plain, Array2::zeros((2, 3)).view()),
        Error::Physics(_),
        "(antennas, users)"
    );
}

#[test]
fn what_is_not_supported_is_refused_by_name() {
    let (array, here) = (Scene::lab().edited(|spec| spec.transmitter.cols = 2).unwrap(), [2.0, 0.5, 1.0]);
    let joint = |scene: &Scene, policy| Orchestrator::new(scene.clone(), policy, Method::Joint, None);
    assert_blames(
        joint(&array, policy(|policy| policy.quiet = Quiet::new([Zone::new(here, 0.02)]))),
        "quiet.zones",
    );
    assert_blames(joint(&array, Policy::default()).unwrap().user_within(here, 0.1, 1), "radius");
    let rated = joint(&Scene::lab(), policy(|policy| policy.joint.objective = Objective::SumRate)).unwrap();
    assert_blames(rated.user_within(here, 0.1, 1), "radius");
}
