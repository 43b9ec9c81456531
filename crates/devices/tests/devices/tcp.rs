use std::io::{Read, Write};
use std::net::TcpListener;
use std::sync::mpsc::{self, Receiver};

use scrooge_devices::formats::em_physics::Scene;
use scrooge_devices::formats::orchestration::{Method, Network, Orchestrator, Policy};

use crate::Manner::{self, *};
use crate::{device, top_left};

/// The server, which takes one client at a time. Gives its address, and each message that it latches. A silent one
/// latches too: only its answer is lost.
fn server(script: &'static [Manner]) -> (String, Receiver<String>) {
    let (listener, (latch, latched)) = (TcpListener::bind("127.0.0.1:0").unwrap(), mpsc::channel());
    let address = format!("openris:{}", listener.local_addr().unwrap());
    std::thread::spawn(move || {
        let (mut script, mut message) = (script.iter(), [0; 2048]);
        for mut client in listener.incoming().flatten() {
            while client.read(&mut message).is_ok_and(|length| length == 1025) {
                let manner = *script.next().unwrap_or(&Good);
                if matches!(manner, Good | Silent) {
                    let _ = latch.send(String::from_utf8_lossy(&message[..1025]).into_owned());
                }
                let _ = client.write_all(match manner {
                    Good => b"a",
                    Silent => b"",
                    Garbage => b"a teapot",
                    Wrong => b"b",
                    Unplugged => break,
                });
            }
        }
    });
    (address, latched)
}

#[test]
fn each_panel_goes_to_its_tile_in_one_piece_after_passing_faults() {
    let two = Scene::lab().edited(|spec| {
        spec.panels.push(spec.panels[0].clone());
        spec.panels[1].center = Some([0.0, 0.5, 1.0]);
    });
    let (address, latched) = server(&[Unplugged, Wrong, Good]);
    device(&address, two.unwrap(), &[]).set(top_left(512).view()).unwrap();
    let (column, messages) = (["0"; 32].join(" "), latched.try_iter().collect::<Vec<_>>());
    // The first column runs from its last row to its first.
    let first = format!("01{}1 1;{}", "0 ".repeat(30), [&*column; 15].join(";"));
    assert_eq!(messages, [first, format!("02{}", [&*column; 16].join(";"))]);
}

#[test]
fn lasting_faults_end_after_three_attempts_with_their_cause() {
    let cases: [(&[Manner], &str); 4] = [
        (&[Silent; 3], "silent"),
        (&[Garbage; 3], "`a teapot`"),
        (&[Wrong; 3], "too few bits"),
        (&[Unplugged; 3], "closed"),
    ];
    for (script, words) in cases {
        let (address, _latched) = server(script);
        let mut panel = device(&address, Scene::lab(), script);
        let error = panel.set(top_left(256).view()).unwrap_err().to_string();
        assert!(error.contains("in 3 attempts") && error.contains(words), "{error}");
        panel.set(top_left(256).view()).unwrap();
    }
}

#[test]
fn an_event_that_is_not_acknowledged_is_undone_on_the_panel_too() {
    const SCRIPT: &[Manner] = &[Good, Silent, Silent, Silent];
    let (address, latched) = server(SCRIPT);
    let mut panel = device(&address, Scene::lab(), SCRIPT);
    let mut network =
        Network::new(Orchestrator::new(Scene::lab(), Policy::default(), Method::Joint, None).unwrap())
            .unwrap();
    network.join("a", [2.0, 0.5, 1.0], 3).unwrap();
    (0..2).for_each(|_| panel.follow(&network).unwrap());
    let before = network.clone();
    assert!(network.join("b", [2.0, -1.0, 1.0], 3).unwrap().is_admitted() && !panel.shows(&network));
    assert!(panel.follow_or_undo(&mut network, before.clone()).is_err());
    assert!(network.to_json() == before.to_json() && panel.shows(&network));
    let messages: Vec<_> = latched.try_iter().collect();
    assert!(messages.len() == 5 && messages[0] != messages[1] && messages[0] == messages[4]);
}
