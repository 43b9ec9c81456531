use std::collections::HashMap;
use std::path::Path;

use scrooge_codebook::{Place, Source};
use scrooge_em_physics::{MAX_POINTS, Point};
use scrooge_kernels::parallel;
use scrooge_orchestration::{Orchestrator, User};

use crate::error::{Error, Origin, Result, quoted};
use crate::input::Input;
use crate::loaded::Loaded;
use crate::places::{AZIMUTH, Coordinates, DISTANCE, ELEVATION, NO_HEIGHT, PANEL, PlaceOptions, X, Y, Z};
use crate::saved::Saved;
use crate::table::{Column, Table, TableFile, parse_tier};

/// The most users times elements. Each pair takes 16 bytes while the surface is shared.
const MAX_USER_ELEMENTS: usize = 1 << 29;

const NAME: Column = Column::text(&["name", "user", "ue", "label", "id"]).optional();
const TIER: Column = Column::number(&["tier"]);
const ENTRY: Column = Column::number(&["entry"]);
const RADIUS: Column = Column::length(&["radius"]).optional();

// The forms of each kind of table, from the most complete. The name is first, and the place follows it.
const AT_POSITIONS: &[&[Column]] = &[
    &[NAME, X, Y, Z, TIER],
    &[NAME, X, Y, Z, TIER.optional()],
    &[NAME, X, Y, Z.optional(), TIER.optional()],
];
const AT_ANGLES: &[&[Column]] = &[&[NAME, AZIMUTH, ELEVATION, DISTANCE, PANEL, TIER.optional(), RADIUS]];
const AT_ENTRIES: &[&[Column]] = &[&[NAME, ENTRY, TIER], &[NAME, ENTRY, TIER.optional()]];

// The same under a header, which alone can tell a radius from a tier.
const HEADED_POSITIONS: &[&[Column]] = &[
    &[NAME, X, Y, Z, TIER, RADIUS],
    &[NAME, X, Y, Z, TIER.optional(), RADIUS],
    &[NAME, X, Y, Z.optional(), TIER.optional(), RADIUS],
];
const HEADED_ENTRIES: &[&[Column]] = &[&[NAME, ENTRY, TIER, RADIUS], &[NAME, ENTRY, TIER.optional(), RADIUS]];

/// A user as a file gives it.
#[derive(Debug, Clone, PartialEq)]
#[non_exhaustive]
pub struct ListedUser {
    /// `user1`, `user2` and so on where the file gives none.
    pub name: String,
    /// Where it stands.
    pub place: Place,
    /// Its tier, which is not yet known to exist; 1 if the table has no tiers.
    pub tier: usize,
    /// The radius in metres of the ball that it may be anywhere in; 0 for a point.
    pub radius: f64,
    /// Where it was given.
    pub origin: Origin,
}

impl ListedUser {
    /// Its position in metres, which for an entry is that entry's location in `source`, if it has one.
    ///
    /// # Errors
    /// If there is no such entry, or no receiver can stand at the position. The error names the row.
    pub fn position(&self, source: &Source) -> Result<Option<Point>> {
        let position = match self.place {
            Place::Position(position) => Some(position),
            place => source.wish(place).map_err(|error| self.origin.error(error))?.position(),
        };
        let mut placed = source.scene().into_iter().zip(position);
        placed
            .try_for_each(|(scene, position)| scene.check_position(position))
            .map_err(|error| self.origin.error(error))?;
        Ok(position)
    }

    /// Makes each row's user, on all threads.
    ///
    /// # Errors
    /// If a user cannot stand at its place, or its tier does not exist: the error names the first row at fault. Or if
    /// there is not the memory for so many users.
    pub fn to_users(rows: &[Self], orchestrator: &Orchestrator) -> Result<Vec<User>> {
        orchestrator.source().check_memory_for(rows.len())?;
        let user = |row: &Self| {
            orchestrator.user_within(row.place, row.radius, row.tier).map_err(|cause| match cause {
                _ if cause.is_interrupted() => Error::interrupted(),
                _ => row.origin.error(format!("user {}: {cause}", quoted(&row.name))),
            })
        };
        parallel::map(usize::MAX, rows, user).into_iter().collect()
    }
}

/// Reads a table with the columns `name,x,y,z,tier`, the name and the tier being optional. In place of `x,y,z` may
/// stand `azimuth,elevation,distance` from a panel or, for a codebook, `entry`, counted from 0. Under a header,
/// a column `radius` gives each user its ball. A header alone gives
/// no users.
///
/// # Errors
/// If the file cannot be read, is wrong or ambiguous, or gives a name twice.
pub fn read_users(path: impl AsRef<Path>, source: &Source) -> Result<Vec<ListedUser>> {
    Ok(read_users_with(path, source, &PlaceOptions::default())?.value)
}

/// [`read_users`], also for the columns `x,y` with a height, and with what is doubtful about the file.
///
/// # Errors
/// As [`read_users`].
pub fn read_users_with(
    path: impl AsRef<Path>,
    source: &Source,
    options: &PlaceOptions,
) -> Result<Loaded<Vec<ListedUser>>> {
    let saved = Saved::open(Input::open(path.as_ref())?)?;
    let all = [AT_POSITIONS[0], &[AZIMUTH, ELEVATION, DISTANCE, PANEL, ENTRY, RADIUS]].concat();
    let file = TableFile::from_saved(saved, &all, |file| open(file, source, options).map(drop))?;
    let (mut table, coordinates) = open(&file, source, options)?;
    let elements = source.surface().element_count();
    let most = MAX_POINTS.min(MAX_USER_ELEMENTS / elements.max(1));
    table.limit(most, &format!("users for {elements} elements"))?;
    let (mut users, mut lines, tiers) = (Vec::new(), HashMap::new(), table.index_of(&TIER));
    let radii = table.index_of(&RADIUS);
    while table.advance()? {
        let place = match coordinates {
            Some(coordinates) => Place::Position(coordinates.read(&mut table, 1, source.scene(), options)?),
            None => Place::Entry(table.index(1)?),
        };
        let tier =
            tiers.map_or(Ok(1), |tiers| table.parsed(tiers, "a tier such as 1, T1 or Tier 1", parse_tier))?;
        let radius =
            radii.map(|radii| table.optional_number(radii)).transpose()?.flatten().unwrap_or(options.radius);
        let name = match table.text(0) {
            "" => format!("user{}", users.len() + 1),
            name => match lines.insert(name.to_owned(), table.line()) {
                None => name.to_owned(),
                Some(first) => {
                    let name = quoted(name);
                    return Err(table
                        .error(format!("the name {name} is on line {first} too; give each user its own")));
                }
            },
        };
        users.push(ListedUser { name, place, tier, radius, origin: table.origin() });
    }
    let mut warnings = table.warnings().to_vec();
    if let Some(heading) = table.headings().iter().find(|heading| tiers.is_none() && may_mean_tier(heading)) {
        let (origin, heading) = (table.header_origin(), quoted(heading));
        warnings.push(format!(
            "{origin}: all users are in tier 1; if the column {heading} has their tiers, call it `tier`"
        ));
    }
    Ok(Loaded { value: users, warnings })
}

fn may_mean_tier(heading: &str) -> bool {
    ["tier", "prio", "class", "level", "qos"].iter().any(|word| heading.contains(word))
        || strsim::damerau_levenshtein(heading, "tier") == 1
}

/// The table, and how it gives positions; `None` for entries.
fn open<'t>(
    file: &'t TableFile,
    source: &Source,
    options: &PlaceOptions,
) -> Result<(Table<'t>, Option<Coordinates>)> {
    let has_geometry = source.scene().is_some();
    let has_z = |table: &Table<'_>| table.has(3) || options.height.is_some();
    let table = match (file.with_header(HEADED_POSITIONS)?, file.with_header(HEADED_ENTRIES)?) {
        (Some(positions), Some(_)) if has_geometry && has_z(&positions) => positions,
        (_, Some(entries)) => return Ok((entries, None)),
        (Some(positions), None) => positions,
        (None, None) => match file.with_header(AT_ANGLES)? {
            Some(angles) => return Ok((angles, Some(Coordinates::FromPanel))),
            None if has_geometry => first_that_fits(file, AT_POSITIONS)?,
            None => return Ok((first_that_fits(file, AT_ENTRIES)?, None)),
        },
    };
    if !has_z(&table) {
        return Err(table.header_origin().error(NO_HEIGHT));
    }
    if !table.has(3) || table.has_header() || table.has(4) || options.height.is_none() {
        return Ok((table, Some(Coordinates::Cartesian)));
    }
    Err(file
        .origin()
        .error("with a `height`, three columns may be x,y,z or x,y,tier; give the table a header"))
}

fn first_that_fits<'t>(file: &'t TableFile, forms: &[&'static [Column]]) -> Result<Table<'t>> {
    file.table(forms[0])
        .or_else(|error| forms[1..].iter().find_map(|form| file.table(form).ok()).ok_or(error))
}
