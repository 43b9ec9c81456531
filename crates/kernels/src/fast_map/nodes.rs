//! Interpolation from Chebyshev nodes to a row of pixels.

use std::collections::HashMap;
use std::f64::consts::PI;
use std::rc::Rc;

use crate::WIDEST;

pub(super) struct Nodes {
    /// In pixels from the first.
    pub places: Vec<f64>,
    /// For each node, its Lagrange weight at each pixel, and zeros up to `stride`.
    pub weights: Vec<f32>,
    pub stride: usize,
}

impl Nodes {
    /// As many nodes as pixels are the pixels themselves.
    fn new(count: usize, pixels: usize) -> Self {
        let angle = |node: usize| PI * (node as f64 + 0.5) / count as f64;
        let place = |node: usize| {
            if count == pixels { node as f64 } else { (pixels - 1) as f64 * (1.0 - angle(node).cos()) / 2.0 }
        };
        let (places, stride): (Vec<_>, _) =
            ((0..count).map(place).collect(), pixels.next_multiple_of(WIDEST));
        let signed_sines: Vec<_> =
            (0..count).map(|node| angle(node).sin() * if node % 2 == 0 { 1.0 } else { -1.0 }).collect();
        let mut weights = vec![0.0; count * stride];
        for pixel in 0..pixels {
            if let Some(node) = places.iter().position(|place| (place - pixel as f64).abs() < 1e-9) {
                weights[node * stride + pixel] = 1.0;
                continue;
            }
            // The barycentric formula.
            let terms =
                || signed_sines.iter().zip(&places).map(|(sine, place)| sine / (pixel as f64 - place));
            let total: f64 = terms().sum();
            terms()
                .enumerate()
                .for_each(|(node, term)| weights[node * stride + pixel] = (term / total) as f32);
        }
        Self { places, weights, stride }
    }
}

/// Each set of nodes that has been asked for.
#[derive(Default)]
pub(super) struct NodeSets(HashMap<[usize; 2], Rc<Nodes>>);

impl NodeSets {
    pub(super) fn get(&mut self, count: usize, pixels: usize) -> Rc<Nodes> {
        self.0.entry([count, pixels]).or_insert_with(|| Rc::new(Nodes::new(count, pixels))).clone()
    }
}
