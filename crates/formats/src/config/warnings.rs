//! What is doubtful about reflection coefficients.

use ndarray::ArrayView1;
use num_complex::Complex64;
use scrooge_codebook::Source;
use scrooge_em_physics::{Bits, Configuration, States, Surface, Warning};

use super::numbers::{Form, Numbers};
use crate::arrays::encoding::Scalar;

/// Coefficients that were saved with three decimals are at most so much too large.
const ROUNDING: f64 = 1e-3;

/// What is doubtful about coefficients whose field is wanted, which can be found even if no element can have them:
/// that they are none of the measured states, or off where elements have no off.
pub fn config_warnings(coefficients: ArrayView1<'_, Complex64>, surface: &Surface) -> Vec<String> {
    let unreal = surface
        .measured_states()
        .and_then(|states| Configuration::from_coefficients(states.clone(), coefficients).err());
    let has_off =
        surface.off_reflection().is_none() && coefficients.iter().any(|&value| value == Complex64::ZERO);
    let doubts = unreal.map(|error| format!("{error} of the scene")).into_iter();
    doubts.chain(has_off.then(|| "elements are off, but the scene's have no off".to_owned())).collect()
}

/// That an element gives more than it gets, unless the scene's own states do so too.
pub(super) fn gain(coefficients: ArrayView1<'_, Complex64>, surface: &Surface) -> Option<String> {
    let states = surface.measured_states().into_iter().flat_map(|states| states.values());
    let most = states.map(|state| state.norm()).fold(1.0, f64::max) + ROUNDING;
    let (element, value) =
        coefficients.iter().enumerate().find(|(_, value)| value.norm_sqr() > most * most)?;
    Some(format!(
        "element {element} has a reflection coefficient of size {:.2}, above the 1 of a passive element: more power \
         comes out than goes in",
        value.norm()
    ))
}

/// That phases from elsewhere are taken in a sign that the scene does not state. It is said once, so not if the scene
/// says so of its own states; and a codebook of channels has no sign of its own.
pub(super) fn sign(
    coefficients: ArrayView1<'_, Complex64>,
    numbers: &Numbers,
    source: &Source,
) -> Option<Warning> {
    let scene = source.scene()?;
    let warning = scene.sign_warning("this configuration")?;
    let is_real = |value: &Complex64| value.im.abs() <= ROUNDING * value.re.abs();
    let is_in_doubt = scene.spec().elements.signed_key().is_none() && !coefficients.iter().all(is_real);
    (is_in_doubt && !is_own(numbers)).then_some(warning)
}

/// Whether coefficients are ideal states to the last bit and the sign of a zero, as [`crate::write_config`] writes them.
fn is_own(numbers: &Numbers) -> bool {
    let bits_of = |value: &Complex64| [value.re.to_bits(), value.im.to_bits()];
    let Ok(finest) = Bits::new(8).map(States::ideal) else { return false };
    let mut own: Vec<_> = finest.values().iter().chain([&Complex64::ZERO]).map(bits_of).collect();
    own.sort_unstable();
    let is_written =
        numbers.scalar == Scalar::Complex && matches!(numbers.form, Form::Flat | Form::Coefficients);
    is_written && numbers.values.iter().all(|value| own.binary_search(&bits_of(value)).is_ok())
}
