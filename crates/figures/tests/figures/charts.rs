use proptest::prelude::*;
use proptest::test_runner::RngSeed;
use scrooge_figures::draw::{Axis, Cell, Chart, Page, Plot, Point, Style};
use scrooge_figures::{Error, Figure};

use crate::{csv, texts};

fn chart(label: &str, points: impl IntoIterator<Item = Point>) -> Figure {
    let mut plot = Plot::new("2 bits", Axis::new("Tier"), Axis::new("Mean loss (dB)"));
    plot.series(label, Style::nth(0), points);
    Chart::new(label, [plot]).into()
}

#[test]
fn the_csv_holds_what_is_drawn() {
    let points = [Point::new(1.0, 8.5).within(8.0, 9.0), Point::new(2.0, f64::NAN), Point::new(3.0, -1.25)];
    let expected = "plot,series,tier,mean_loss_db,mean_loss_db_low,mean_loss_db_high\n\
                    2 bits,joint,1.0,8.5,8.0,9.0\n2 bits,joint,3.0,-1.25,,\n";
    assert_eq!(csv(&chart("joint", points)), expected);
}

#[test]
fn a_line_breaks_at_a_missing_value() {
    let heights = [1.0, 2.0, f64::NAN, 3.0, 4.0, 5.0];
    let svg = chart("", heights.iter().zip(0..).map(|(&y, x)| Point::new(f64::from(x), y))).to_svg();
    let lines = svg.lines().filter(|line| line.starts_with("<polyline") && line.contains("#e69f00"));
    assert_eq!(lines.map(|line| line.matches(',').count()).collect::<Vec<_>>(), [2, 3]);
}

#[test]
fn text_stays_text() {
    let name = "=1+1<b>&\"";
    let figure = chart(name, [Point::new(1.0, 1.0)]);
    assert!(texts(&figure).contains(&name.to_owned()));
    assert!(csv(&figure).contains("'=1+1"));

    let folder = tempfile::tempdir().unwrap();
    let mut page = Page::new(name);
    page.section(name)
        .subsection(name)
        .paragraph(name)
        .list([name])
        .listing(name, name)
        .links(&[(name, name)]);
    page.table(&[name], &[vec![name.into(), Cell::Number(name.into())]]).figure(&figure, name, name);
    page.save(&folder.path().join("page.html")).unwrap();
    assert!(!std::fs::read_to_string(folder.path().join("page.html")).unwrap().contains("+1<b>"));
}

#[test]
fn saving_refuses_another_extension_and_names_a_path_that_fails() {
    let (figure, folder) = (chart("a", []), tempfile::tempdir().unwrap());
    assert!(matches!(figure.save(folder.path().join("a.jpg")), Err(Error::UnknownFormat { .. })));
    assert!(figure.save(folder.path().join("nowhere/a.svg")).unwrap_err().to_string().contains("nowhere"));
    figure.save_all(folder.path().join("z=0.75")).unwrap();
    assert_eq!(std::fs::read(folder.path().join("z=0.75.png")).unwrap(), figure.to_png());
}

proptest! {
    #![proptest_config(ProptestConfig { cases: 64, rng_seed: RngSeed::Fixed(2), ..ProptestConfig::default() })]

    #[test]
    fn any_text_and_any_gaps_give_a_well_formed_picture(
        label in "(?s).{0,200}",
        values in prop::collection::vec(prop_oneof![-1e9..1e9, Just(0.0), Just(f64::NAN), Just(f64::INFINITY)], 0..12),
    ) {
        let points = values.array_windows().map(|&[x, y, low]| Point::new(x, y).within(low, y));
        prop_assert!(texts(&chart(&label, points)).contains(&"Mean loss (dB)".to_owned()));
    }
}
