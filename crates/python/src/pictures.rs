//! The way from a native class to its picture, which `scrooge_ris._plots` draws.

use pyo3::call::PyCallArgs;
use pyo3::prelude::*;
use scrooge_em_physics::{Axis, Point, Scene};

use crate::error::Result;
use crate::object::Object;

pub(crate) fn draw<'py>(
    py: Python<'py>,
    function: &str,
    arguments: impl PyCallArgs<'py>,
) -> Result<Object<'py>> {
    Ok(py.import("scrooge_ris._plots")?.call_method1(function, arguments)?)
}

/// What Jupyter shows of anything that has `plot`.
pub(crate) fn png<'py>(drawable: &Object<'py>) -> Result<Object<'py>> {
    draw(drawable.py(), "png", (drawable,))
}

/// A scene's walls where a plane cuts them, with its panels and its transmitter projected onto that plane.
pub(crate) fn outline<'py>(py: Python<'py>, scene: &Scene, normal: Axis, offset: f64) -> Result<Object<'py>> {
    let project = |point: Point| normal.others().map(|axis| point[axis.index()]);
    let sheets = scene.building().into_iter().flat_map(|building| building.sheets());
    let mut walls: Vec<_> =
        sheets.filter_map(|sheet| Some(sheet.section(normal.index(), offset)?.map(project))).collect();
    if let Some(room) = &scene.spec().room {
        let [x, y] = project(room.size);
        walls.extend([
            [[0.0, 0.0], [x, 0.0]],
            [[x, 0.0], [x, y]],
            [[x, y], [0.0, y]],
            [[0.0, y], [0.0, 0.0]],
        ]);
    }
    let panels: Vec<_> = scene.panels().iter().map(|panel| panel.corners().map(project)).collect();
    draw(py, "Outline", (walls, panels, project(scene.spec().transmitter.position)))
}
