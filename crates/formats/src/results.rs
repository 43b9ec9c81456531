//! Elements, fields, maps and codebooks as tables and arrays.

use std::cell::RefCell;
use std::io::{self, Write};
use std::path::Path;

use ndarray::{Array1, ArrayView1, ArrayView2, Axis};
use num_complex::Complex64;
use scrooge_codebook::{Codebook, Entry};
use scrooge_em_physics::{BeamPattern, Plane, Point, Scene, decibels};

use crate::arrays::{ArrayToWrite, passes_over_rows, write_arrays};
use crate::config::addresses;
use crate::csv::{Cell, CsvWriter};
use crate::error::{Origin, Result};
use crate::output::{extension, write_file};

/// The extensions that [`write_map`] knows.
pub const MAP_EXTENSIONS: &[&str] = &["npy", "csv", "npz", "mat"];

/// Writes CSV with the columns `index,panel,row,col,x,y,z`.
pub fn write_elements(out: impl Write, scene: &Scene) -> io::Result<()> {
    let mut table = CsvWriter::new(out, ["index", "panel", "row", "col", "x", "y", "z"])?;
    let positions = scene.panels().iter().flat_map(|panel| panel.positions());
    addresses(scene.surface()).zip(positions).enumerate().try_for_each(
        |(index, ([panel, row, col], position))| {
            table.row([index, panel, row, col].map(Cell::Count).into_iter().chain(position.map(Cell::Number)))
        },
    )
}

/// Writes CSV with the columns `x,y,z,re,im,snr_db`, and `power_dbm` if the scene has a link.
pub fn write_fields(
    out: impl Write,
    scene: &Scene,
    fields: impl IntoIterator<Item = (Point, Complex64)>,
) -> io::Result<()> {
    let mut table = CsvWriter::new(
        out,
        ["x", "y", "z", "re", "im", "snr_db"].into_iter().chain(scene.power_dbm(0.0).map(|_| "power_dbm")),
    )?;
    fields.into_iter().try_for_each(|([x, y, z], field)| {
        let snr_db = decibels(field);
        table.row(
            [x, y, z, field.re, field.im, snr_db]
                .into_iter()
                .chain(scene.power_dbm(snr_db))
                .map(Cell::Number),
        )
    })
}

/// Writes a map of SNR, by the extension of `path`: `.npy` holds `snr_db` alone, `.npz` and `.mat` add the
/// coordinates `x`, `y` and `z`, and `.csv` has a row `x,y,z,snr_db` for each pixel. With a link, all but `.npy`
/// have `power_dbm` too.
pub fn write_map(
    path: impl AsRef<Path>,
    scene: &Scene,
    plane: &Plane,
    snr_db: ArrayView2<'_, f64>,
) -> Result<()> {
    write_levels(path.as_ref(), plane, ("snr_db", snr_db), scene.power_dbm(0.0))
}

/// Writes a map of the [gain over no panel](scrooge_em_physics::gain_db) as [`write_map`] does, under the name `gain_db`.
///
/// # Errors
/// If the map does not fit the plane, the extension is unknown, or the file cannot be written.
pub fn write_gain_map(path: impl AsRef<Path>, plane: &Plane, gain_db: ArrayView2<'_, f64>) -> Result<()> {
    write_levels(path.as_ref(), plane, ("gain_db", gain_db), None)
}

/// With `noise_dbm`, the levels are SNRs that stand for powers too.
fn write_levels(
    path: &Path,
    plane: &Plane,
    (name, levels): (&str, ArrayView2<'_, f64>),
    noise_dbm: Option<f64>,
) -> Result<()> {
    let [cols, rows] = plane.pixels();
    if levels.dim() != (rows, cols) {
        return Err(Origin::new(path)
            .error(format!("the map has the shape {:?}, and its plane ({rows}, {cols})", levels.dim())));
    }
    let format = extension(path, MAP_EXTENSIONS)?;
    if format == "npy" {
        return write_arrays(path, &[(name, levels.view().into())]);
    }
    if format == "csv" {
        return write_file(path, |out| {
            let mut table =
                CsvWriter::new(out, ["x", "y", "z", name].into_iter().chain(noise_dbm.map(|_| "power_dbm")))?;
            levels.indexed_iter().try_for_each(|((row, col), &level)| {
                let values = [level].into_iter().chain(noise_dbm.map(|noise_dbm| level + noise_dbm));
                table.row(plane.point(row, col).into_iter().chain(values).map(Cell::Number))
            })
        });
    }
    let [across, up] = plane.normal().others().map(|axis| axis.index());
    let mut coordinates = [(); 3].map(|()| Array1::from_elem(1, plane.offset()));
    coordinates[across] = (0..cols).map(|col| plane.point(0, col)[across]).collect();
    coordinates[up] = (0..rows).map(|row| plane.point(row, 0)[up]).collect();
    let power_dbm = noise_dbm.map(|noise_dbm| &levels + noise_dbm);
    let mut arrays = vec![(name, levels.view().into())];
    arrays.extend(["x", "y", "z"].into_iter().zip(coordinates.iter().map(|values| values.view().into())));
    arrays.extend(power_dbm.iter().map(|values| ("power_dbm", values.view().into())));
    write_arrays(path, &arrays)
}

/// Writes a beam pattern by the extension of `path`. `.csv` has a row `azimuth_deg,elevation_deg,gain_dbi` for each
/// direction, `.npz` and `.mat` have those three arrays, and `.npy` has the gains alone.
///
/// # Errors
/// If the extension is none of [`MAP_EXTENSIONS`], or the file cannot be written.
pub fn write_beam_pattern(path: impl AsRef<Path>, pattern: &BeamPattern) -> Result<()> {
    let BeamPattern { azimuth_deg, elevation_deg, gain_dbi, .. } = pattern;
    let arrays = [
        ("azimuth_deg", azimuth_deg.view().into()),
        ("elevation_deg", elevation_deg.view().into()),
        ("gain_dbi", gain_dbi.view().into()),
    ];
    match extension(&path, MAP_EXTENSIONS)? {
        "csv" => write_file(path, |out| {
            let mut table = CsvWriter::new(out, arrays.iter().map(|array| array.0))?;
            gain_dbi.indexed_iter().try_for_each(|((row, col), &gain)| {
                table.row([azimuth_deg[col], elevation_deg[row], gain].map(Cell::Number))
            })
        }),
        "npy" => write_arrays(path, &arrays[2..]),
        _ => write_arrays(path, &arrays),
    }
}

/// Writes `locations`, `phases` (radians), `influence` and `snr_db`, a row for each entry, as `.npz` or `.mat`.
/// Entries are streamed, so the codebook may be larger than memory.
///
/// A codebook of channels adds `cascade` and `direct`, as [`Codebook::channel_arrays`] gives them. With one antenna
/// they lack that axis.
pub fn write_codebook_arrays(path: impl AsRef<Path>, codebook: &Codebook) -> Result<()> {
    write_codebook_arrays_with_progress(path, codebook, |_, _| ())
}

/// [`write_codebook_arrays`], telling `progress` how many of how many reads are done. Each entry is read several times.
pub fn write_codebook_arrays_with_progress(
    path: impl AsRef<Path>,
    codebook: &Codebook,
    progress: impl FnMut(usize, usize),
) -> Result<()> {
    let shape = [codebook.entry_count(), codebook.surface().element_count()];
    let reads = shape[0] * (1 + 2 * passes_over_rows(extension(&path, &["npz", "mat"])?, shape));
    let counter = RefCell::new((0, progress));
    let entry = &|index| {
        let (done, progress) = &mut *counter.borrow_mut();
        *done += 1;
        progress(*done, reads);
        codebook.entry(index)
    };
    let snr_db: Array1<f64> = (0..shape[0]).map(|index| Ok(entry(index)?.snr_db())).collect::<Result<_>>()?;
    let rows = |part: fn(&Entry) -> ArrayView1<'_, f32>| {
        ArrayToWrite::from_rows(shape, move |index| {
            Ok(part(&entry(index).map_err(io::Error::other)?).to_vec())
        })
    };
    let channels = codebook.scene().is_none().then(|| codebook.channel_arrays()).transpose()?;
    let mut arrays = vec![
        ("locations", codebook.locations().into()),
        ("phases", rows(Entry::phases)),
        ("influence", rows(Entry::influence)),
        ("snr_db", snr_db.view().into()),
    ];
    if let Some((cascade, direct)) = &channels {
        let named = [("cascade", cascade.view().into_dyn()), ("direct", direct.view().into_dyn())];
        arrays.extend(named.map(|(name, values)| {
            (name, if direct.ncols() == 1 { values.remove_axis(Axis(1)) } else { values }.into())
        }));
    }
    write_arrays(path, &arrays)
}
