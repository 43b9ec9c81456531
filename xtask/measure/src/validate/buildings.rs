//! Our paths beside Sionna RT's, one by one: in an office, and in two of the scenes that its package holds.

use std::f64::consts::{PI, TAU};
use std::path::Path;

use anyhow::{Result, ensure};
use scrooge_em_physics::geometry::{Building, Grid, Images};
use scrooge_em_physics::{Complex64, Point};
use scrooge_formats::{CsvWriter, write_file};
use serde_json::json;

use crate::sionna::{Case, DEPTH, Sionna};

const RAYS: usize = 1_000_000;

/// A path without the phase of its length, which Sionna's single precision would blur.
#[derive(Clone, Copy)]
struct Ray {
    length: f64,
    amplitude: Complex64,
}

impl Ray {
    /// Lengths within single precision, and amplitudes that are no more than alike: how alike is what is measured.
    fn may_be(&self, other: &Self) -> bool {
        (self.length - other.length).abs() < 1e-3 + 2e-5 * self.length
            && (self.amplitude - other.amplitude).norm() < 0.5 * self.amplitude.norm()
    }
}

fn power(rays: impl IntoIterator<Item = Ray>) -> f64 {
    rays.into_iter().map(|ray| ray.amplitude.norm_sqr()).sum()
}

/// The paths to one receiver.
struct Comparison {
    receiver: Point,
    shared: Vec<[Ray; 2]>,
    only_ours: Vec<Ray>,
    only_theirs: Vec<Ray>,
}

impl Comparison {
    fn new(receiver: Point, ours: Vec<Ray>, mut only_theirs: Vec<Ray>) -> Self {
        let (mut shared, mut only_ours) = (Vec::new(), Vec::new());
        for ray in ours {
            let gap = |&index: &usize| (only_theirs[index].amplitude - ray.amplitude).norm();
            let alike = (0..only_theirs.len()).filter(|&index| ray.may_be(&only_theirs[index]));
            match alike.min_by(|a, b| gap(a).total_cmp(&gap(b))) {
                Some(index) => shared.push([ray, only_theirs.swap_remove(index)]),
                None => only_ours.push(ray),
            }
        }
        Self { receiver, shared, only_ours, only_theirs }
    }

    /// Of every path that either side found.
    fn power(&self) -> f64 {
        let unshared = self.only_ours.iter().chain(&self.only_theirs).copied();
        power(self.shared.iter().map(|pair| pair[0]).chain(unshared)).max(f64::MIN_POSITIVE)
    }

    /// The shared paths' differences together, over the root of the power.
    fn error(&self) -> f64 {
        let squares = self.shared.iter().map(|[ours, theirs]| (ours.amplitude - theirs.amplitude).norm_sqr());
        (squares.sum::<f64>() / self.power()).sqrt()
    }
}

fn cases(sionna: &Sionna) -> [(&'static str, Case, Vec<Point>); 3] {
    let packaged = |name: &str, transmitter| Case {
        file: sionna.scenes.join(name).join(name).with_extension("xml"),
        frequency_hz: 3.5e9,
        transmitter,
    };
    // Twelve receivers, spread evenly over a rectangle by the R2 low-discrepancy sequence.
    let spread = |[x, y]: [[f64; 2]; 2], z: f64| {
        let along = |[low, high]: [f64; 2], step: f64| low + (high - low) * (0.5 + step).fract();
        (1..=12).map(f64::from).map(|n| [along(x, 0.754_877_7 * n), along(y, 0.569_840_3 * n), z]).collect()
    };
    [
        ("office", Case::office(), spread([[0.2, 19.8], [0.2, 11.8]], 1.1)),
        (
            "street canyon",
            packaged("simple_street_canyon", [-33.0, 1.3, 12.0]),
            spread([[-60.0, 60.0], [-8.0, 9.0]], 1.5),
        ),
        ("munich", packaged("munich", [8.5, 21.0, 27.0]), spread([[-20.0, 110.0], [20.0, 130.0]], 1.5)),
    ]
}

/// Also the number of reflections up to which our search is complete.
fn compare(sionna: &Sionna, case: &Case, receivers: &[Point]) -> Result<(Vec<Comparison>, usize)> {
    let building = Building::new(&case.building()?)?;
    let (images, slabs) =
        (Images::around(&building, case.transmitter, 0.0, DEPTH)?, building.slabs(case.frequency_hz)?);
    let theirs: Vec<Vec<[f64; 3]>> =
        sionna.ask("paths", case, json!({"receivers": receivers, "rays": RAYS}))?;
    ensure!(theirs.len() == receivers.len(), "Sionna answered for {} receivers", theirs.len());
    let wavelength = slabs.wavelength();
    let compared = receivers.iter().zip(theirs).map(|(&receiver, theirs)| {
        let paths = images.paths_to(case.transmitter, &Grid::point(receiver), &[]);
        let ours = paths.iter().zip(paths.each_wave(&slabs)).map(|(path, wave)| Ray {
            length: path.length,
            amplitude: wave * Complex64::from_polar(wavelength / (4.0 * PI), TAU * path.length / wavelength),
        });
        let theirs =
            theirs.into_iter().map(|[length, re, im]| Ray { length, amplitude: Complex64::new(re, im) });
        // Sionna lists paths through metal, which bring nothing.
        Comparison::new(receiver, ours.collect(), theirs.filter(|ray| ray.amplitude.norm() > 0.0).collect())
    });
    Ok((compared.collect(), images.complete_reflections()))
}

pub fn run(home: Option<&Path>, folder: &Path) -> Result<()> {
    let sionna = Sionna::new(home)?;
    let (mut rows, mut missed, mut failures) = (Vec::new(), Vec::new(), Vec::new());
    for (name, case, receivers) in cases(&sionna) {
        let (compared, complete) = compare(&sionna, &case, &receivers)?;
        let worst = |of: &dyn Fn(&Comparison) -> f64| compared.iter().map(of).fold(0.0, f64::max);
        let share =
            |side: fn(&Comparison) -> &[Ray]| worst(&|at| power(side(at).iter().copied()) / at.power());
        let lost =
            |side: fn(&Comparison) -> &[Ray]| match compared.iter().map(|at| side(at).len()).sum::<usize>() {
                0 => "0".to_owned(),
                count => format!("{count} ({:.0} dB)", 10.0 * share(side).log10()),
            };
        let (error, shared) =
            (worst(&Comparison::error), compared.iter().map(|at| at.shared.len()).sum::<usize>());
        let cells = [
            shared.to_string(),
            format!("{error:.1e}"),
            lost(|at| &at.only_ours),
            lost(|at| &at.only_theirs),
        ];
        rows.push([name.to_owned(), complete.to_string()].into_iter().chain(cells).collect());
        if shared == 0 || error > 0.01 || share(|at| &at.only_theirs) > 0.01 {
            failures.push(name);
        }
        for at in &compared {
            let sides = [("Sionna", &at.only_ours), ("SCROOGE", &at.only_theirs)];
            missed.extend(sides.iter().flat_map(|&(by, rays)| {
                rays.iter().map(move |&ray| (name, by, at.receiver, ray, at.power()))
            }));
        }
    }
    super::print_table(
        &format!(
            "Paths of up to {DEPTH} interactions to 12 receivers, beside sionna-rt {} with {RAYS} rays. Errors and missed \
             power are those of the worst receiver, against the power of all its paths.",
            sionna.version
        ),
        &["Scene", "Complete to reflections", "Both find", "Their error", "Sionna misses", "We miss"],
        &rows,
    );
    let list = folder.join("missed-paths.csv");
    write_file(&list, |out| {
        let mut table =
            CsvWriter::new(out, ["scene", "missed_by", "x", "y", "z", "length_m", "gain_db", "share_db"])?;
        missed.iter().try_for_each(|&(name, by, [x, y, z], ray, total)| {
            let [gain_db, share_db] = [1.0, total].map(|whole| 10.0 * (power([ray]) / whole).log10());
            table.row([
                name.into(),
                by.into(),
                x.into(),
                y.into(),
                z.into(),
                ray.length.into(),
                gain_db.into(),
                share_db.into(),
            ])
        })
    })?;
    println!("Each missed path is in {}\n", list.display());
    ensure!(
        failures.is_empty(),
        "in {failures:?}, our paths differ from Sionna's by over 1%, or lack 1% of the power"
    );
    Ok(())
}
