//! What learning gives.

use std::fmt;

use ndarray::{Array1, Array2, Axis};
use num_complex::Complex64;
use scrooge_codebook::{ChannelSet, Compiler};
use scrooge_em_physics::{LinkSpec, Point, Scene};
use serde::Serialize;

/// Channels that were learned from a log. Receiver k gets the power |`direct[k]` + Σₙ `cascade[[k, n]]` · Γₙ|² in
/// milliwatts, plus a floor (equation L1 of the manual).
///
/// Power alone gives a channel up to one common phase, and with two states up to its mirror image as well.
/// Neither changes the power of any pattern.
#[derive(Clone, Debug, Serialize)]
#[non_exhaustive]
pub struct Learned {
    /// In the order in which they first appear in the log.
    pub receivers: Vec<Receiver>,
    /// The path over each element: a row for each receiver, in roots of a milliwatt.
    #[serde(skip)]
    pub cascade: Array2<Complex64>,
    /// What no pattern changes, for each receiver, in roots of a milliwatt.
    #[serde(skip)]
    pub direct: Array1<Complex64>,
    /// For every row of the log, the power by the channel and its floor, in dBm.
    #[serde(skip)]
    pub predicted_dbm: Vec<f64>,
    /// Where the log is too short or too uniform to learn from.
    pub warnings: Vec<String>,
    #[serde(skip)]
    pub(super) scene: Scene,
    /// Of all receivers, or of none.
    #[serde(skip)]
    pub(super) positions: Vec<Point>,
}

/// How well one receiver's channel was learned.
#[derive(Clone, Debug, Serialize)]
#[non_exhaustive]
pub struct Receiver {
    /// Its entry in the codebook, and its row of the channels.
    pub entry: usize,
    /// Its name in the log.
    pub name: Option<String>,
    /// Its position in the log, in metres.
    pub position: Option<Point>,
    /// How many readings it has.
    pub readings: usize,
    /// How many of those were kept back from a fit, a fifth at a time, and then predicted by it.
    pub kept_back: usize,
    /// The root-mean-square error on them, in dB. The prior was chosen on the same rows, which flatters it a little.
    pub error_db: f64,
    /// The same for the plain mean of the other readings: the error of having learned nothing.
    pub mean_error_db: f64,
    /// The plane waves in its channel; 0 if a plain ridge predicted better.
    pub plane_waves: usize,
    /// The index of each element's state in the pattern that its channel favours most.
    #[serde(skip)]
    pub best_pattern: Vec<u8>,
    /// The power predicted for that pattern, in dBm.
    pub best_dbm: f64,
}

impl Learned {
    /// A compiler for a codebook with an entry for each receiver, on which every allocator, admission and study work.
    ///
    /// It has the scene's states, power model and noise (−90 dBm without a link), so its results are in dBm too. The
    /// floor is no field, and stays out.
    pub fn compiler(&self) -> Compiler<'_> {
        let (spec, mut link) = (self.scene.spec(), LinkSpec::default());
        // The readings hold the transmitter's power and both antennas' gains already.
        link.noise_dbm = spec.link.as_ref().map_or(link.noise_dbm, |own| own.noise_dbm);
        let mut channels = ChannelSet::new(self.cascade.view().insert_axis(Axis(1)));
        channels.direct = Some(self.direct.view().insert_axis(Axis(1)));
        (channels.elements, channels.power, channels.link) =
            (spec.elements.clone(), spec.power.clone(), Some(link));
        let compiler = Compiler::from_channel_set(channels);
        if self.positions.is_empty() { compiler } else { compiler.locations(&self.positions[..]) }
    }
}

impl fmt::Display for Learned {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        let label = |receiver: &Receiver| match (&receiver.name, receiver.position) {
            (Some(name), _) => name.escape_debug().to_string(),
            (None, Some([x, y, z])) => format!("{x:.3}, {y:.3}, {z:.3}"),
            (None, None) => "-".into(),
        };
        let width = self.receivers.iter().map(|receiver| label(receiver).chars().count()).fold(8, usize::max);
        writeln!(
            f,
            "entry  {:width$}  readings  kept back  error dB  of the mean  plane waves  best dBm",
            "receiver"
        )?;
        for receiver in &self.receivers {
            let Receiver {
                entry, readings, kept_back, error_db, mean_error_db, plane_waves, best_dbm, ..
            } = receiver;
            write!(f, "{entry:5}  {:width$}  {readings:8}  {kept_back:9}", label(receiver))?;
            writeln!(f, "  {error_db:8.2}  {mean_error_db:11.2}  {plane_waves:11}  {best_dbm:8.1}")?;
        }
        writeln!(
            f,
            "Errors are root mean squares on patterns kept back: the channel's, and the plain mean's."
        )
    }
}
