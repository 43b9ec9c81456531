//! When to share one configuration, and when to switch it for every user.

use anyhow::Result;
use scrooge_codebook::Codebook;
use scrooge_em_physics::Scene;
use scrooge_eval::Study;
use scrooge_figures::draw::number;
use scrooge_figures::report::{count_text, estimate_text};
use scrooge_orchestration::{Method, Objective, Policy};

use super::{Part, row, two_bits};
use crate::progress::each;
use crate::reproduce::Options;

const USERS: usize = 4;
/// The transmitter's antennas, and how many dB are added to its power.
const CASES: [(usize, f64); 4] = [(1, 0.0), (4, 0.0), (4, -30.0), (4, 30.0)];

pub fn against_sharing(options: &Options) -> Result<Part> {
    let realisations = options.scaled(40, 2);
    let results = each("Time slots", CASES, |(antennas, added_db)| {
        let scene = Scene::lab().edited(|spec| {
            (spec.transmitter.cols, spec.transmitter.pitch) =
                (antennas, Some(scrooge_em_physics::Pitch::Square(0.25)));
            spec.link.iter_mut().for_each(|link| link.transmit_dbm += added_db);
            spec.elements.states = None;
        })?;
        let (mut policy, mut settings) = (Policy::default(), options.settings(realisations));
        (policy.joint.objective, policy.joint.payment_exponent) = (Objective::WorstRate, 0.0);
        (settings.loads, settings.bits, settings.methods, settings.replacement) =
            (vec![USERS], vec![two_bits()], vec![Method::Joint], false);
        let outcome = Study::new(Codebook::compile(&scene)?, policy, settings)?.run()?;
        // One configuration for all, in which the users take turns.
        let turns =
            Study::new(Codebook::compile(&scene)?, Policy::default(), outcome.design().settings.clone())?
                .run()?;
        let in_turn = turns
            .users()
            .filter_map(|user| user.snr_db)
            .map(|snr_db| (1.0 + 10f64.powf(snr_db / 10.0)).log2());
        Ok((antennas, added_db, xtask::statistics::mean(in_turn), outcome.summary().rates))
    })?;
    let rows = results.iter().map(|(antennas, added_db, in_turn, rates)| {
        let of = |name: &str| {
            estimate_text(rates.iter().find(|one| one.method == name).map(|one| one.sum_rate), 1.0, 1)
        };
        row(
            &[&antennas.to_string(), &format!("{added_db} dBm")],
            [of("time slots"), number(*in_turn, Some(1)), of("joint")],
        )
    });
    let finding = "A panel that can switch for every time slot gives each user its whole gain in turn, which no shared \
        configuration does. Sharing is for panels that switch more slowly than users take turns, and for a transmitter \
        with the antennas and the power to serve several users at once.";
    let method = format!(
        "The sum of {USERS} users' rates in bit/s/Hz, for the lab's panel with ideal states of 2 bits, over {}. The antennas stand \
         25 cm apart, so that the panel can tell them apart. Users who are served at once all get the same rate.",
        count_text(realisations, "realisation")
    );
    let header = [
        "Antennas",
        "Power",
        "A configuration for each slot",
        "One configuration, in turns",
        "One configuration, at once",
    ];
    Ok(Part::new("Sharing against time slots", finding.into(), method).table(&header, rows.collect()))
}
