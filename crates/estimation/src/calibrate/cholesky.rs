//! Small symmetric positive definite systems.

use ndarray::{Array1, Array2, ArrayView1};

/// The lower factor of a matrix.
pub struct Cholesky(Array2<f64>);

impl Cholesky {
    /// Reads only the lower triangle. `None` unless the matrix is positive definite.
    pub fn new(mut matrix: Array2<f64>) -> Option<Self> {
        for row in 0..matrix.nrows() {
            for col in 0..=row {
                let rest =
                    matrix[(row, col)] - (0..col).map(|k| matrix[(row, k)] * matrix[(col, k)]).sum::<f64>();
                matrix[(row, col)] =
                    if col < row { rest / matrix[(col, col)] } else { (rest > 0.0).then(|| rest.sqrt())? };
            }
        }
        Some(Self(matrix))
    }

    pub fn solve(&self, right: ArrayView1<'_, f64>) -> Array1<f64> {
        let (factor, size, mut x) = (&self.0, right.len(), right.to_owned());
        for row in 0..size {
            x[row] = (x[row] - (0..row).map(|k| factor[(row, k)] * x[k]).sum::<f64>()) / factor[(row, row)];
        }
        for row in (0..size).rev() {
            x[row] =
                (x[row] - (row + 1..size).map(|k| factor[(k, row)] * x[k]).sum::<f64>()) / factor[(row, row)];
        }
        x
    }
}

#[cfg(test)]
mod tests {
    use ndarray::array;

    use super::*;

    #[test]
    fn it_solves_what_is_definite_and_refuses_the_rest() {
        let (matrix, x) = (array![[4.0, 2.0, 1.0], [2.0, 5.0, 3.0], [1.0, 3.0, 6.0]], array![1.0, -2.0, 3.0]);
        let found = Cholesky::new(matrix).unwrap().solve(array![3.0, 1.0, 13.0].view());
        assert!((found - x).iter().all(|error| error.abs() < 1e-14));
        assert!(Cholesky::new(array![[1.0, 2.0], [2.0, 1.0]]).is_none());
    }
}
