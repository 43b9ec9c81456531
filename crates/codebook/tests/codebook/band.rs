use scrooge_codebook::Source;
use scrooge_codebook::em_physics::ndarray::Array1;
use scrooge_codebook::em_physics::{BandSpec, Scene};

#[test]
fn a_spectrum_is_the_field_at_each_frequency_and_its_rate_is_shannons() {
    // The office's echoes make the field ripple across the band.
    let (width_hz, point) = (200e6, [9.0, 6.0, 1.1]);
    let scene = Scene::office().edited(|spec| spec.band = Some(BandSpec::new(width_hz))).unwrap();
    let cascade = scene.surface().cascade(&scene.channel(point).unwrap()).unwrap();
    let focus: Array1<_> = cascade.mapv(|path| path.conj() / path.norm());
    let spectrum = Source::from(scene.clone()).wish(point).unwrap().spectrum(&focus).unwrap();

    let amplitude = |snr_db: f64| 10f64.powf(snr_db / 20.0);
    let peak = amplitude(spectrum.snr_db.fold(f64::MIN, |most, &snr_db| most.max(snr_db)));
    for (&frequency_hz, &snr_db) in spectrum.frequency_hz.iter().zip(&spectrum.snr_db).step_by(23) {
        let field = scene.at_frequency(frequency_hz).unwrap().radiate(&focus).unwrap().field(point).unwrap();
        // A hundredth of the peak is under 0.1 dB there.
        assert!((amplitude(snr_db) - field.norm()).abs() < 0.01 * peak, "{frequency_hz}");
    }
    let efficiency = spectrum.snr_db.mapv(|snr_db| (1.0 + amplitude(snr_db).powi(2)).log2()).mean().unwrap();
    // The plain mean counts the band's two edges twice as much as the trapezoid rule, of over 250 frequencies.
    assert!((spectrum.rate_mbps.unwrap() / (efficiency * width_hz / 1e6) - 1.0).abs() < 2e-3);
}
