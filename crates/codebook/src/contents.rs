//! Reading and checking all of a codebook file that comes before its entries.

use scrooge_em_physics::{LinkSpec, MAX_ELEMENTS, MAX_POINTS, Point, Scene, Surface};
use scrooge_storage::{UnknownVersion, check_version};

use crate::channel_set::MAX_ANTENNAS;
use crate::format::{self, CHECKSUM_LEN, Header, MAGIC, NEWEST_VERSION, Origin, PREFIX_LEN, Recipe, Records};
use crate::storage::Storage;
use crate::{Error, Result, Synthesis};

#[derive(Debug)]
pub(crate) struct Contents {
    pub scene: Option<Scene>,
    pub surface: Surface,
    pub synthesis: Synthesis,
    pub link: Option<LinkSpec>,
    pub records: Records,
    pub entries: usize,
    pub locations: Vec<Point>,
    pub settings: String,
    pub software: String,
    pub fingerprint: u32,
    pub first_record: u64,
}

/// The format version, and the length of the header that follows the prefix.
fn read_prefix(storage: &Storage) -> Result<(u32, usize)> {
    let start = storage.read(0, storage.len().min(MAGIC.len() as u64) as usize)?;
    if start.is_empty() || !MAGIC.starts_with(&start) {
        return Err(Error::NotACodebook { file: storage.name() });
    }
    let prefix = storage.read(0, PREFIX_LEN)?;
    let word = |at: usize| u32::from_le_bytes([prefix[at], prefix[at + 1], prefix[at + 2], prefix[at + 3]]);
    match (format::unseal(&prefix, 0), check_version(word(8), NEWEST_VERSION)) {
        (Some(_), Ok(version)) => Ok((version, word(12) as usize)),
        (Some(_), Err(UnknownVersion::Newer { found, newest })) => Err(Error::Newer { file: storage.name(), found, supported: newest }),
        (Some(_), Err(unknown)) => Err(storage.damaged(unknown.to_string())),
        (None, Err(UnknownVersion::Newer { found, newest })) => Err(storage.damaged(format!(
            "its first bytes fail their checksum and claim format version {found}, newer than the {newest} known here"
        ))),
        (None, _) => Err(storage.damaged("its first bytes fail their checksum")),
    }
}

/// How the entries of each version are laid out. `None` if that version cannot have this origin.
fn records_of(version: u32, origin: &Origin, elements: usize) -> Option<Records> {
    match (version, origin) {
        (1, Origin::Scene(_) | Origin::Channels { antennas: None, .. }) => Some(Records::Packed { elements }),
        (2, Origin::Channels { antennas: antennas @ (None | Some(2..=MAX_ANTENNAS)), .. }) => {
            Some(Records::Plain { elements, antennas: antennas.unwrap_or(1) })
        }
        _ => None,
    }
}

impl Contents {
    pub(crate) fn read(storage: &Storage) -> Result<Self> {
        let (version, header_len) = read_prefix(storage)?;
        let sealed = storage.read(PREFIX_LEN as u64, header_len.saturating_add(CHECKSUM_LEN))?;
        let header =
            format::unseal(&sealed, 0).ok_or_else(|| storage.damaged("its header fails its checksum"))?;
        let header = Header::decode(header).ok_or_else(|| storage.damaged("its header cannot be decoded"))?;
        if header.elements > MAX_ELEMENTS as u64 || !(1..=MAX_POINTS as u64).contains(&header.entries) {
            return Err(storage
                .damaged(format!("it claims {} entries of {} elements", header.entries, header.elements)));
        }
        let (elements, entries) = (header.elements as usize, header.entries as usize);
        // The checksum is right, so a key that is not known comes from a later release.
        let recipe: Recipe = serde_json::from_str(header.recipe)
            .map_err(|error| storage.not_understood(header.software, error))?;
        recipe.synthesis.check()?;
        let records = records_of(version, &recipe.origin, elements)
            .ok_or_else(|| storage.damaged("its header does not fit its format version"))?;

        let locations_len = if header.has_locations { 24 * entries } else { 0 } + CHECKSUM_LEN;
        let locations_start = (PREFIX_LEN + sealed.len()) as u64;
        let first_record = locations_start + locations_len as u64;
        let end = first_record + header.entries * records.len() as u64;
        storage.require(end)?;
        if storage.len() > end {
            return Err(storage.damaged(format!("{} bytes follow its last entry", storage.len() - end)));
        }

        let sealed_locations = storage.read(locations_start, locations_len)?;
        let bytes = format::unseal(&sealed_locations, 0)
            .ok_or_else(|| storage.damaged("its locations fail their checksum"))?;
        let points = bytes.as_chunks::<8>().0.as_chunks::<3>().0;
        let locations: Vec<Point> = points.iter().map(|point| point.map(f64::from_le_bytes)).collect();
        if !locations.as_flattened().iter().all(|x| x.is_finite()) {
            return Err(storage.damaged("a location is not finite"));
        }

        let fingerprint = recipe.fingerprint(bytes);
        let (scene, surface, link) = match recipe.origin {
            Origin::Scene(spec) => {
                let claimed = spec
                    .panels
                    .iter()
                    .fold(0usize, |sum, p| sum.saturating_add(p.rows.saturating_mul(p.cols)));
                if claimed != elements || !header.has_locations {
                    return Err(storage.damaged("its scene does not fit its entries"));
                }
                let scene = Scene::new(*spec)?
                    .with_solver(recipe.solver.map(|limits| limits.to_solver()).unwrap_or_default())?;
                (Some(scene.clone()), scene.surface().clone(), scene.spec().link.clone())
            }
            Origin::Channels { elements: spec, power, link, .. } => {
                link.iter().try_for_each(LinkSpec::check)?;
                (None, Surface::without_geometry(elements, &spec, power.as_ref())?, link)
            }
        };
        Ok(Self {
            scene,
            surface,
            link,
            records,
            synthesis: recipe.synthesis,
            entries,
            locations,
            settings: header.settings.into(),
            software: header.software.into(),
            fingerprint,
            first_record,
        })
    }
}
