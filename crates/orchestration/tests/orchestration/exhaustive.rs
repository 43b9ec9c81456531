//! Joint allocation against the true optimum.

#[path = "../../examples/exhaustive/search.rs"]
mod search;

use crate::common::mean;

#[test]
fn joint_allocation_is_near_the_best_of_all_configurations() {
    for panel in search::PANELS {
        for coupling in [0.0, 0.15] {
            let gaps: Vec<_> = (0..12).map(|seed| search::gap(panel, coupling, seed).unwrap()).collect();
            let joint: Vec<_> = gaps.iter().map(|gap| gap.joint_db).collect();
            // The example `exhaustive` measures these over many more cases.
            assert!(joint.iter().all(|gap| (0.0..0.1).contains(gap)), "{panel:?}, {coupling}: {joint:?}");
            assert!(mean(joint.iter().copied()) < 0.01, "{panel:?}, {coupling}: {joint:?}");
            assert!(mean(gaps.iter().map(|gap| gap.vote_db)) > 0.1, "the cases must not be trivial");
        }
    }
}
