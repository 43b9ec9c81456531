//! Reading and checking all of a codebook file that comes before its entries.

use scrooge_em_physics::{MAX_ELEMENTS, MAX_POINTS, Point, Scene, Surface};

use crate::format::{self, CHECKSUM_LEN, Header, MAGIC, Origin, PREFIX_LEN, Recipe, VERSION};
use crate::storage::Storage;
use crate::{Error, Result, Synthesis};

#[derive(Debug)]
pub(crate) struct Contents {
    pub scene: Option<Scene>,
    pub surface: Surface,
    pub synthesis: Synthesis,
    pub entries: usize,
    pub locations: Vec<Point>,
    pub settings: String,
    pub software: String,
    pub fingerprint: u32,
    pub first_record: u64,
}

/// The length of the header that follows the prefix.
fn read_prefix(storage: &Storage) -> Result<usize> {
    let start = storage.read(0, storage.len().min(MAGIC.len() as u64) as usize)?;
    if start.is_empty() || !MAGIC.starts_with(&start) {
        return Err(Error::NotACodebook { file: storage.name() });
    }
    let prefix = storage.read(0, PREFIX_LEN)?;
    let word = |at: usize| u32::from_le_bytes([prefix[at], prefix[at + 1], prefix[at + 2], prefix[at + 3]]);
    match (format::unseal(&prefix, 0), word(8)) {
        (Some(_), VERSION) => Ok(word(12) as usize),
        (Some(_), found) if found > VERSION => Err(Error::Newer { file: storage.name(), found, supported: VERSION }),
        (_, found) if found > VERSION => Err(storage.damaged(format!(
            "its first bytes fail their checksum and claim format version {found}, newer than the {VERSION} known here"
        ))),
        _ => Err(storage.damaged("its first bytes fail their checksum")),
    }
}

impl Contents {
    pub(crate) fn read(storage: &Storage) -> Result<Self> {
        let sealed = storage.read(PREFIX_LEN as u64, read_prefix(storage)?.saturating_add(CHECKSUM_LEN))?;
        let header =
            format::unseal(&sealed, 0).ok_or_else(|| storage.damaged("its header fails its checksum"))?;
        let header = Header::decode(header).ok_or_else(|| storage.damaged("its header cannot be decoded"))?;
        if !(1..=MAX_ELEMENTS as u64).contains(&header.elements)
            || !(1..=MAX_POINTS as u64).contains(&header.entries)
        {
            return Err(storage
                .damaged(format!("it claims {} entries of {} elements", header.entries, header.elements)));
        }
        let (elements, entries) = (header.elements as usize, header.entries as usize);
        let locations_len = if header.has_locations { 24 * entries } else { 0 } + CHECKSUM_LEN;
        let locations_start = (PREFIX_LEN + sealed.len()) as u64;
        let first_record = locations_start + locations_len as u64;
        let end = first_record + header.entries * format::record_len(elements) as u64;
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

        // The checksum is right, so a key that is not known comes from a later release.
        let recipe: Recipe = serde_json::from_str(header.recipe)
            .map_err(|error| storage.not_understood(header.software, error))?;
        recipe.synthesis.check()?;
        let fingerprint = recipe.fingerprint(bytes);
        let (scene, surface) = match recipe.origin {
            Origin::Scene(spec) => {
                let claimed = spec
                    .panels
                    .iter()
                    .fold(0usize, |sum, p| sum.saturating_add(p.rows.saturating_mul(p.cols)));
                if claimed != elements || !header.has_locations {
                    return Err(storage.damaged("its scene does not fit its entries"));
                }
                let scene = Scene::new(*spec)?;
                (Some(scene.clone()), scene.surface().clone())
            }
            Origin::Channels { elements: spec, power, .. } => {
                (None, Surface::without_geometry(elements, &spec, power.as_ref())?)
            }
        };
        Ok(Self {
            scene,
            surface,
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
