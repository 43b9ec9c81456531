use ndarray::{Array1, Array2};
use scrooge_em_physics::{Axis, Complex64, FLOOR_DB, PanelSpec, Plane, Scene, SceneSpec};
use scrooge_figures::{Error, Figure, Marks};

use crate::{csv, middle_of, texts};

/// The colour halfway along viridis, which no mark has.
fn middle() -> [u8; 3] {
    colorous::VIRIDIS.eval_continuous(0.5).as_array()
}

fn two_by_three() -> Scene {
    Scene::new(SceneSpec::new(6e9, [1.0, 0.5, 0.0], [PanelSpec::at([0.0; 3], [1.0, 0.0, 0.0], 2, 3)]))
        .unwrap()
}

#[test]
fn a_map_has_its_first_row_at_the_bottom() {
    let plane = Plane::new(Axis::Z, 0.0, [0.0, 10.0], [2.0, 12.0], [2, 2]).unwrap();
    let snr_db = ndarray::array![[0.0, 10.0], [20.0, FLOOR_DB]];
    let figure = Figure::snr_map(&two_by_three(), &plane, &snr_db, &Marks::default()).unwrap();
    assert_eq!(
        csv(&figure),
        "plot,series,x_m,y_m,snr_db\n,,0.5,11.5,20.0\n,,1.5,11.5,\n,,0.5,10.5,0.0\n,,1.5,10.5,10.0\n"
    );
    let [across, down] = middle_of(&figure, middle());
    assert!(across > 0.55 && down > 0.6, "the second pixel is at {across}, {down}");
    for text in ["SNR at z = 0 m", "x (m)", "y (m)", "SNR (dB)", "No field"] {
        assert!(texts(&figure).contains(&text.to_owned()), "{text}");
    }
}

#[test]
fn a_map_tells_what_lies_in_its_plane_from_what_does_not() {
    let scene = two_by_three();
    let plane = Plane::through(&scene, Axis::Z, 0.0, 4).unwrap();
    let legend =
        |marks: Marks| texts(&Figure::snr_map(&scene, &plane, &Array2::zeros((4, 4)), &marks).unwrap());
    let has = |texts: &[String], text: &str| texts.iter().any(|other| other == text);

    let inside = legend(Marks::default().user("<b>", [0.5, 0.2, 0.0]).quiet_zone([0.3, 0.3, 0.05], 0.1));
    assert!(["<b>", "User", "Quiet zone", "Panel", "Transmitter"].iter().all(|text| has(&inside, text)));
    let above = legend(Marks::default().user("", [0.5, 0.2, 0.3]).quiet_zone([0.3, 0.3, 0.2], 0.1));
    assert!(has(&above, "User off the plane") && !has(&above, "User") && !has(&above, "Quiet zone"));
}

#[test]
fn panels_unfold_in_reading_order() {
    let scene = two_by_three();
    let coefficients = [(1.0, -1e-17), (0.0, 1.0), (0.0, 0.0), (-0.5, 0.0), (0.0, -1.0), (1.0, 0.0)];
    let figure = Figure::configuration(&scene, &coefficients.map(|(re, im)| Complex64::new(re, im))).unwrap();
    let cells: Vec<String> = csv(&figure).lines().map(|line| line.replace("Panel 0,,", "")).collect();
    assert_eq!(
        cells[..5],
        ["plot,series,column,row,phase_degrees", "0.0,0.0,0.0", "1.0,0.0,90.0", "2.0,0.0,", "0.0,1.0,180.0"]
    );
    assert!(texts(&figure).contains(&"Off".to_owned()));

    let influence = Figure::influence(&scene, &[0.0f32, 0.0, 0.5, 0.0, 0.0, 0.0]).unwrap();
    let [across, down] = middle_of(&influence, middle());
    assert!(across > 0.6 && down < 0.45, "element 2 is at {across}, {down}");
}

#[test]
fn values_of_the_wrong_shape_are_refused() {
    let scene = two_by_three();
    let plane = Plane::new(Axis::Z, 0.0, [0.0; 2], [1.0; 2], [3, 2]).unwrap();
    let transposed = Figure::snr_map(&scene, &plane, &Array2::zeros((3, 2)), &Marks::default());
    assert_eq!(
        transposed.unwrap_err().to_string(),
        "the map has the shape [3, 2], but must have the shape [2, 3]"
    );
    assert!(matches!(Figure::influence(&scene, &Array1::<f64>::zeros(5)), Err(Error::Shape { .. })));
}

#[test]
fn the_data_of_the_set_up_are_positions_in_space() {
    let figure = Figure::set_up(&two_by_three(), &[[0.5, 0.25, 0.0]]);
    let data = csv(&figure);
    assert!(
        data.starts_with("series,x_m,y_m,z_m\nTransmitter,1.0,0.5,0.0\n")
            && data.ends_with("Location,0.5,0.25,0.0\n")
    );
    assert!(texts(&figure).contains(&"z (m)".to_owned()));
}
