//! Balls in which the reflected field is suppressed.

use std::f64::consts::TAU;
use std::sync::Arc;

use scrooge_em_physics::{Configuration, FLOOR_DB, Point, Scene, Surface};
use scrooge_kernels::samples::ball_point;
use scrooge_kernels::vector::{along, distance};
use scrooge_kernels::{check, parallel};
use serde::{Deserialize, Serialize};

use crate::modes::Modes;
use crate::{Error, Result, User};

const LARGEST_RADIUS_IN_WAVELENGTHS: f64 = 4.0;
const MOST_SAMPLES: usize = 5000;
/// Points on which null depth is measured. A ball of a wavelength has some 40 strong modes, so 300 points give its
/// mean power to a few tenths of a decibel.
const PROBES: usize = 300;

/// A ball that is to be kept quiet, written `[x, y, z, radius]` in files.
#[derive(Clone, Copy, Debug, PartialEq, Serialize, Deserialize)]
#[serde(from = "Written", into = "Written")]
#[non_exhaustive]
pub struct Zone {
    /// Its middle, in metres.
    pub center: Point,
    /// In metres; at most four wavelengths.
    pub radius: f64,
}

impl Zone {
    /// A ball, in metres.
    pub fn new(center: Point, radius: f64) -> Self {
        Self { center, radius }
    }

    /// Point `index` of an evenly spread sequence, inside the ball or on its skin.
    fn point(&self, index: usize, on_skin: bool) -> Point {
        let (direction, reach) = ball_point(index);
        along(self.center, self.radius * if on_skin { 1.0 } else { reach }, direction)
    }

    /// Three for each mode that a ball of its size can hold.
    fn sample_count(&self, wavelength: f64) -> usize {
        (3.0 * (TAU * self.radius / wavelength + 3.0).powi(2)) as usize
    }
}

#[derive(Serialize, Deserialize)]
#[serde(transparent)]
struct Written([f64; 4]);

impl From<Written> for Zone {
    fn from(Written([x, y, z, radius]): Written) -> Self {
        Self::new([x, y, z], radius)
    }
}

impl From<Zone> for Written {
    fn from(Zone { center: [x, y, z], radius }: Zone) -> Self {
        Self([x, y, z, radius])
    }
}

/// Which zones are kept quiet, and how hard. By default none.
#[derive(Clone, Debug, PartialEq, Serialize, Deserialize)]
#[serde(default, deny_unknown_fields)]
#[non_exhaustive]
pub struct Quiet {
    /// The balls in which the reflected field is suppressed.
    pub zones: Vec<Zone>,
    /// The null depth in dB at which the search stops, by its own cautious measure: the true one is usually 5 to 10 dB
    /// more. Default 40.
    pub depth_db: f64,
    /// The null depth in dB that admission promises: a candidate who would leave less is refused. A zone that the
    /// panels do not reach at all needs none. Default 10.
    pub min_depth_db: f64,
    /// The most rounds spent on the zones. Default 60.
    pub rounds: usize,
}

impl Default for Quiet {
    fn default() -> Self {
        Self { zones: Vec::new(), depth_db: 40.0, min_depth_db: 10.0, rounds: 60 }
    }
}

impl Quiet {
    /// The default settings for some zones.
    pub fn new(zones: impl IntoIterator<Item = Zone>) -> Self {
        Self { zones: zones.into_iter().collect(), ..Self::default() }
    }

    /// Checks the settings.
    ///
    /// # Errors
    /// A setting is out of range; [`Error::key`] is its key in a scene file.
    pub fn check(&self) -> Result<()> {
        check::within("quiet.depth_db", self.depth_db, 0.0..=100.0)?;
        check::within("quiet.min_depth_db", self.min_depth_db, 0.0..=self.depth_db)?;
        check::within("quiet.rounds", self.rounds as f64, 1.0..=1e5)?;
        for (index, zone) in self.zones.iter().enumerate() {
            let Written(numbers) = (*zone).into();
            if !(zone.radius > 0.0 && numbers.iter().all(|x| x.is_finite())) {
                let problem = format!("is {numbers:?}, but must be a finite centre and a radius above 0");
                return Err(Error::invalid(format!("quiet.zones[{index}]"), problem));
            }
        }
        Ok(())
    }
}

/// Balls in which the reflected field is nulled, prepared for one scene. Clones share their data.
///
/// Only what the panels reflect is suppressed, and only in the model: a deep null needs the geometry to be exact.
///
/// ```
/// use scrooge_orchestration::codebook::Source;
/// use scrooge_orchestration::em_physics::{Bits, Scene};
/// use scrooge_orchestration::{Allocator, Joint, Quiet, QuietZones, Request, Tier, User, Zone};
///
/// let scene = Scene::room();
/// let zones = QuietZones::new(&scene, &Quiet::new([Zone::new([1.1, 1.0, 0.8], 0.01)]))?;
/// let users = [User::new(Source::from(scene.clone()).wish([0.5, 1.0, 0.7])?, Tier::new(1)?)];
/// let request = Request::new(scene.surface(), &users, Bits::new(2)?)?;
///
/// let plain = Joint::default().allocate(&request)?;
/// let nulled = Joint::default().steer_nulls(&request.with_quiet_zones(&zones)?, plain.clone())?;
/// assert!(zones.levels_db(&plain)?[0] - zones.levels_db(&nulled)?[0] > 20.0);
/// # Ok::<(), scrooge_orchestration::Error>(())
/// ```
#[doc(alias("null steering", "exclusion zone"))]
#[derive(Clone, Debug)]
pub struct QuietZones {
    scene: Scene,
    settings: Quiet,
    /// `None` if the panels reach none of the zones.
    pub(crate) modes: Option<Arc<Modes>>,
}

/// What null steering did to the zones.
pub(crate) struct Nulls {
    pub depths_db: Vec<f64>,
    /// The first zone that has less than the promised null depth.
    pub too_loud: Option<usize>,
}

impl QuietZones {
    /// Finds the patterns of field that the panels can put into the zones, which takes up to a second.
    ///
    /// # Errors
    /// There is no zone; one is outside the room or holds an element; or they are [too large](Error::ZonesTooLarge).
    pub fn new(scene: &Scene, settings: &Quiet) -> Result<Self> {
        settings.check()?;
        if settings.zones.is_empty() {
            return Err(Error::invalid("quiet.zones", "is empty, but there must be at least one"));
        }
        if scene.antennas().len() > 1 {
            return Err(Error::invalid(
                "quiet.zones",
                "are not supported with a transmit array (transmitter.rows and cols)",
            ));
        }
        let mut samples = Vec::new();
        for (index, zone) in settings.zones.iter().enumerate() {
            let misplaced = |problem: String| Error::invalid(format!("quiet.zones[{index}]"), problem);
            scene.check_position(zone.center).map_err(|error| misplaced(format!("is misplaced: {error}")))?;
            let largest = LARGEST_RADIUS_IN_WAVELENGTHS * scene.wavelength();
            if zone.radius > largest {
                let problem = format!(
                    "a radius of {} m is over the limit of four wavelengths, {largest:.4} m",
                    zone.radius
                );
                return Err(Error::ZonesTooLarge { problem });
            }
            if scene.clearance(zone.center) <= zone.radius {
                return Err(misplaced("holds elements of a panel; move or shrink it".into()));
            }
            // A field is strongest on a ball's skin, and nearly fixed by its values there.
            samples.extend(
                (0..zone.sample_count(scene.wavelength())).map(|n| zone.point(PROBES + n, n % 4 != 0)),
            );
            if samples.len() > MOST_SAMPLES {
                return Err(Error::ZonesTooLarge {
                    problem: format!("they need over {MOST_SAMPLES} sample points"),
                });
            }
        }
        Ok(Self {
            scene: scene.clone(),
            settings: settings.clone(),
            modes: Modes::new(scene, &samples)?.map(Arc::new),
        })
    }

    /// The settings that they were prepared with.
    pub fn settings(&self) -> &Quiet {
        &self.settings
    }

    /// The balls, in the order in which results list them.
    pub fn zones(&self) -> &[Zone] {
        &self.settings.zones
    }

    /// The mean reflected power in each zone, in dB on the scale of SNR, on points that the search never sees.
    ///
    /// # Errors
    /// The configuration is not one of this scene, or the coupling cannot be solved.
    pub fn levels_db<'a>(
        &self,
        reflection: impl Into<scrooge_em_physics::Reflection<'a>>,
    ) -> Result<Vec<f64>> {
        let radiation = self.scene.radiate(reflection)?;
        let level = |zone: &Zone| {
            let cost = PROBES * self.scene.element_count();
            let fields = parallel::map(cost, 0..PROBES, |n| radiation.reflected_field(zone.point(n, false)));
            let power = fields.into_iter().map(|field| Ok(field?.norm_sqr())).sum::<Result<f64>>()?;
            Ok((10.0 * (power / PROBES as f64).log10()).max(FLOOR_DB))
        };
        self.zones().iter().map(level).collect()
    }

    pub(crate) fn inspect(&self, before_nulling: &Configuration, nulled: &Configuration) -> Result<Nulls> {
        let (before, after) = (self.levels_db(before_nulling)?, self.levels_db(nulled)?);
        let depths_db: Vec<_> = before.iter().zip(&after).map(|(before, after)| before - after).collect();
        // Where nothing arrives there is nothing to take away.
        let is_too_loud =
            |&zone: &usize| after[zone] > FLOOR_DB && depths_db[zone] < self.settings.min_depth_db;
        Ok(Nulls { too_loud: (0..after.len()).find(is_too_loud), depths_db })
    }

    pub(crate) fn check_for(&self, surface: &Surface, users: &[User]) -> Result<()> {
        check::length("the quiet zones' scene", surface.element_count(), self.scene.element_count())?;
        if self.scene.surface().id() != surface.id() {
            return Err(scrooge_em_physics::Error::other_surface("a quiet zone").into());
        }
        let ball = |user: &User| match user.wish().region() {
            Some(region) => Some((region.center(), region.radius())),
            None => Some((user.wish().position()?, 0.0)),
        };
        for (position, reach) in users.iter().filter_map(ball) {
            if let Some(&Zone { center, radius }) =
                self.zones().iter().find(|zone| distance(zone.center, position) <= zone.radius + reach)
            {
                return Err(Error::ZoneHoldsUser { center, radius, position });
            }
        }
        Ok(())
    }
}
