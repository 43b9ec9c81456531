//! Algorithm 2.

use ndarray::{Array2, array};
use proptest::prelude::*;
use rand::RngExt;
use scrooge_orchestration::{Allocator, Energy, Joint, Request, Vote};

use crate::common::*;

#[test]
fn an_element_stays_on_from_the_threshold_up_for_any_one_user() {
    let influence = array![[0.25, 0.2499, 0.0, 0.2, 1.0], [0.0, 0.2499, 0.25, 0.2, 0.0]];
    let on = Energy::by_influence().stays_on(&influence).unwrap();
    assert_eq!(on, array![true, false, true, false, true]);
}

proptest! {
    #![proptest_config(seeded(200))]

    #[test]
    fn any_threshold_agrees_with_the_largest_influence(
        twentieths in 0..=20u8, users in 1..6usize, elements in 1..100usize, seed: u64,
    ) {
        // In steps, so that many values are exactly on the edge.
        let mut random = generator(seed);
        let steps = Array2::from_shape_simple_fn((users, elements), || random.random_range(0..=20u8));
        let mut energy = Energy::by_influence();
        energy.threshold = f64::from(twentieths) / 20.0;
        let on = energy.stays_on(&steps.mapv(|step| f64::from(step) / 20.0)).unwrap();
        let expected = steps.columns().into_iter().map(|column| column.iter().any(|&step| step >= twentieths));
        prop_assert_eq!(on.to_vec(), expected.collect::<Vec<_>>());
    }
}

#[test]
fn allocators_switch_off_just_those_elements_and_a_vote_leaves_the_rest() {
    let scene = small_scene(20);
    let users = [user(&scene, [0.1, 0.5, 0.5], 1), user(&scene, [0.1, 0.4, 0.6], 4)];
    let all_on = Request::new(scene.surface(), &users, bits(2)).unwrap();
    let saving = all_on.clone().with_energy(Energy::by_influence()).unwrap();
    let matters = |n: usize| users.iter().any(|user| user.wish().entry().influence()[n] >= 0.25);

    let voted = Vote::default().allocate(&saving).unwrap();
    assert!((0.1..0.9).contains(&voted.off_fraction()), "{voted:?}");
    let before = Vote::default().allocate(&all_on).unwrap();
    assert!(voted.iter().eq(before.iter().enumerate().map(|(n, state)| state.filter(|_| matters(n)))));
    assert_eq!(Joint::default().allocate(&saving).unwrap().on(), voted.on());
}
