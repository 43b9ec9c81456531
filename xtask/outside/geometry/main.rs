//! Traces one path through a wall's door, where nothing is in its way, and one through the wall.

use scrooge_geometry::{Building, BuildingSpec, Grid, Images, Material, Result, WallSpec};

fn main() -> Result<()> {
    let mut wall = WallSpec::new([2.0, -5.0], [2.0, 5.0], [0.0, 3.0], Material::itu("concrete"));
    wall.openings.push([4.5, 5.5, 0.0, 2.1]);
    let mut spec = BuildingSpec::default();
    spec.walls.push(wall);
    let (building, antenna) = (Building::new(&spec)?, [0.0, 0.0, 1.0]);
    let (images, slabs) = (Images::around(&building, antenna, 0.0, 0)?, building.slabs(5.5e9)?);
    let size = |point| images.paths_to(antenna, &Grid::point(point), &[]).waves(&slabs).sum(0).norm();

    // A spherical wave, in single precision.
    assert!((size([4.0, 0.0, 1.0]) - 1.0 / 4.0).abs() < 1e-5);
    assert!(size([4.0, 3.0, 1.0]) < 0.5 / 5.0);
    Ok(())
}
