//! Positions and directions.

use ndarray::{ArrayView2, AsArray, Ix2};
use scrooge_kernels::check;

use crate::Result;

/// x, y and z: a position in metres, or a direction.
pub type Point = [f64; 3];

/// The rows of an array with three columns, such as [`Scene::locations`](crate::Scene::locations).
///
/// ```
/// use scrooge_em_physics::{ndarray::array, to_points};
///
/// let columns = array![[1.0, 4.0], [2.0, 5.0], [3.0, 6.0]];
/// assert_eq!(to_points(columns.t())?, [[1.0, 2.0, 3.0], [4.0, 5.0, 6.0]]);
/// assert!(to_points(&columns).is_err());
/// # Ok::<(), scrooge_em_physics::Error>(())
/// ```
pub fn to_points<'a>(rows: impl AsArray<'a, f64, Ix2>) -> Result<Vec<Point>> {
    let array: ArrayView2<'a, f64> = rows.into();
    check::length("a point", 3, array.ncols())?;
    Ok(array.rows().into_iter().map(|row| [row[0], row[1], row[2]]).collect())
}
