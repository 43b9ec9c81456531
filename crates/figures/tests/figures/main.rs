//! The figures, checked through the files that they become.

mod charts;
mod maps;
mod study;

use scrooge_figures::Figure;

fn texts(figure: &Figure) -> Vec<String> {
    svg_texts(&figure.to_svg())
}

/// Every piece of text in an SVG, which must be well-formed and hold only finite numbers.
fn svg_texts(svg: &str) -> Vec<String> {
    let document = roxmltree::Document::parse(svg).unwrap();
    for attribute in document.descendants().flat_map(|node| node.attributes()).filter(|a| a.name() != "href")
    {
        assert!(!attribute.value().contains("NaN") && !attribute.value().contains("inf"), "{attribute:?}");
    }
    let texts = document.descendants().filter(|node| node.has_tag_name("text"));
    texts.map(|node| node.text().unwrap_or_default().to_owned()).collect()
}

fn csv(figure: &Figure) -> String {
    let folder = tempfile::tempdir().unwrap();
    figure.save(folder.path().join("data.csv")).unwrap();
    std::fs::read_to_string(folder.path().join("data.csv")).unwrap()
}

/// The middle of the PNG's pixels of one colour, as shares of its width and height from the top left.
fn middle_of(figure: &Figure, colour: [u8; 3]) -> [f64; 2] {
    let image = tiny_skia::Pixmap::decode_png(&figure.to_png()).unwrap();
    let (width, height) = (f64::from(image.width()), f64::from(image.height()));
    let matching = image
        .pixels()
        .iter()
        .zip(0u32..)
        .filter(|(pixel, _)| [pixel.red(), pixel.green(), pixel.blue()] == colour);
    let places = matching.map(|(_, index)| {
        [f64::from(index % image.width()) / width, f64::from(index / image.width()) / height]
    });
    let places: Vec<_> = places.collect();
    assert!(!places.is_empty(), "no pixel is {colour:?}");
    [0, 1].map(|axis| places.iter().map(|place| place[axis]).sum::<f64>() / places.len() as f64)
}
