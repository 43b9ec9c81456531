//! Where users' wishes come from.

use scrooge_em_physics::{LinkSpec, Point, Scene, Surface};
use scrooge_kernels::{check, parallel};
use serde::{Deserialize, Serialize};

use crate::format::{Origin, Recipe};
use crate::{Codebook, Compiler, Error, Result, Synthesis, Wish};

/// The largest radius, in metres. Anything near it is a mistake of units.
const LARGEST_RADIUS: f64 = 1e3;

/// Where a user is.
#[derive(Clone, Copy, Debug, PartialEq, Serialize, Deserialize)]
#[serde(rename_all = "snake_case")]
#[non_exhaustive]
pub enum Place {
    /// At x, y and z.
    Position(Point),
    /// At a codebook's entry, counted from 0.
    Entry(usize),
}

impl From<Point> for Place {
    fn from(position: Point) -> Self {
        Self::Position(position)
    }
}

/// Where users' channels and entries come from: a scene or a codebook. It is no transmitter.
///
/// In a scene each user gets an entry made on the spot, and in a codebook the nearest.
///
/// ```
/// use scrooge_codebook::em_physics::Scene;
/// use scrooge_codebook::{Place, Source};
///
/// let scene = Source::from(Scene::lab());
/// let codebook = Source::from(scene.to_codebook()?);
/// let (on_the_spot, stored) = (scene.wish([1.5, -1.5, 1.0])?, codebook.wish(Place::Entry(0))?);
/// assert_eq!(on_the_spot.entry(), stored.entry());
/// # Ok::<(), scrooge_codebook::Error>(())
/// ```
#[doc(alias("channel model"))]
#[derive(Clone, Debug)]
pub struct Source(Kind);

#[derive(Clone, Debug)]
enum Kind {
    Scene(Scene, Synthesis),
    Codebook(Codebook),
}

impl Source {
    /// A scene with a synthesis other than the default.
    ///
    /// # Errors
    ///
    /// As [`Synthesis::check`].
    pub fn from_scene(scene: Scene, synthesis: Synthesis) -> Result<Self> {
        synthesis.check()?;
        Ok(Self(Kind::Scene(scene, synthesis)))
    }

    /// The scene, unless this is a codebook compiled from channels.
    pub fn scene(&self) -> Option<&Scene> {
        match &self.0 {
            Kind::Scene(scene, _) => Some(scene),
            Kind::Codebook(codebook) => codebook.scene(),
        }
    }

    /// The codebook, if this is one.
    pub fn codebook(&self) -> Option<&Codebook> {
        match &self.0 {
            Kind::Scene(..) => None,
            Kind::Codebook(codebook) => Some(codebook),
        }
    }

    /// How its entries are found.
    pub fn synthesis(&self) -> &Synthesis {
        match &self.0 {
            Kind::Scene(_, synthesis) => synthesis,
            Kind::Codebook(codebook) => codebook.synthesis(),
        }
    }

    /// The codebook itself, or the scene's own locations compiled in memory.
    ///
    /// # Errors
    ///
    /// As [`Compiler::compile`].
    pub fn to_codebook(&self) -> Result<Codebook> {
        self.to_codebook_with_progress(|_, _| ())
    }

    /// [`Self::to_codebook`], telling `progress` how many of how many entries are done.
    pub fn to_codebook_with_progress(&self, progress: impl FnMut(usize, usize)) -> Result<Codebook> {
        match &self.0 {
            Kind::Scene(scene, synthesis) => {
                Compiler::new(scene).synthesis(synthesis.clone()).progress(progress).compile()
            }
            Kind::Codebook(codebook) => Ok(codebook.clone()),
        }
    }

    /// Its link budget, if results have absolute power.
    pub fn link(&self) -> Option<&LinkSpec> {
        match &self.0 {
            Kind::Scene(scene, _) => scene.spec().link.as_ref(),
            Kind::Codebook(codebook) => codebook.link(),
        }
    }

    /// The received power in dBm that an SNR in dB stands for, or `None` without a link.
    pub fn power_dbm(&self, snr_db: f64) -> Option<f64> {
        self.link().map(|link| snr_db + link.noise_dbm)
    }

    /// The elements.
    pub fn surface(&self) -> &Surface {
        match &self.0 {
            Kind::Scene(scene, _) => scene.surface(),
            Kind::Codebook(codebook) => codebook.surface(),
        }
    }

    /// A checksum of all that decides its wishes: the same on every machine and in every release.
    pub fn fingerprint(&self) -> u32 {
        match &self.0 {
            Kind::Scene(scene, synthesis) => {
                let origin = Origin::Scene(Box::new(scene.spec().clone()));
                Recipe { origin, synthesis: synthesis.clone(), solver: None }.fingerprint(&[])
            }
            Kind::Codebook(codebook) => codebook.fingerprint(),
        }
    }

    /// The [`Wish`] of a user at a position in metres, or at an entry.
    ///
    /// # Errors
    ///
    /// [`Error::NoEntries`] for an entry of a scene; otherwise as [`Wish::at`] or [`Codebook::wish_at`].
    pub fn wish(&self, place: impl Into<Place>) -> Result<Wish> {
        self.wish_within(place, 0.0)
    }

    /// The wish of a user who may be anywhere within `radius` metres of a place. It has a [`Region`](crate::Region),
    /// and votes with the same entry as without.
    ///
    /// # Errors
    ///
    /// As [`Self::wish`]; or the radius is negative, or above 0 in a codebook without geometry.
    pub fn wish_within(&self, place: impl Into<Place>, radius: f64) -> Result<Wish> {
        check::within("radius", radius, 0.0..=LARGEST_RADIUS)?;
        self.at_point(place.into())?.if_reached(self.scene().is_some())?.within(
            self.scene(),
            self.synthesis(),
            radius,
        )
    }

    /// [`Self::wish`], but a user whom nothing reaches is no error: its optimum is [`FLOOR_DB`](scrooge_em_physics::FLOOR_DB).
    ///
    /// # Errors
    ///
    /// Otherwise as [`Self::wish`].
    pub fn wish_even_if_unreached(&self, place: impl Into<Place>) -> Result<Wish> {
        self.at_point(place.into())?.within(self.scene(), self.synthesis(), 0.0)
    }

    fn at_point(&self, place: Place) -> Result<Wish> {
        match (&self.0, place) {
            (Kind::Scene(scene, synthesis), Place::Position(position)) => {
                Wish::at_point(scene, synthesis, position)
            }
            (Kind::Scene(..), Place::Entry(_)) => Err(Error::NoEntries),
            (Kind::Codebook(codebook), Place::Position(position)) => codebook.wish_at_point(position),
            (Kind::Codebook(codebook), Place::Entry(index)) => codebook.wish_at_entry(index),
        }
    }

    /// Checks that there is the memory to make and serve so many users, about 22 bytes for each user and element.
    ///
    /// # Errors
    ///
    /// If there is not. The message says how much is needed.
    pub fn check_memory_for(&self, users: usize) -> Result<()> {
        // A channel, an entry, and what a vote derives from the entry.
        const BYTES_PER_ELEMENT: u128 = 8 + 8 + 6;
        let elements = self.surface().element_count();
        let more_antennas = self.scene().map_or(0, |scene| scene.antennas().len() - 1);
        let what = || format!("{users} users on {elements} elements");
        let bytes = users as u128 * elements as u128 * (BYTES_PER_ELEMENT + 8 * more_antennas as u128);
        Ok(scrooge_kernels::memory::check_available(what, bytes, "give fewer users, or allow more memory")?)
    }

    /// [`Self::wish`] for each place, on all threads.
    pub fn wishes(&self, places: impl IntoIterator<Item = Place>) -> Vec<Result<Wish>> {
        parallel::map(usize::MAX, places, |place| self.wish(place))
    }
}

impl From<Scene> for Source {
    fn from(scene: Scene) -> Self {
        Self(Kind::Scene(scene, Synthesis::default()))
    }
}

impl From<Codebook> for Source {
    fn from(codebook: Codebook) -> Self {
        Self(Kind::Codebook(codebook))
    }
}
