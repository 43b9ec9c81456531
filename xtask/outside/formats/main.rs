//! Goes from a scene file and a spreadsheet of users to the bytes that a panel takes.

use std::fs;

use scrooge_formats::codebook::Place;
use scrooge_formats::orchestration::{Method, Orchestrator};
use scrooge_formats::{
    Error, ListedUser, SourceFile, WireFormat, read_config, read_users, template, write_config,
};

fn crosses_threads<T: std::fmt::Debug + Send + Sync + 'static>() {}

fn main() -> Result<(), Box<dyn std::error::Error>> {
    crosses_threads::<(SourceFile, ListedUser, Error)>();
    let folder = std::env::temp_dir().join(format!("scrooge-outside-formats-{}", std::process::id()));
    fs::create_dir(&folder)?;
    let [scene, users, config] = ["lab.toml", "users.csv", "config.csv"].map(|name| folder.join(name));
    fs::write(&scene, template("lab").expect("there is a lab"))?;
    fs::write(&users, "Name;X [mm];Y [mm];Z (m);Tier\r\nAda;2000;500;1,25;2\r\n")?;

    let file = SourceFile::open(&scene)?;
    let (source, surface) = (file.source(), file.source().surface());
    let listed = read_users(&users, source)?;
    assert_eq!((listed[0].place, listed[0].tier), (Place::Position([2.0, 0.5, 1.25]), 2));

    let policy = file.settings().policy.clone();
    let orchestrator = Orchestrator::new(source.clone(), policy, Method::Influence, None)?;
    let configuration = orchestrator.allocate(&ListedUser::to_users(&listed, &orchestrator)?)?.configuration;
    write_config(&config, &configuration, surface)?;
    let message =
        WireFormat::open_source_ris().encode(source, read_config(&config, surface, None)?.view(), None)?;

    let digits = str::from_utf8(&message.bytes)?.trim_start_matches("!0x").trim_end();
    let nibbles = digits.chars().map(|digit| digit.to_digit(16).expect("a hex digit") as u8);
    let bits: Vec<_> = nibbles.flat_map(|nibble| [3, 2, 1, 0].map(|place| nibble >> place & 1)).collect();
    assert!(bits.contains(&0) && bits.contains(&1));
    assert_eq!(bits, configuration.indices().to_vec());
    Ok(fs::remove_dir_all(folder)?)
}
