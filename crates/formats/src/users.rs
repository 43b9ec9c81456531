use std::collections::HashMap;
use std::path::Path;

use scrooge_codebook::{Place, Source};
use scrooge_em_physics::MAX_POINTS;
use scrooge_kernels::parallel;
use scrooge_orchestration::{Orchestrator, User};

use crate::error::{Error, Origin, Result, quoted};
use crate::input::Input;
use crate::table::{Column, Kind, MOST_BYTES, Table, X, Y, Z, parse_tier};

/// The most users times elements. Each pair takes 16 bytes while the surface is shared.
const MAX_USER_ELEMENTS: usize = 1 << 29;

const NAME: Column = Column { names: &["name", "user", "ue", "label", "id"], kind: Kind::Label };
const TIER: Column = Column { names: &["tier"], kind: Kind::Number };
const ENTRY: Column = Column { names: &["entry"], kind: Kind::Number };
const AT_POSITIONS: &[Column] = &[NAME, X, Y, Z, TIER];
const AT_ENTRIES: &[Column] = &[NAME, ENTRY, TIER];

/// A user as a file gives it.
#[derive(Debug, Clone, PartialEq)]
#[non_exhaustive]
pub struct ListedUser {
    /// `user1`, `user2` and so on where the file gives none.
    pub name: String,
    /// Where it stands.
    pub place: Place,
    /// Its tier, which is not yet known to exist.
    pub tier: usize,
    /// Where it was given.
    pub origin: Origin,
}

impl ListedUser {
    /// Makes each row's user, on all threads. An error names the first row at fault.
    pub fn to_users(rows: &[Self], orchestrator: &Orchestrator) -> Result<Vec<User>> {
        let user = |row: &Self| {
            orchestrator.user(row.place, row.tier).map_err(|cause| match cause {
                _ if cause.is_interrupted() => Error::interrupted(),
                _ => row.origin.error(format!("user {}: {cause}", quoted(&row.name))),
            })
        };
        parallel::map(usize::MAX, rows, user).into_iter().collect()
    }
}

/// Reads a table with the columns `name,x,y,z,tier`, the name being optional. For a codebook, a column `entry`,
/// counted from 0, may stand in place of `x,y,z`. A header alone gives no users. No name may be given twice.
pub fn read_users(path: impl AsRef<Path>, source: &Source) -> Result<Vec<ListedUser>> {
    let input = Input::open(path.as_ref())?;
    let (origin, text) = (input.origin.clone(), input.text(MOST_BYTES)?);
    let names = |columns| Table::with_header(&text, &origin, columns).map(|table| table.is_some());
    let at_entries = match (names(AT_POSITIONS)?, names(AT_ENTRIES)?) {
        (false, true) => true,
        (true, false) => false,
        _ => source.scene().is_none(),
    };
    let columns = if at_entries { AT_ENTRIES } else { AT_POSITIONS };
    let mut table = Table::open(&text, &origin, columns)?;
    let elements = source.surface().element_count();
    table.limit(
        &text,
        MAX_POINTS.min(MAX_USER_ELEMENTS / elements),
        &format!("users for {elements} elements"),
    )?;
    let (mut users, mut lines) = (Vec::new(), HashMap::new());
    while table.advance()? {
        let place =
            if at_entries { Place::Entry(table.index(1)?) } else { Place::Position(table.position(1)?) };
        let tier = table.parsed(columns.len() - 1, "a tier such as 1, T1 or Tier 1", parse_tier)?;
        let name = match table.label(0) {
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
        users.push(ListedUser { name, place, tier, origin: origin.at_line(table.line()) });
    }
    Ok(users)
}
