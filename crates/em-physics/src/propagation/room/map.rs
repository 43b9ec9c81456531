//! A map of free space or a box, one image of the plane at a time.

use num_complex::Complex64;
use scrooge_kernels::fast_map::Aperture;
use scrooge_kernels::{Backend, parallel};

use super::{Antenna, Mirror, Room};
use crate::propagation::tile::Tile;
use crate::propagation::{Progress, Propagation, Radiated, fields_in_batches};
use crate::scene::Layout;
use crate::{Panel, Plane, Point, Result};

/// A map of up to so many pixels is summed element by element, and so equals the field at its points.
const COARSE: usize = 72 * 72;
/// Pixels along a side of a block that is interpolated together.
const BLOCK: usize = 128;
/// Images that cancel to less than this share of their powers leave too few digits for interpolation.
const CANCELLED: f64 = 0.01;

pub(super) struct Map<'a> {
    pub room: &'a Room,
    pub layout: &'a Layout,
    pub plane: &'a Plane,
    pub radiated: Radiated<'a>,
}

impl Map<'_> {
    fn pixel_count(&self) -> usize {
        self.plane.pixels().iter().product()
    }

    /// `value` at each pixel, row by row, where one costs as much as a sum over `elements`.
    fn each_pixel<T: Send>(
        &self,
        elements: usize,
        value: impl Fn(Point) -> T + Sync,
        progress: Progress<'_>,
    ) -> Result<Vec<T>> {
        let cols = self.plane.pixels()[0];
        fields_in_batches(
            self.pixel_count(),
            elements,
            |index| value(self.plane.point(index / cols, index % cols)),
            progress,
        )
    }

    pub(super) fn fields(&self, progress: Progress<'_>) -> Result<Vec<Complex64>> {
        let (room, layout) = (self.room, self.layout);
        if self.pixel_count() > COARSE {
            let power = |fields: &[Complex64]| fields.iter().map(Complex64::norm_sqr).sum::<f64>();
            let (mut fields, mut apart) =
                (self.each_pixel(0, |point| room.direct(layout, point), &mut |_, _| ())?, 0.0);
            self.each_image(progress, |image| {
                apart += power(image);
                fields.iter_mut().zip(image).for_each(|(field, own)| *field += own);
            })?;
            if power(&fields) >= CANCELLED * apart {
                return Ok(fields);
            }
        }
        let exact = |point| room.reflected(layout, point, self.radiated) + room.direct(layout, point);
        self.each_pixel(layout.element_count(), exact, progress)
    }

    pub(super) fn powers(&self, progress: Progress<'_>) -> Result<Vec<f64>> {
        let direct = |point| self.room.direct_waves(self.layout, point).map(|wave| wave.norm_sqr()).sum();
        let mut powers: Vec<f64> = self.each_pixel(0, direct, &mut |_, _| ())?;
        self.each_image(progress, |image| {
            powers.iter_mut().zip(image).for_each(|(power, own)| *power += own.norm_sqr())
        })?;
        Ok(powers)
    }

    /// Gives `add` the panels' field on the plane, and on each of its images in the walls.
    fn each_image(&self, progress: Progress<'_>, mut add: impl FnMut(&[Complex64])) -> Result<()> {
        let (images, pixels): (Vec<_>, _) =
            (self.room.receivers(self.layout, [0.0; 3]).collect(), self.pixel_count());
        for (index, &image) in images.iter().enumerate() {
            add(&self.of_image(image, &mut |done, total| {
                progress((index * pixels + done * pixels / total) / images.len(), pixels)
            })?);
        }
        if self.layout.panels.is_empty() {
            progress(pixels, pixels);
        }
        Ok(())
    }

    /// `image` is a receiver anywhere, or one of its images.
    fn of_image(&self, image: Antenna<'_>, progress: Progress<'_>) -> Result<Vec<Complex64>> {
        let (layout, [cols, rows]) = (self.layout, self.plane.pixels());
        let place = |point: Point| image.mirror.map_or(point, |mirror| mirror.image(point));
        let corners =
            [(0, 0), (0, cols - 1), (rows - 1, 0)].map(|(row, col)| place(self.plane.point(row, col)));
        // A panel on the wall casts a shadow, across which nothing is smooth.
        let is_smooth = self.pixel_count() > COARSE && !image.mirror.is_some_and(Mirror::is_partly_covered);
        let (mut interpolated, mut summed): (Vec<(&Panel, Aperture)>, Vec<&Panel>) = Default::default();
        for panel in &layout.panels {
            let views = corners.map(|corner| panel.view(corner, layout.wavelength));
            match Aperture::new(views, [cols, rows], image.lobe).filter(|_| is_smooth) {
                Some(aperture) => interpolated.push((panel, aperture)),
                None => summed.push(panel),
            }
        }

        let exact = |point| {
            Antenna { position: place(point), ..image }.collect(
                layout,
                self.radiated.values,
                summed.iter().copied(),
            )
        };
        let elements = summed.iter().map(|panel| panel.elements().len()).sum();
        // The sums take far longer where there are any, so they alone report.
        let mut fields = if summed.is_empty() {
            vec![Complex64::ZERO; rows * cols]
        } else {
            self.each_pixel(elements, exact, progress)?
        };
        let mut report = |done, total| {
            if summed.is_empty() {
                progress(done, total)
            }
        };
        self.interpolate(&interpolated, image.amplitude(), &mut fields, &mut report)?;
        fields.iter_mut().for_each(|field| *field *= self.radiated.scale);
        Ok(fields)
    }

    fn interpolate(
        &self,
        panels: &[(&Panel, Aperture)],
        amplitude: f64,
        fields: &mut [Complex64],
        progress: Progress<'_>,
    ) -> Result<()> {
        let whole = Tile::whole(self.plane);
        let blocks: Vec<_> = whole.cut(BLOCK).collect();
        let parts: Vec<_> =
            panels.iter().flat_map(|own| (0..own.1.part_count()).map(move |part| (own, part))).collect();
        let (total, mut done) = (blocks.len() * parts.len(), 0);
        let work = |index: usize| {
            let (block, (&(panel, aperture), part)) =
                (&blocks[index / parts.len()], parts[index % parts.len()]);
            let field = aperture.field(
                Backend::current(),
                self.radiated.values,
                panel.elements().start,
                part,
                block.ranges(),
            )?;
            Ok((block, field, amplitude * self.layout.aperture(panel) / self.layout.wavelength))
        };
        parallel::in_batches(0..total, 16, work, |batch| -> Result<()> {
            for (block, field, scale) in &batch {
                block
                    .pixels()
                    .zip(field.iter())
                    .for_each(|(pixel, own)| fields[whole.index_of(pixel)] += own * scale);
            }
            done += batch.len();
            progress(done, total);
            Ok(())
        })
    }
}
