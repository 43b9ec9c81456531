//! A transmitter with several antennas, as one scene for each.

use scrooge_kernels::{check, memory, parallel};

use super::Layout;
use crate::{Channel, Error, Panel, PanelSpec, Pitch, Point, Result, Scene};

const MOST_ANTENNAS: usize = 4096;

impl Scene {
    /// The same scene as each antenna of the transmitter lights it alone, with the whole power. For a single antenna
    /// that is the scene itself.
    ///
    /// ```
    /// use scrooge_em_physics::Scene;
    ///
    /// let scene = Scene::lab().edited(|spec| (spec.transmitter.rows, spec.transmitter.cols) = (2, 2))?;
    /// assert_eq!(scene.antennas().len(), 4);
    /// # Ok::<(), scrooge_em_physics::Error>(())
    /// ```
    #[doc(alias("MIMO", "MISO", "base station"))]
    pub fn antennas(&self) -> &[Self] {
        if self.array.is_empty() { std::slice::from_ref(self) } else { &self.array }
    }

    /// The [channel](Self::channel) from each antenna to a receiver at `point`.
    ///
    /// # Errors
    ///
    /// As [`Self::channel`].
    pub fn channels(&self, point: Point) -> Result<Vec<Channel>> {
        self.antennas().iter().map(|antenna| antenna.channel(point)).collect()
    }

    /// From a scene that is lit from the array's centre.
    pub(super) fn with_array(self) -> Result<Self> {
        let antenna = |position: Point| {
            let mut spec = self.spec().clone();
            let own = &mut spec.transmitter;
            (own.position, own.rows, own.cols, own.pitch, spec.locations) = (position, 1, 1, None, None);
            Self::lit(Layout::new(spec)?, Some(&self))
        };
        let array: Vec<Self> = parallel::map(usize::MAX, positions(&self.layout)?, antenna)
            .into_iter()
            .collect::<Result<_>>()?;
        let surface =
            self.surface.clone().with_antennas(array.iter().map(|one| one.surface.clone()).collect());
        Ok(Self { array: array.into(), surface, ..self })
    }
}

/// Where the antennas of an array are; none for a single antenna.
fn positions(layout: &Layout) -> Result<Vec<Point>> {
    let transmitter = &layout.spec.transmitter;
    check::within("transmitter.rows", transmitter.rows as f64, 1.0..=MOST_ANTENNAS as f64)?;
    check::within(
        "transmitter.cols",
        transmitter.cols as f64,
        1.0..=(MOST_ANTENNAS / transmitter.rows) as f64,
    )?;
    let count = transmitter.rows * transmitter.cols;
    if count == 1 {
        return Ok(Vec::new());
    }
    let facing = transmitter.direction.ok_or_else(|| {
        Error::invalid("transmitter.direction", "is missing, but an array must face somewhere")
    })?;
    let bytes = 8 * count as u128 * layout.element_count() as u128;
    memory::check_available(|| format!("{count} antennas"), bytes, "give fewer transmitter.rows or cols")?;
    let mut grid = PanelSpec::at(
        transmitter.position,
        crate::panel::direction("transmitter.direction", facing)?,
        transmitter.rows,
        transmitter.cols,
    );
    grid.pitch = transmitter.pitch.or(Some(Pitch::Square(layout.wavelength / 2.0)));
    Ok(Panel::new(&grid, "transmitter", 0, layout.wavelength, None)?.positions().collect())
}
