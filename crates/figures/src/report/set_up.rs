//! The scene of a study, and a map of one configuration that users share in it.

use scrooge_eval::{Design, Example};

use super::{Exhibit, bits_text, count_text};
use crate::draw::number;
use crate::{Error, Figure, Marks};

pub(super) fn exhibits(design: &Design, example: &Example) -> Result<Vec<Exhibit>, Error> {
    let caption = format!(
        "{} with {} in all, the transmitter, and the {} from which users are drawn.",
        count_text(example.scene.panels().len(), "panel"),
        count_text(design.elements, "element"),
        count_text(design.entries, "location"),
    );
    Ok(vec![
        Exhibit::new("set-up", Figure::set_up(&example.scene, &design.locations), caption),
        shared_map(example)?,
    ])
}

fn shared_map(Example { scene, users, method, bits, plane, snr_db }: &Example) -> Result<Exhibit, Error> {
    let marks = users
        .iter()
        .fold(Marks::default(), |marks, &(tier, position)| marks.user(format!("Tier {tier}"), position));
    let caption = format!(
        "One configuration, by the method {method} at {}, for {} that the study drew, at a height of {} m.",
        bits_text(*bits),
        count_text(users.len(), "user"),
        number(plane.offset(), Some(2)),
    );
    Ok(Exhibit::new("snr-map", Figure::snr_map(scene, plane, snr_db, &marks)?, caption))
}
