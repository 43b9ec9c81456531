//! Weighted sum rates on the 100 draws of Guo, Liang, Chen and Larsson (IEEE TWC 19(5), 2020), read from a clone.

use std::f64::consts::{LN_2, PI};
use std::path::Path;

use anyhow::{Context, Result, ensure};
use scrooge_em_physics::Complex64;
use scrooge_em_physics::ndarray::{Array2, Array3, ArrayD};
use scrooge_formats::read_array;
use xtask::statistics::mean;

use crate::rates::Draw;

/// The mean that their files hold for their best algorithm, with continuous phases, in nat/s/Hz.
const PUBLISHED: f64 = 0.935;

pub fn run(clone: &Path) -> Result<()> {
    let (draws, weights) = read(&clone.join("fig4/user_channel.mat"))
        .context("--guo needs a clone of https://github.com/guohuayan/WSR-maximization-for-RIS-system")?;
    let mean_nats = |bits: u8| -> Result<f64> {
        Ok(LN_2 * mean(draws.iter().map(|draw| draw.sum_rate(&weights, bits)).collect::<Result<Vec<_>>>()?))
    };
    let ours = [1, 2, 8].into_iter().map(|bits| Ok((bits, mean_nats(bits)?))).collect::<Result<Vec<_>>>()?;
    let row = |name: String, nats: f64| vec![name, format!("{nats:.3}"), format!("{:.3}", nats / LN_2)];
    let mut rows: Vec<_> =
        ours.iter().map(|&(bits, nats)| row(format!("Joint allocation, {bits} bit"), nats)).collect();
    rows.push(row("Their best, continuous phases".into(), PUBLISHED));
    let title =
        format!("The mean weighted sum rate over the {} draws of Guo, Liang, Chen and Larsson", draws.len());
    super::print_table(&title, &["Method", "nat/s/Hz", "bit/s/Hz"], &rows);
    ensure!(ours[2].1 > PUBLISHED, "at 8 bits the weighted sum rate is under the published one");
    Ok(())
}

/// Their Rician channels, and the users' weights.
fn read(file: &Path) -> Result<(Vec<Draw>, Vec<f64>)> {
    let array = |name: &str| -> Result<ArrayD<Complex64>> {
        Ok(read_array(format!("{}:{name}", file.display()), |_| true)?.into_complex())
    };
    let numbers =
        |name: &str| -> Result<Vec<f64>> { Ok(array(name)?.iter().map(|value| value.re).collect()) };
    let (first_leg, second_leg, direct) = (array("G_sig")?, array("Hr_sig")?, array("Hd_w")?);
    let (&[elements, antennas, count], &[users, ..]) = (first_leg.shape(), direct.shape()) else {
        anyhow::bail!("G_sig must have three axes");
    };
    let (straight, scattered, at_station, at_surface) =
        (numbers("eb1")?[0], numbers("eb2")?[0], numbers("AP_angle")?[0], numbers("IRS_angle")?[0]);
    // Their path gains come repeated along each user's row.
    let of_users = |name: &str| -> Result<Vec<f64>> {
        let values = numbers(name)?;
        Ok(values.iter().copied().step_by((values.len() / users).max(1)).collect())
    };
    let (at_users, reflected_gain, direct_gain) = (of_users("User_angle")?, of_users("ps")?, of_users("pd")?);
    let steering = |angle: f64, index: usize| Complex64::cis(PI * index as f64 * angle.sin());
    let draw = |t: usize| Draw {
        cascade: Array3::from_shape_fn((users, antennas, elements), |(k, m, n)| {
            let lit = straight * steering(at_surface, n) * steering(at_station, m).conj()
                + scattered * first_leg[[n, m, t]];
            lit * reflected_gain[k]
                * (straight * steering(at_users[k], n).conj() + scattered * second_leg[[k, n, t]])
        }),
        direct: Array2::from_shape_fn((users, antennas), |(k, m)| direct_gain[k] * direct[[k, m, t]]),
    };
    let path_gains = of_users("path_d")?;
    let total: f64 = path_gains.iter().map(|gain| gain.recip()).sum();
    Ok(((0..count).map(draw).collect(), path_gains.iter().map(|gain| gain.recip() / total).collect()))
}
