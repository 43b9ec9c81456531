use proptest::prelude::*;
use scrooge_em_physics::Bits;
use scrooge_formats::{apply_event, event_lines};
use scrooge_orchestration::{Method, Network, Orchestrator, Policy};

use crate::{seeded, small};

#[test]
fn every_way_to_save_events_gives_the_same_lines() {
    let streams: [Vec<u8>; 4] = [
        "{}\n[ë]".into(),
        "\u{FEFF}{}\r\n  \r\n[ë]\r\n\r\n".into(),
        "{}\r[ë]\r".into(),
        "\u{FEFF}{}\r\n[ë]\r\n".encode_utf16().flat_map(u16::to_le_bytes).collect(),
    ];
    for bytes in streams {
        assert_eq!(event_lines(&bytes[..]).unwrap().map(Result::unwrap).collect::<Vec<_>>(), ["{}", "[ë]"]);
    }
}

proptest! {
    #![proptest_config(seeded())]

    #[test]
    fn an_event_that_gets_an_error_changes_nothing(
        event in "join|move|leave|status",
        values in prop::array::uniform3(r#""a"|"b"|""|null|-1|1|2\.5|1e300|\[1,1,1\]|\[0,1\]|\[1e300,1,1\]"#),
    ) {
        let orchestrator = Orchestrator::new(small(), Policy::default(), Method::Joint, Bits::new(2).unwrap());
        let mut network = Network::new(orchestrator.unwrap()).unwrap();
        network.join("a", [1.0, 1.5, 1.0], 1).unwrap();
        let (before, [name, position, tier]) = (network.to_json(), values);
        let line = format!(r#"{{"event": "{event}", "name": {name}, "position": {position}, "tier": {tier}}}"#);
        if apply_event(&mut network, &line).error().is_some() {
            prop_assert_eq!(network.to_json(), before);
        }
    }
}
