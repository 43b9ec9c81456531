//! The files from which the command line gives the page's numbers.

use std::fs;

use scrooge_figures::{Figure, Marks};
use scrooge_formats::{CsvWriter, write_config};

use crate::design::Design;
use crate::map::{Map, Quantity};
use crate::workbench::{Solved, Workbench};
use crate::{Error, Result};

/// With its quiet zones and fraction off. A scene file has no key for the method or the bits, so a comment has those.
pub(crate) fn scene(bench: &Workbench, design: &Design, solved: &Solved) -> Result<Vec<u8>> {
    let mut settings = bench.file.settings().clone();
    settings.policy = design.sharing.over(&settings.policy);
    let toml = bench.file.scene_toml(solved.radiation.scene().spec(), &settings)?;
    let (bits, method) = (design.sharing.bits, design.sharing.method);
    Ok(format!("# scrooge allocate scene.toml --users users.csv --bits {bits} --method {method}\n{toml}")
        .into())
}

pub(crate) fn users(design: &Design) -> Result<Vec<u8>> {
    let mut bytes = Vec::new();
    let written =
        CsvWriter::new(&mut bytes, ["name", "x", "y", "z", "tier", "radius"]).and_then(|mut table| {
            design.users.iter().try_for_each(|user| {
                let [x, y, z] = user.position.map(Into::into);
                table.row([user.name.as_str().into(), x, y, z, user.tier.into(), user.radius.into()])
            })
        });
    written.map_err(Error::system("write the users"))?;
    Ok(bytes)
}

/// The bytes of `scrooge allocate -o config.npy`, whose writer takes only a path.
pub(crate) fn configuration(solved: &Solved) -> Result<Vec<u8>> {
    let failed = Error::system("make the configuration's file");
    let folder = tempfile::tempdir().map_err(&failed)?;
    let path = folder.path().join("config.npy");
    write_config(&path, &solved.configuration, solved.radiation.scene().surface())?;
    fs::read(path).map_err(failed)
}

/// The map as `scrooge map` draws it.
pub(crate) fn picture(design: &Design, solved: &Solved, quantity: Quantity, map: &Map) -> Result<Vec<u8>> {
    let marks =
        design.users.iter().fold(Marks::default(), |marks, user| marks.user(&user.name, user.position));
    let marks =
        design.sharing.zones.iter().fold(marks, |marks, zone| marks.quiet_zone(zone.position, zone.radius));
    let (scene, Map { plane, levels }) = (solved.radiation.scene(), map);
    let figure = match quantity {
        Quantity::Snr => Figure::snr_map(scene, plane, levels, &marks)?,
        Quantity::LocalMean => {
            Figure::snr_map(scene, plane, levels, &marks)?.with_subtitle("The local mean, without fading.")
        }
        Quantity::Gain => Figure::gain_map(scene, plane, levels, &marks)?
            .with_subtitle("The local mean, without fading. Gains in deep shadow are upper estimates."),
    };
    Ok(figure.to_png())
}
