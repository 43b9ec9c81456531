//! From a design to an allocation, by the same calls as `scrooge allocate`, redoing only what has changed.

use std::sync::Arc;
use std::time::{Duration, Instant};

use scrooge_codebook::Source;
use scrooge_em_physics::{Bits, Configuration, Point, Radiation, Scene};
use scrooge_formats::{Report, SourceFile, user_warnings};
use scrooge_kernels::parallel;
use scrooge_orchestration::{Method, Orchestrator, Policy, Service, User};

use crate::design::{Design, Hardware, NamedUser};
use crate::recent::Recent;
use crate::{Error, Result};

/// All that decides an [`Orchestrator`].
#[derive(Clone, Debug, PartialEq)]
struct Setting {
    hardware: Hardware,
    method: Method,
    policy: Policy,
    bits: Bits,
}

/// A user's position, radius and tier.
type Wanted = (Point, f64, usize);

#[derive(Debug)]
pub(crate) struct Solved {
    pub method: Method,
    pub configuration: Configuration,
    pub radiation: Radiation,
    /// `None` without users.
    pub report: Option<Report>,
    pub services: Vec<Service>,
    pub warnings: Vec<String>,
    pub took: Duration,
}

#[derive(Debug)]
pub(crate) struct Workbench {
    pub file: SourceFile,
    pub original: Scene,
    scenes: Recent<Hardware, Scene>,
    orchestrators: Recent<Setting, Arc<Orchestrator>>,
    /// Only those of the last design are kept, since one may take tens of megabytes.
    users: Recent<(Arc<Hardware>, Wanted), User>,
    solved: Recent<(Setting, Vec<NamedUser>), Arc<Solved>>,
}

impl Workbench {
    pub fn new(file: SourceFile) -> Result<Self> {
        Ok(Self {
            original: file.scene()?.clone(),
            file,
            scenes: Recent::new(2),
            orchestrators: Recent::new(3),
            users: Recent::new(usize::MAX),
            solved: Recent::new(4),
        })
    }

    /// By the design's own method, or by its [rival](crate::design::Sharing::rival).
    pub fn solve(&self, design: &Design, as_rival: bool) -> Result<Arc<Solved>> {
        design.check(&self.original)?;
        let (sharing, policy) = (&design.sharing, &self.file.settings().policy);
        let (method, policy) =
            if as_rival { sharing.rival(policy) } else { (sharing.method, sharing.over(policy)) };
        let setting = Setting { hardware: design.hardware.clone(), method, policy, bits: sharing.bits };
        self.solved.get((setting.clone(), design.users.clone()), || {
            let started = Instant::now();
            let scene = self.scene(&design.hardware)?;
            let orchestrator = self.orchestrator(&scene, setting)?;
            let users = self.users(design, &orchestrator)?;
            allocate(&scene, &orchestrator, &design.users, &users, started).map(Arc::new)
        })
    }

    fn scene(&self, hardware: &Hardware) -> Result<Scene> {
        self.scenes.get(hardware.clone(), || {
            // The newest scene has traced most of what the next one needs.
            let nearest = self.scenes.newest().unwrap_or_else(|| self.original.clone());
            Ok(nearest.edited(|spec| hardware.apply(&self.original, spec))?)
        })
    }

    fn orchestrator(&self, scene: &Scene, setting: Setting) -> Result<Arc<Orchestrator>> {
        self.orchestrators.get(setting.clone(), || {
            let source = Source::from_scene(scene.clone(), self.file.settings().codebook.clone())?;
            Ok(Arc::new(Orchestrator::new(source, setting.policy, setting.method, setting.bits)?))
        })
    }

    fn users(&self, design: &Design, orchestrator: &Orchestrator) -> Result<Vec<User>> {
        let wanted = |user: &NamedUser| (user.position, user.radius, user.tier);
        self.users.retain(|(hardware, kept)| {
            **hardware == design.hardware && design.users.iter().any(|user| wanted(user) == *kept)
        });
        orchestrator.source().check_memory_for(design.users.len())?;
        let hardware = Arc::new(design.hardware.clone());
        let user = |user: &NamedUser| {
            self.users.get((hardware.clone(), wanted(user)), || {
                let made = orchestrator.user_within(user.position, user.radius, user.tier);
                made.map_err(|cause| Error::User { name: user.name.clone(), cause: cause.into() })
            })
        };
        parallel::map(usize::MAX, &design.users, user).into_iter().collect()
    }
}

fn allocate(
    scene: &Scene,
    orchestrator: &Orchestrator,
    listed: &[NamedUser],
    users: &[User],
    started: Instant,
) -> Result<Solved> {
    let mut warnings: Vec<_> = scene.warnings().iter().map(ToString::to_string).collect();
    let (configuration, report, services) = if users.is_empty() {
        (Configuration::uniform(orchestrator.states().clone(), scene.element_count()), None, Vec::new())
    } else {
        let allocation = orchestrator.allocate(users)?;
        let named = listed.iter().map(|user| user.name.as_str()).zip(users);
        for ((name, user), service) in named.clone().zip(&allocation.users) {
            let own = user_warnings(orchestrator, user, service);
            warnings.extend(own.iter().map(|warning| format!("{name}: {warning}")));
        }
        let report = Report::of_allocation(orchestrator, named, &allocation);
        (allocation.configuration, Some(report), allocation.users)
    };
    let radiation = scene.radiate(&configuration)?;
    Ok(Solved {
        method: orchestrator.method(),
        configuration,
        radiation,
        report,
        services,
        warnings,
        took: started.elapsed(),
    })
}
