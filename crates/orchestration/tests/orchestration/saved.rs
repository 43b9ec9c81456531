//! Saving and restoring a network.

use approx::assert_abs_diff_eq;
use proptest::prelude::*;
use scrooge_naive::Model;
use scrooge_orchestration::codebook::Codebook;
use scrooge_orchestration::{Energy, Error, Member, Method, Network, Policy};
use serde_json::{Value, json};

use crate::common::*;

const VERSION_1: &str = include_str!("../data/network-1.json");

fn restore(json: &str) -> Result<Network, Error> {
    Network::from_json(small_scene(6), json)
}

#[test]
fn a_restored_network_decides_as_the_first_would_have() {
    let scene = small_scene(16);
    let codebook = Codebook::compile(&scene).unwrap();
    let saving = policy(|policy| policy.energy = Energy::by_budget(1.0));
    for orchestrator in [
        orchestrator(scene.clone(), Policy::default(), Method::Joint),
        orchestrator(codebook.clone(), saving, Method::Joint),
        orchestrator(codebook, Policy::default(), Method::Influence),
    ] {
        let (source, mut random) = (orchestrator.source().clone(), generator(2));
        let mut first = Network::new(orchestrator).unwrap();
        for _ in 0..40 {
            let mut restored = Network::from_json(source.clone(), &first.to_json()).unwrap();
            assert_eq!(restored.allocation(), first.allocation());
            let event = Event::random(&mut random, &first);
            assert_eq!(event.send(&mut restored).ok(), event.send(&mut first).ok());
            assert_eq!(restored.to_json(), first.to_json());
        }
    }
}

#[test]
fn a_state_of_version_1_still_opens() {
    let mut network = restore(&format!("\u{feff}{VERSION_1}")).unwrap();
    assert_eq!(names(&network), ["a", "<b> \"ü\"\n"]);
    assert_eq!(network.orchestrator().policy().energy, Energy::by_fraction(0.25));
    let (allocation, users) = (network.allocation(), network.members().iter().map(Member::user));
    assert_eq!(allocation.configuration.off_fraction(), 0.25);
    assert_eq!(users.clone().map(|user| user.tier().number()).collect::<Vec<_>>(), [1, 4]);
    let snrs = true_snrs_db(&Model::new(&small_spec(6)), &allocation.configuration, users);
    for (service, snr) in allocation.users.iter().zip(snrs) {
        assert_abs_diff_eq!(service.snr_db, snr, epsilon = AGREEMENT_DB);
    }
    assert!(network.join("c", [0.5, 0.2, 0.7], 5).unwrap().is_admitted());
}

#[test]
fn a_bad_state_is_refused_with_its_cause() {
    let states = |digits: &str| json!(digits.repeat(84));
    for (pointer, value, cause) in [
        ("/format", json!("scrooge-study"), "scrooge-study"),
        ("/format_version", json!(3), "upgrade"),
        ("/fingerprint", json!(1), "another scene"),
        ("/method", json!("best"), "best"),
        ("/bits", json!(9), "from 1 to 8"),
        ("/settings/vote/low", json!(0.9), "vote.low"),
        ("/members/1/name", json!("a"), "twice"),
        ("/members/1/weight", json!(-1.0), "weight"),
        ("/members/1/tier", json!(6), "no tier 6"),
        ("/members/1/place", json!({ "position": [5, 5, 5] }), "outside"),
        ("/quiet_depth_db", json!([30.0]), "quiet zones"),
        ("/configuration", json!("0001"), "84 elements"),
        ("/configuration", states("é"), "84 elements"),
        ("/configuration", states("04"), "\"04\""),
        ("/configuration", states("+1"), "\"+1\""),
        ("/configuration", states("--"), "limits"),
    ] {
        let mut state: Value = serde_json::from_str(VERSION_1).unwrap();
        *state.pointer_mut(pointer).unwrap() = value;
        assert_refused!(restore(&state.to_string()), Error::BadState { .. }, cause);
    }
    for text in ["", "[]", "{}", &VERSION_1[..VERSION_1.len() / 2]] {
        assert_refused!(restore(text), Error::BadState { .. }, "cannot be restored");
    }
    assert_refused!(Network::from_json(small_scene(7), VERSION_1), Error::BadState { .. }, "another scene");
}

proptest! {
    #![proptest_config(seeded(500))]

    #[test]
    fn a_damaged_state_is_refused_or_keeps_its_promise(at: prop::sample::Index, patch in "[-0-9ae.,\"]{0,2}") {
        let mut bytes = VERSION_1.as_bytes().to_vec();
        let at = at.index(bytes.len());
        bytes.splice(at..=at, patch.bytes());
        if let Ok(mut network) = restore(&String::from_utf8_lossy(&bytes)) {
            network.join("c", [0.5, 0.2, 0.7], 1).unwrap();
            prop_assert!(network.allocation().users.iter().all(|service| service.is_within_limit()));
        }
    }
}
