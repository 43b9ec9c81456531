//! The report of a study.
//!
//! Only [`write_study`] and [`check_study_folder`] are part of the stable interface. The rest serves the repository's own tasks.

mod admission;
mod comparison;
mod estimates;
mod folder;
mod losses;
mod page;
mod published;
mod set_up;

use std::path::Path;
use std::{fs, io};

use rayon::prelude::*;
use scrooge_eval::{Example, Outcome, Summary};
use scrooge_formats::add_study_data;

pub use self::estimates::{bits_text, count_text, estimate_text, method_style, points};
use self::folder::StudyFolder;
pub use self::folder::check_study_folder;
pub use self::published::{Published, Stated};
use crate::draw::{Chart, Colour, Page, Plot, Style};
use crate::{Error, Figure};

const SWITCHING_OFF: &str = "Switching off";
const ADMISSION: &str = "Admission";

/// A figure with the stem of its files and its caption.
#[derive(Clone, Debug)]
pub struct Exhibit {
    pub stem: &'static str,
    pub figure: Figure,
    pub caption: String,
}

impl Exhibit {
    pub fn new(stem: &'static str, figure: impl Into<Figure>, caption: impl Into<String>) -> Self {
        Self { stem, figure: figure.into(), caption: caption.into() }
    }

    /// Embeds it in a page from which `folder`, empty or ending in a slash, leads to its files.
    pub fn show(&self, page: &mut Page, folder: &str) {
        page.figure(&self.figure, &format!("{folder}{}", self.stem), &self.caption);
    }
}

/// Figures on one subject.
#[derive(Clone, Debug)]
pub struct Topic {
    pub title: &'static str,
    pub exhibits: Vec<Exhibit>,
}

/// Writes a study into a folder, which is made if need be. The same outcome gives the same bytes. An earlier study
/// in the folder stays whole until all of this one is written, and is then replaced.
///
/// | File | Holds |
/// |---|---|
/// | `report.html` | One self-contained page with the tables, the figures and the settings |
/// | `summary.json` | The means and their intervals: [`Summary::to_json`] |
/// | `results.json` | The whole outcome, which [`Outcome::from_json`] reads |
/// | `losses.csv`, `candidates.csv` | A row for each user and each candidate in each realisation |
/// | `rates.csv` | If users are served at once, a row for each user under each method and control |
/// | `*.svg`, `*.png`, `*.csv` | Each figure and its data. A codebook without geometry has no set-up and no map |
///
/// # Errors
/// If a file cannot be written, or the outcome's scene cannot be built for its map.
pub fn write_study(folder: impl AsRef<Path>, outcome: &Outcome) -> Result<(), Error> {
    write_comparison(folder.as_ref(), outcome, "", &Published::default()).map(drop)
}

/// [`write_study`] with the scene's name and the published values on the figures, which it returns.
pub fn write_comparison(
    folder: &Path,
    outcome: &Outcome,
    scene_name: &str,
    published: &Published,
) -> Result<Vec<Topic>, Error> {
    let folder = StudyFolder::new(folder)?;
    let study = Subject { outcome, summary: outcome.summary(), scene_name, published };
    add_study_data(&folder.files, folder.path, outcome, &study.summary)?;
    let topics = add_report(&folder, &study);
    // Hours of work must survive whatever happens to a picture, so the numbers are kept even then.
    folder.commit()?;
    topics
}

fn add_report(folder: &StudyFolder<'_>, study: &Subject<'_>) -> Result<Vec<Topic>, Error> {
    let outcome = study.outcome;
    let set_up = Example::of(outcome)?.map(|example| set_up::exhibits(outcome.design(), &example));
    let snr = study.is_comparison().then(|| comparison::snr_distribution(study)).flatten();
    let sharing = if outcome.design().compares_rates() && outcome.design().policy.tiers.count() == 1 {
        // With one tier, only the distribution of SNR says anything.
        ("SNR", snr.into_iter().collect())
    } else {
        let exhibits = [Some(losses::by_tier(study)), snr, Some(losses::tier_consistency(study))];
        ("Sharing by tier", exhibits.into_iter().flatten().collect())
    };
    let mut topics = vec![
        ("The set-up", set_up.transpose()?.unwrap_or_default()),
        sharing,
        (SWITCHING_OFF, vec![losses::switched_off(study), losses::switch_off_cost(study)]),
        (ADMISSION, admission::exhibits(study)),
    ];
    if study.is_comparison() {
        topics.swap(0, 1);
    }
    if outcome.design().compares_rates() {
        topics.insert(0, ("Rates", vec![comparison::sum_rate(study), comparison::rate_distribution(study)]));
    }
    let topics = topics.into_iter().filter(|(_, exhibits)| !exhibits.is_empty());
    let topics: Vec<Topic> = topics.map(|(title, exhibits)| Topic { title, exhibits }).collect();
    folder.add_exhibits(&topics.iter().flat_map(|topic| &topic.exhibits).collect::<Vec<_>>())?;
    folder.add_report(&page::compose(study, &topics))?;
    Ok(topics)
}

/// Saves each figure in every form, on all threads.
pub fn save_exhibits<'a>(
    folder: &Path,
    exhibits: impl IntoIterator<Item = &'a Exhibit>,
) -> Result<(), Error> {
    make_folder(folder)?;
    let exhibits: Vec<&Exhibit> = exhibits.into_iter().collect();
    exhibits.par_iter().try_for_each(|exhibit| exhibit.figure.save_all(folder.join(exhibit.stem)))
}

fn make_folder(folder: &Path) -> Result<(), Error> {
    let explain = |cause: io::Error| io::Error::new(cause.kind(), format!("cannot make the folder: {cause}"));
    fs::create_dir_all(folder)
        .map_err(|cause| Error::Write { path: folder.to_owned(), cause: explain(cause) })
}

/// What a report is about.
struct Subject<'a> {
    outcome: &'a Outcome,
    summary: Summary,
    scene_name: &'a str,
    published: &'a Published,
}

impl Subject<'_> {
    /// Whether it is a researcher's own comparison, and not the paper's study.
    fn is_comparison(&self) -> bool {
        self.outcome.design().compares_rates() || !self.outcome.design().own_methods().is_empty()
    }

    /// Of a method or a control. No other has the colour of one of ours.
    fn style(&self, name: &str) -> Style {
        /// The styles after ours, but for the grey.
        const OWN: [usize; 5] = [3, 4, 5, 7, 8];
        const CONTROLS: [Colour; 3] = [Colour::INK, Colour::GREY, Colour::INK.with_opacity(0.3)];
        if let Some(nth) = self.outcome.design().own_methods().iter().position(|own| own == name) {
            let style = Style::nth(OWN[nth % OWN.len()]);
            return if nth < OWN.len() { style } else { style.dashed() };
        }
        let mut controls = self.summary.rates.iter().filter(|one| one.is_control);
        match controls.position(|one| one.method == name) {
            Some(nth) => Style::nth(nth).coloured(CONTROLS[nth % CONTROLS.len()]).dashed(),
            None => name.parse().map_or(Style::line(Colour::INK), method_style),
        }
    }

    fn tiers(&self) -> Vec<f64> {
        (1..=self.outcome.design().policy.tiers.count()).map(|tier| tier as f64).collect()
    }

    fn loads(&self) -> Vec<f64> {
        self.outcome.design().settings.loads.iter().map(|&load| load as f64).collect()
    }

    /// A chart that says what it is of, since its files travel without the report.
    fn chart(&self, title: &str, remark: &str, plots: impl IntoIterator<Item = Plot>) -> Chart {
        let realisations = count_text(self.outcome.design().settings.realisations, "realisation");
        let parts = [self.scene_name, &realisations, remark].into_iter().filter(|part| !part.is_empty());
        Chart::new(title, plots).subtitle(parts.collect::<Vec<_>>().join(" · "))
    }
}
