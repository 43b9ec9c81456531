//! What joint allocation gains by knowing the states that elements really have.

use anyhow::Result;
use scrooge_codebook::Codebook;
use scrooge_em_physics::{AmplitudeSpec, Bits, Scene, SceneSpec};
use scrooge_eval::{AssumingIdeal, Estimate, Study};
use scrooge_figures::draw::{extremes, number};
use scrooge_figures::report::{count_text, estimate_text};
use scrooge_orchestration::{Joint, Method, Policy};

use super::{EVERY_LOAD, Part, row};
use crate::progress::each;
use crate::reproduce::{Options, Run};

pub fn real_states(options: &Options, run: &Run) -> Result<Part> {
    let realisations = options.scaled(64, EVERY_LOAD);
    let (mut lossy, mut uneven, mut narrow) =
        (run.scene.spec().clone(), run.scene.spec().clone(), SceneSpec::lab());
    lossy.elements.amplitude = Some(AmplitudeSpec::default());
    uneven.elements.states = Some(vec![[0.9, 0.0], [0.6, 60.0], [0.5, 130.0], [0.85, 250.0]]);
    narrow.elements.states = Some(vec![[0.56, 0.0], [0.56, 92.0]]);
    let cases = [
        ("Paper scene, amplitude that depends on phase", &lossy, 2),
        ("Paper scene, amplitude that depends on phase", &lossy, 4),
        ("Paper scene, four uneven states", &uneven, 2),
        ("Lab panel, two states 92° apart", &narrow, 1),
    ];
    let results =
        each("Real states", cases, |(_, spec, bits)| compare(options, realisations, spec, Bits::new(bits)?))?;
    let gains =
        extremes(results.iter().filter_map(|[.., gain]| Some(gain.as_ref()?.value))).unwrap_or([f64::NAN; 2]);
    let finding = format!(
        "Knowing the elements' real states gains {} dB over assuming ideal ones.",
        gains.map(|gain| number(gain, Some(1))).join(" to ")
    );
    let method = format!(
        "Joint allocation runs twice on the same {}: with the real states, and believing them lossless and \
         evenly spaced. The amplitude model is that of Abeywickrama et al. (arXiv 1907.06002). The uneven \
         states are an invented example: 0.9 at 0°, 0.6 at 60°, 0.5 at 130° and 0.85 at 250°. The lab \
         panel's are those of OpenSourceRIS at their closest. Losses are against ideal elements, so they \
         include the states' own.",
        count_text(realisations, "realisation"),
    );
    let rows = cases.iter().zip(results).map(|((name, _, bits), estimates)| {
        row(
            &[name],
            [bits.to_string()].into_iter().chain(estimates.map(|estimate| estimate_text(estimate, 1.0, 2))),
        )
    });
    let header = ["Elements", "Bits", "Loss assuming ideal (dB)", "Loss knowing them (dB)", "Gain (dB)"];
    Ok(Part::new("Real elements", finding, method).table(&header, rows.collect()))
}

/// The mean loss assuming ideal states, that knowing the real ones, and their difference user by user.
fn compare(
    options: &Options,
    realisations: usize,
    spec: &SceneSpec,
    bits: Bits,
) -> Result<[Option<Estimate>; 3]> {
    const ASSUMING: &str = "assuming ideal";
    let scene = Scene::new(spec.clone())?;
    let mut settings = options.settings(realisations);
    (settings.bits, settings.methods) = (vec![bits], vec![Method::Joint]);
    let study = Study::new(Codebook::compile(&scene)?, Policy::default(), settings)?;
    let outcome = study.with_allocator(ASSUMING, AssumingIdeal::new(&scene, Joint::default())?)?.run()?;
    let mut gains = vec![Vec::new(); realisations];
    let of = |method: &'static str| outcome.users().filter(move |user| user.method == method);
    for (assuming, knowing) in of(ASSUMING).zip(of(Method::Joint.name())) {
        gains[knowing.realisation].push(assuming.loss_db - knowing.loss_db);
    }
    let summary = outcome.summary();
    let loss = |method: &str| summary.method(method, bits).map(|method| method.loss_db);
    Ok([loss(ASSUMING), loss(Method::Joint.name()), Estimate::mean_of_groups(gains)])
}
