//! Arrays in NumPy's and MATLAB's formats.

pub(crate) mod archive;
pub(crate) mod encoding;
mod mat_element;
mod mat_read;
mod mat_write;
mod npy_read;
mod npy_write;
mod read;
pub(crate) mod variable;
mod view;
mod write;

pub use read::{NumberArray, read_array};
pub use view::ArrayToWrite;
pub(crate) use write::passes_over_rows;
pub use write::write_arrays;
