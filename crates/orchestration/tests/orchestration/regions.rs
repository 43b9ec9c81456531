//! Balls, bands and floors, measured on random points and frequencies with the double-precision model.

use approx::assert_abs_diff_eq;
use rand::RngExt;
use scrooge_naive::Model;
use scrooge_orchestration::codebook::Codebook;
use scrooge_orchestration::em_physics::ndarray::Array1;
use scrooge_orchestration::em_physics::{
    BandSpec, Complex64, Configuration, LocationsSpec, Pitch, Point, Scene, SceneSpec, Wall, decibels,
};
use scrooge_orchestration::{
    Energy, Error, Method, Network, Orchestrator, Policy, Quiet, Refusal, Tiers, Zone,
};

use crate::common::*;

const HERE: Point = [3.0, 6.0, 1.1];

/// The hall with a panel of `side` × `side` elements.
fn hall(side: usize, change: impl FnOnce(&mut SceneSpec)) -> Scene {
    let mut spec = SceneSpec::hall();
    (spec.panels[0].rows, spec.panels[0].cols) = (side, side);
    change(&mut spec);
    Scene::new(spec).unwrap()
}

fn with_band(width_hz: f64) -> impl FnOnce(&mut SceneSpec) {
    move |spec| spec.band = Some(BandSpec::new(width_hz))
}

fn joint(scene: &Scene, change: impl FnOnce(&mut Policy)) -> Orchestrator {
    orchestrator(scene.clone(), policy(change), Method::Joint)
}

fn random_points(center: Point, radius: f64, count: usize) -> Vec<Point> {
    let mut random = generator(7);
    let offsets = std::iter::repeat_with(|| [(); 3].map(|()| random.random_range(-1.0..1.0)));
    let inside = offsets.filter(|offset: &Point| offset.iter().map(|x| x * x).sum::<f64>() <= 1.0);
    inside.take(count).map(|offset| std::array::from_fn(|i| center[i] + radius * offset[i])).collect()
}

/// For each point, its SNR and loss at each of `count` frequencies across the band.
fn truth(scene: &Scene, configuration: &Configuration, points: &[Point], count: usize) -> Vec<Vec<[f64; 2]>> {
    let mut found = vec![Vec::new(); points.len()];
    for offset in Array1::linspace(-0.5, 0.5, count) {
        let mut spec = scene.spec().clone();
        spec.frequency_hz += offset * scene.band_width_hz().unwrap_or(0.0);
        let model = Model::new(&spec);
        let radiated = model.radiate(&configuration.coefficients().to_vec());
        for (found, &point) in found.iter_mut().zip(points) {
            let snr_db = radiated.snr_db(point);
            found.push([snr_db, model.entry(point).snr_db - snr_db]);
        }
    }
    found
}

fn percentile(share: f64, values: impl IntoIterator<Item = f64>) -> f64 {
    let mut values: Vec<_> = values.into_iter().collect();
    values.sort_by(f64::total_cmp);
    values[(share * values.len() as f64) as usize]
}

fn worst_loss_db(across_band: &[[f64; 2]]) -> f64 {
    across_band.iter().map(|both| both[1]).fold(f64::MIN, f64::max)
}

/// Without coupling, the optimum is the sum of the sizes of all paths.
fn hall_losses_db(scene: &Scene, configuration: &Configuration, points: &[Point]) -> Vec<f64> {
    let gamma = configuration.coefficients();
    let loss = |&point: &Point| {
        let cascade = scene.surface().cascade(&scene.channel(point).unwrap()).unwrap();
        let optimum: f64 = cascade.iter().map(|value| value.norm_sqr().sqrt()).sum();
        -decibels(cascade.iter().zip(&gamma).map(|(a, b)| a * b).sum::<Complex64>() / optimum)
    };
    points.iter().map(loss).collect()
}

#[test]
fn four_balls_of_25_cm_in_the_hall_lose_under_25_db_and_the_report_is_honest() {
    let (scene, centers) =
        (Scene::hall(), [[2.0, 4.0, 1.1], [3.0, 6.0, 1.1], [5.0, 3.0, 1.1], [6.0, 5.0, 1.1]]);
    let hall = joint(&scene, |_| ());
    let allocation =
        hall.allocate(&centers.map(|center| hall.user_within(center, 0.25, 1).unwrap())).unwrap();
    let truths = centers.map(|center| {
        percentile(
            0.95,
            hall_losses_db(&scene, &allocation.configuration, &random_points(center, 0.25, 1000)),
        )
    });
    assert!(mean(truths) < 25.5, "{truths:?}");
    for (service, truth) in allocation.users.iter().zip(truths) {
        // The report errs on the safe side, and a percentile of 1,000 points is good to some 0.3 dB.
        assert!((-0.5..1.0).contains(&(service.covered_loss_db.unwrap() - truth)), "{service:?}, {truth}");
    }
}

#[test]
fn a_ball_is_served_with_coupling_real_states_faults_echoes_and_elements_off() {
    let scene = hall(20, |spec| {
        spec.coupling.strength = 0.2;
        spec.elements.states = Some(vec![[0.9, 10.0], [0.5, 115.0], [0.8, 230.0]]);
        (spec.elements.dead, spec.elements.stuck) = (vec![3, 77], vec![(130, 40.0)]);
        spec.room.as_mut().unwrap().reflectivity.insert(Wall::Floor, 0.2);
    });
    let policy = policy(|policy| policy.energy = Energy::by_fraction(0.1));
    let hall = Orchestrator::new(scene.clone(), policy, Method::Joint, None).unwrap();
    let user = [hall.user_within(HERE, 0.4, 1).unwrap()];
    let (shaped, focused) =
        (hall.allocate(&user).unwrap(), hall.allocate(&[hall.user(HERE, 1).unwrap()]).unwrap());
    assert_eq!(shaped.configuration.off_fraction(), 0.1);
    let truth = truth(&scene, &shaped.configuration, &random_points(HERE, 0.4, 300), 1);
    let (truth, reported) =
        (percentile(0.95, truth.iter().map(|one| one[0][1])), shaped.users[0].covered_loss_db.unwrap());
    // A percentile of 300 points is good to some 0.6 dB.
    assert!((-0.6..1.5).contains(&(reported - truth)), "{reported}, {truth}");
    let aimed = hall.assess(&user, &focused.configuration).unwrap().users[0].covered_loss_db.unwrap();
    assert!(reported + 8.0 < aimed, "{reported}, {aimed}");
}

#[test]
fn one_configuration_serves_800_mhz_in_the_hall() {
    let scene = hall(96, with_band(800e6));
    let hall = joint(&scene, |_| ());
    for (position, limit_db) in [([1.0, 6.5, 1.1], 8.2), ([2.0, 6.0, 1.1], 7.5)] {
        let allocation = hall.allocate(&[hall.user(position, 1).unwrap()]).unwrap();
        let (service, truth) =
            (allocation.users[0], truth(&scene, &allocation.configuration, &[position], 26).remove(0));
        assert!(worst_loss_db(&truth) < limit_db, "{service:?}");
        // The independent frequencies may miss the bottom of a ripple.
        assert_abs_diff_eq!(service.covered_loss_db.unwrap(), worst_loss_db(&truth), epsilon = 0.1);
        let efficiency =
            mean(truth.windows(2).flatten().map(|both| (1.0 + 10f64.powf(both[0] / 10.0)).log2()));
        assert_abs_diff_eq!(service.rate_mbps.unwrap(), 800.0 * efficiency, epsilon = 8.0);
    }
}

#[test]
fn longer_delays_get_more_frequencies_and_their_fades_are_seen() {
    let count = |scene: &Scene| {
        joint(scene, |_| ()).user(HERE, 1).unwrap().wish().region().unwrap().frequency_count()
    };
    let echoing = hall(24, |spec| {
        with_band(400e6)(spec);
        spec.link.as_mut().unwrap().wall_bounce = true;
        spec.room.as_mut().unwrap().reflectivity.insert(Wall::Y0, 0.2);
    });
    let counts = [&hall(24, with_band(1e6)), &hall(24, with_band(1.6e9)), &echoing].map(count);
    assert!(counts[0] == 3 && counts[0] < counts[1] && counts[1] < counts[2], "{counts:?}");

    let hall = joint(&echoing, |_| ());
    let user = hall.user(HERE, 1).unwrap();
    let configuration = hall.allocate(std::slice::from_ref(&user)).unwrap().configuration;
    let spectrum = user.wish().region().unwrap().spectrum(&configuration, HERE).unwrap();
    for index in (1..spectrum.snr_db.len()).step_by(37) {
        let mut spec = echoing.spec().clone();
        spec.frequency_hz = spectrum.frequency_hz[index];
        let exact = Model::new(&spec).radiate(&configuration.coefficients().to_vec()).snr_db(HERE);
        // Interpolation is good to a few thousandths of the strongest path.
        assert_abs_diff_eq!(spectrum.snr_db[index], exact, epsilon = 0.15);
    }
}

#[test]
fn floors_hold_over_a_ball_and_a_band_together() {
    let scene = hall(20, with_band(2e9));
    let admit = |change: &dyn Fn(&mut Tiers)| {
        let hall = joint(&scene, |policy| {
            policy.tiers.loss_limit_db = vec![f64::INFINITY];
            change(&mut policy.tiers);
        });
        hall.admit(&[], &hall.user_within(HERE, 0.15, 1).unwrap()).unwrap()
    };
    let free = admit(&|_| ()).proposal.users[0];
    let (snr_db, rate_mbps) = (free.covered_snr_db.unwrap(), free.covered_rate_mbps.unwrap());

    let decision =
        admit(&|tiers| (tiers.min_snr_db, tiers.min_rate_mbps) = (vec![snr_db - 1.0], vec![0.9 * rate_mbps]));
    assert!(decision.is_admitted(), "{decision:?}");
    let truth = truth(&scene, &decision.proposal.configuration, &random_points(HERE, 0.15, 200), 8);
    let lowest = truth.iter().map(|one| one.iter().map(|both| both[0]).fold(f64::MAX, f64::min));
    assert!(percentile(0.05, lowest) > snr_db - 1.0);
    let rates =
        truth.iter().map(|one| 2e3 * mean(one.iter().map(|both| (1.0 + 10f64.powf(both[0] / 10.0)).log2())));
    assert!(percentile(0.05, rates) > 0.9 * rate_mbps);

    let refusals = [
        admit(&|tiers| tiers.min_snr_db = vec![snr_db + 6.0]),
        admit(&|tiers| tiers.min_rate_mbps = vec![2.0 * rate_mbps]),
    ];
    for (decision, key) in refusals.iter().zip(["min_snr_db", "min_rate_mbps"]) {
        assert_eq!((decision.refusal, decision.over_limit[0].floor), (Some(Refusal::Floor), Some(key)));
    }
}

#[test]
fn a_far_user_at_a_point_gets_more_of_the_surface_to_reach_its_floor() {
    let (scene, places) = (hall(24, |_| ()), [HERE, [9.0, 2.0, 1.1]]);
    let far_db = joint(&scene, |_| ()).user(places[1], 1).unwrap().wish().optimum_db();
    let hall = joint(&scene, |policy| {
        (policy.tiers.loss_limit_db, policy.tiers.min_snr_db) = (vec![f64::INFINITY], vec![far_db - 2.5])
    });
    let mut network = Network::new(hall).unwrap();
    assert!(
        network.join("near", places[0], 1).unwrap().is_admitted()
            && network.join("far", places[1], 1).unwrap().is_admitted()
    );
    let users = network.members().iter().map(|member| member.user());
    let snrs = true_snrs_db(&Model::new(scene.spec()), &network.allocation().configuration, users);
    assert!(snrs.iter().all(|&snr_db| snr_db > far_db - 2.5), "{snrs:?}");
    assert!(network.to_json().contains(r#""loss_limit_db":[null]"#));
    assert_eq!(
        Network::from_json(scene, &network.to_json()).unwrap().orchestrator().policy(),
        network.orchestrator().policy()
    );
}

#[test]
fn a_move_within_the_ball_changes_nothing_and_the_ball_is_saved() {
    let scene = hall(24, |_| ());
    let mut network = Network::new(joint(&scene, |_| ())).unwrap();
    assert!(network.join_within("a", HERE, 0.2, 4).unwrap().is_admitted());
    assert!(network.join("b", [7.0, 3.0, 1.1], 3).unwrap().is_admitted());
    let before = network.allocation().clone();
    let reply = network.move_to("a", [3.15, 6.0, 1.1]).unwrap();
    assert!(reply.is_admitted() && reply.changed.is_empty());
    let (moved, model) = (network.allocation().users[0], Model::new(scene.spec()));
    assert_eq!(moved.covered_loss_db, before.users[0].covered_loss_db);
    let exact = true_snrs_db(&model, &before.configuration, [network.members()[0].user()]);
    assert_abs_diff_eq!(moved.snr_db, exact[0], epsilon = AGREEMENT_DB);

    let mut restored = Network::from_json(scene, &network.to_json()).unwrap();
    assert_eq!(restored.allocation(), network.allocation());
    // Steps do not add up unnoticed: this one is short, but leaves the ball.
    let replies = [&mut network, &mut restored].map(|network| network.move_to("a", [3.3, 6.0, 1.1]).unwrap());
    assert!(replies[0].is_admitted() && !replies[0].changed.is_empty() && replies[0] == replies[1]);
    assert_eq!(network.members()[0].user().wish().radius(), 0.2);
}

#[test]
fn a_state_of_version_2_opens() {
    let network = Network::from_json(hall(8, |_| ()), include_str!("../data/network-2.json")).unwrap();
    let wish = network.members()[0].user().wish();
    assert_eq!(
        (wish.position(), wish.region().unwrap().center(), wish.radius()),
        (Some([3.1, 6.0, 1.1]), HERE, 0.2)
    );
    assert_eq!(network.allocation().users[0].min_snr_db, Some(-20.0));
}

#[test]
fn entries_with_a_radius_let_a_vote_serve_users_between_them() {
    let mean_loss = |radius: f64| {
        let mut locations = LocationsSpec::points([HERE, [6.0, 4.0, 1.1]]);
        locations.radius = radius;
        let codebook = Codebook::compile(&hall(48, |spec| spec.locations = Some(locations))).unwrap();
        let codebook = Codebook::from_bytes(codebook.to_bytes().unwrap()).unwrap();
        let (fingerprint, optimum_db) = (codebook.fingerprint(), codebook.wish(0).unwrap().optimum_db());
        let vote = orchestrator(codebook, Policy::default(), Method::Influence);
        let loss = |point| vote.allocate(&[vote.user(point, 1).unwrap()]).unwrap().users[0].loss_db;
        (percentile(0.9, random_points(HERE, 0.3, 60).into_iter().map(loss)), fingerprint, optimum_db)
    };
    let (focused, covering) = (mean_loss(0.0), mean_loss(0.3));
    assert!(covering.0 + 12.0 < focused.0 && covering.1 != focused.1, "{covering:?}, {focused:?}");
    assert_eq!(covering.2, focused.2);
}

#[test]
fn a_ball_keeps_a_zone_quiet_and_a_loss_budget() {
    let scene = hall(32, |_| ());
    let covered = |change: &dyn Fn(&mut Policy)| {
        let hall = joint(&scene, change);
        hall.allocate(&[hall.user_within(HERE, 0.15, 1).unwrap()]).unwrap()
    };
    let plain = covered(&|_| ()).users[0].covered_loss_db.unwrap();
    let quiet = covered(&|policy| policy.quiet = Quiet::new([Zone::new([3.4, 5.8, 1.1], 0.02)]));
    assert!(
        quiet.quiet_depth_db[0] > 15.0 && quiet.users[0].covered_loss_db.unwrap() < plain + 1.5,
        "{quiet:?}"
    );
    let saving = covered(&|policy| policy.energy = Energy::by_budget(2.0));
    // The budget is kept on the search's own samples, which differ from the measuring ones by a few tenths.
    assert!(
        saving.configuration.off_fraction() > 0.1 && saving.users[0].covered_loss_db.unwrap() < plain + 2.4,
        "{saving:?}"
    );
}

#[test]
fn bad_regions_and_floors_are_named() {
    let scene = hall(8, |spec| spec.panels[0].pitch = Some(Pitch::Square(0.005)));
    let hall = joint(&scene, |policy| policy.quiet = Quiet::new([Zone::new([3.3, 6.0, 1.1], 0.01)]));
    for radius in [-0.1, f64::NAN, f64::INFINITY, 500.0] {
        assert_blames(hall.user_within(HERE, radius, 1), "radius");
    }
    assert_refused!(hall.user_within(HERE, 0.3, 1), Error::ZoneHoldsUser { .. }, "holds the user");
    let refuses = |key: &str, change: fn(&mut Tiers)| {
        let policy = policy(|policy| change(&mut policy.tiers));
        assert_blames(Orchestrator::new(scene.clone(), policy, Method::Joint, bits(2)), key);
    };
    refuses("tiers.min_rate_mbps", |tiers| tiers.min_rate_mbps = vec![100.0]);
    refuses("tiers.min_snr_db", |tiers| tiers.min_snr_db = vec![f64::INFINITY]);
    refuses("tiers.min_snr_db", |tiers| tiers.min_snr_db = vec![1.0, 2.0]);
    refuses("tiers.coverage", |tiers| tiers.coverage = vec![95.0]);
    refuses("tiers.loss_limit_db", |tiers| tiers.loss_limit_db = vec![f64::NEG_INFINITY]);
}
