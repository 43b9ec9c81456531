//! What balls and bands cost and gain, in the hall.

use anyhow::Result;
use scrooge_em_physics::{BandSpec, Point, Scene, to_points};
use scrooge_figures::Figure;
use scrooge_figures::draw::number;
use scrooge_figures::report::Exhibit;
use scrooge_orchestration::{Allocation, Method, Orchestrator, Policy, User};

use super::{Part, row, two_bits};
use crate::progress::each;
use crate::reproduce::Options;

/// Entries of the hall's locations. Each is served alone, and each four together.
const GROUPS: [[usize; 4]; 2] = [[2, 9, 16, 23], [5, 12, 28, 36]];

fn orchestrator(scene: Scene) -> Result<Orchestrator> {
    Ok(Orchestrator::new(scene, Policy::default(), Method::Joint, two_bits())?)
}

/// The users' mean losses in dB: the ball's median, its covered loss, and that at the centre.
fn losses(users: &[User], served: &Allocation) -> Result<[f64; 3]> {
    let mut sums = [0.0; 3];
    for (user, service) in users.iter().zip(&served.users) {
        let median =
            user.wish().region().map(|region| region.coverage(&served.configuration, 0.5)).transpose()?;
        let own = [median.map(|half| half.loss_db), service.covered_loss_db, None]
            .map(|loss| loss.unwrap_or(service.loss_db));
        sums = [0, 1, 2].map(|kind| sums[kind] + own[kind] / users.len() as f64);
    }
    Ok(sums)
}

pub fn balls(options: &Options) -> Result<Part> {
    let (hall, locations) = (orchestrator(Scene::hall())?, to_points(Scene::hall().locations())?);
    let cases = [(1, 0.1), (4, 0.1), (1, 0.25), (4, 0.25), (1, 0.5)];
    let results = each("Balls", cases.into_iter().take(options.scaled(cases.len(), 1)), |(size, radius)| {
        let groups: Vec<_> = GROUPS.as_flattened().chunks(size).take(options.scaled(8, 1)).collect();
        let mut means = [[0.0; 3]; 2];
        for group in &groups {
            let users = |radius| {
                group
                    .iter()
                    .map(|&entry| hall.user_within(locations[entry], radius, 1))
                    .collect::<Result<Vec<_>, _>>()
            };
            let (points, balls) = (users(0.0)?, users(radius)?);
            let aimed = hall.assess(&balls, &hall.allocate(&points)?.configuration)?;
            for (mean, served) in means.iter_mut().zip([aimed, hall.allocate(&balls)?]) {
                let own = losses(&balls, &served)?;
                *mean = [0, 1, 2].map(|kind| mean[kind] + own[kind] / groups.len() as f64);
            }
        }
        Ok((size, radius, means))
    })?;
    let text = |loss_db: f64| number(loss_db, Some(1));
    let (_, radius, [aimed, spread]) = results[results.len() / 2];
    let finding = format!(
        "A lone user who may be anywhere within {} cm loses up to {} dB over 95% of that ball if the beam is aimed at its \
         centre, and {} dB if the beam is shaped for it. That costs {} dB at the centre.",
        radius * 100.0,
        text(aimed[1]),
        text(spread[1]),
        text(spread[2] - aimed[2]),
    );
    let method = "Means over users of one tier at eight of the hall's locations, alone or in two groups of four, at 2 bits. Losses \
                  are in dB, on points that the search never saw.";
    let rows = results.iter().map(|(size, radius, means)| {
        row(
            &[&size.to_string(), &format!("{} cm", radius * 100.0)],
            means.as_flattened().iter().copied().map(text),
        )
    });
    let header =
        ["Users", "Radius", "Aimed: median", "95%", "centre", "For the ball: median", "95%", "centre"];
    Ok(Part::new("Users whose positions are roughly known", finding, method.into())
        .table(&header, rows.collect()))
}

pub fn band() -> Result<Part> {
    const USERS: [(&str, Point); 2] = [("(1, 6.5, 1.1)", [1.0, 6.5, 1.1]), ("(2, 6, 1.1)", [2.0, 6.0, 1.1])];
    let narrow = orchestrator(Scene::hall())?;
    let wide = orchestrator(Scene::hall().edited(|spec| spec.band = Some(BandSpec::new(800e6)))?)?;
    let (mut rows, mut spectra, mut worst) = (Vec::new(), Vec::new(), Vec::new());
    for (place, position) in USERS {
        let user = [wide.user(position, 1)?];
        let for_carrier =
            wide.assess(&user, &narrow.allocate(&[narrow.user(position, 1)?])?.configuration)?;
        for (aim, served) in [("the carrier", for_carrier), ("the band", wide.allocate(&user)?)] {
            let got = served.users[0];
            let figures = [got.covered_loss_db, Some(got.loss_db), got.rate_mbps]
                .map(|value| number(value.unwrap_or(f64::NAN), Some(1)));
            worst.push(figures[0].clone());
            rows.push(row(&[place, aim], figures));
            spectra.push((format!("{place}, for {aim}"), user[0].wish().spectrum(&served.configuration)?));
        }
    }
    let finding = format!(
        "Over 800 MHz, shaping the beam for the band cuts two users' worst losses from {} and {} dB to {} and {}.",
        worst[0], worst[2], worst[1], worst[3]
    );
    let method = "Each user is alone in the hall, at 2 bits, and sees the panel at a slant, so that its paths differ in length.";
    let figure = Figure::spectra(spectra.iter().map(|(name, spectrum)| (name.as_str(), spectrum)));
    Ok(Part::new("A wide band", finding, method.into())
        .table(
            &["User", "Optimised for", "Worst loss (dB)", "Loss at the carrier (dB)", "Rate (Mbit/s)"],
            rows,
        )
        .exhibit(Exhibit::new(
            "band",
            figure,
            "A beam for the carrier squints away from its user toward the band's edges.",
        )))
}
