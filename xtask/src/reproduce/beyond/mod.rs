//! The experiments that the paper does not have. Each gives one part of the report.

mod coverage;
mod elements;
mod mobility;
mod network;
mod quiet;
mod sharing;
mod time_slots;

use anyhow::Result;
use scrooge_benches::two_bits;
use scrooge_codebook::Codebook;
use scrooge_eval::Study;
use scrooge_figures::draw::{Cell, Page};
use scrooge_figures::report::{Exhibit, Published};
use scrooge_orchestration::Policy;

use super::{Options, Run};

/// The fewest realisations that have each load once.
const EVERY_LOAD: usize = 8;

pub struct Part {
    pub title: &'static str,
    /// The result in a sentence.
    pub finding: String,
    /// How it was had, and what it does not show.
    pub method: String,
    pub header: Vec<String>,
    pub rows: Vec<Vec<Cell>>,
    pub exhibits: Vec<Exhibit>,
}

impl Part {
    fn new(title: &'static str, finding: String, method: String) -> Self {
        Self { title, finding, method, header: Vec::new(), rows: Vec::new(), exhibits: Vec::new() }
    }

    fn table(self, header: &[&str], rows: Vec<Vec<Cell>>) -> Self {
        Self { header: header.iter().map(|&name| name.to_owned()).collect(), rows, ..self }
    }

    fn exhibit(mut self, exhibit: Exhibit) -> Self {
        self.exhibits.push(exhibit);
        self
    }

    /// `folder` leads from the page to the exhibits' files.
    pub fn show(&self, page: &mut Page, folder: &str) {
        page.subsection(self.title).paragraph(&self.finding).paragraph(&self.method);
        if !self.rows.is_empty() {
            page.table(&self.header, &self.rows);
        }
        for exhibit in &self.exhibits {
            exhibit.show(page, folder);
        }
    }
}

pub fn explore(options: &Options, runs: &[Run; 2], published: &Published) -> Result<Vec<Part>> {
    let [fitted, room] = runs;
    Ok(vec![
        sharing::methods(options, runs, published)?,
        sharing::cost(options, fitted)?,
        sharing::energy(options, runs)?,
        sharing::position_error(options, runs)?,
        quiet::zone(options, room)?,
        network::capacity(options, runs)?,
        network::over_time(options, room)?,
        mobility::priority(options, room)?,
        coverage::balls(options)?,
        coverage::band()?,
        mobility::walking(options)?,
        time_slots::against_sharing(options)?,
        elements::real_states(options, fitted)?,
    ])
}

/// The first of the study's draws.
fn first_draws(options: &Options, codebook: &Codebook, realisations: usize) -> Result<Study> {
    Ok(Study::new(codebook.clone(), Policy::default(), options.settings(realisations))?)
}

/// A table's row: names, then numbers.
fn row(names: &[&str], numbers: impl IntoIterator<Item = String>) -> Vec<Cell> {
    names.iter().map(|&name| name.into()).chain(numbers.into_iter().map(Cell::Number)).collect()
}
