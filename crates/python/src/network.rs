//! `Network`.

use std::sync::{Mutex, MutexGuard, PoisonError};

use pyo3::prelude::*;
use pyo3::sync::MutexExt;
use scrooge_devices::{Device, DeviceOptions};
use scrooge_formats::user_warnings;
use scrooge_orchestration::{self as orchestration, Reply};

use crate::error::{Result, warn};
use crate::object::Object;
use crate::orchestrator::Orchestrator;
use crate::pickle::{self, Recipe};
use crate::results::{self, record};
use crate::source::Given;
use crate::{arrays, device, runner};

/// A live network, whose users join, leave and move. It starts empty.
///
/// With a vote it is the paper's pipeline: Algorithms 3, 1 and 2. With "joint" it keeps a promise: after every
/// event each member is within its tier's loss limit. An event that raises leaves it as it was, and events from
/// several threads take turns. With `preempt`, a join may drop the fewest users of the lowest tiers that make room.
///
/// With a `device`, as for `send`, an event returns only when the panel has acknowledged. If it does not, the event is
/// undone and raises OSError. A pickle has no device.
#[pyclass(module = "scrooge_ris", frozen)]
pub(crate) struct Network {
    core: Mutex<orchestration::Network>,
    given: Given,
    device: Option<Mutex<Device>>,
}

impl Network {
    fn of(
        py: Python<'_>,
        given: Given,
        preempt: bool,
        device: Option<&str>,
        make: impl FnOnce(&Given) -> orchestration::Result<orchestration::Network> + Send,
    ) -> Result<Self> {
        let mut device =
            device.map(|address| device::open(py, address, &given, &DeviceOptions::default())).transpose()?;
        runner::run(py, || {
            let core = make(&given)?;
            let core = if preempt { core.with_preemption()? } else { core };
            device.iter_mut().try_for_each(|device| device.follow(&core))?;
            Ok(Self { core: core.into(), given, device: device.map(Mutex::new) })
        })
    }

    fn read(&self, py: Python<'_>) -> MutexGuard<'_, orchestration::Network> {
        self.core.lock_py_attached(py).unwrap_or_else(PoisonError::into_inner)
    }

    fn event<'py>(
        &self,
        py: Python<'py>,
        name: &str,
        event: impl FnOnce(&mut orchestration::Network) -> orchestration::Result<Reply> + Send,
    ) -> Result<Object<'py>> {
        let (reply, warnings) = runner::run(py, || {
            let mut core = self.core.lock().unwrap_or_else(PoisonError::into_inner);
            let before = self.device.as_ref().map(|device| (device, core.clone()));
            let reply = event(&mut core)?;
            if let Some((device, before)) = before {
                device.lock().unwrap_or_else(PoisonError::into_inner).follow_or_undo(&mut core, before)?;
            }
            let served =
                core.members().iter().zip(&core.allocation().users).find(|(member, _)| member.name() == name);
            let warnings =
                served.map(|(member, service)| user_warnings(core.orchestrator(), member.user(), service));
            Ok((reply, warnings.unwrap_or_default()))
        })?;
        warn(py, warnings.iter().map(|warning| format!("user {name:?}: {warning}")))?;
        results::reply(py, reply)
    }
}

#[pymethods]
impl Network {
    #[new]
    #[pyo3(signature = (orchestrator, *, preempt=false, device=None))]
    fn new(orchestrator: &Bound<'_, Orchestrator>, preempt: bool, device: Option<&str>) -> Result<Self> {
        let Orchestrator { core, given } = orchestrator.get().clone();
        Self::of(orchestrator.py(), given, preempt, device, |_| orchestration::Network::new(core))
    }

    /// Asks for a user to be admitted at a point or an entry, and gives the Reply. A refusal changes nothing.
    ///
    /// With a `radius` in metres, it is served wherever it is within that.
    #[pyo3(signature = (name, place, tier, *, radius=0.0))]
    fn join<'py>(&self, name: &str, place: &Object<'py>, tier: f64, radius: f64) -> Result<Object<'py>> {
        let (py, place, tier) = (place.py(), arrays::place(place, "place")?, arrays::whole(tier, "tier")?);
        self.event(py, name, |network| network.join_within(name, place, radius, tier))
    }

    /// Lets a member go, and gives the Reply.
    fn leave<'py>(&self, py: Python<'py>, name: &str) -> Result<Object<'py>> {
        self.event(py, name, |network| network.leave(name))
    }

    /// Follows a member to another place, and gives the Reply.
    ///
    /// One who cannot be served there is refused and dropped; no one else is harmed. A move within its ball changes
    /// nothing on the panels. `radius` replaces the one that it has.
    #[pyo3(signature = (name, place, *, radius=None))]
    fn move_to<'py>(&self, name: &str, place: &Object<'py>, radius: Option<f64>) -> Result<Object<'py>> {
        let (py, place) = (place.py(), arrays::place(place, "place")?);
        self.event(py, name, |network| match radius {
            Some(radius) => network.move_within(name, place, radius),
            None => network.move_to(name, place),
        })
    }

    /// Each Member, in the order in which they joined.
    #[getter]
    fn members<'py>(&self, py: Python<'py>) -> Result<Vec<Object<'py>>> {
        let core = self.read(py).clone();
        let record = |(member, service): (&orchestration::Member, &orchestration::Service)| {
            let (place, tier) = (results::place(py, member.place())?, member.user().tier().number());
            let orchestration::Service { snr_db, loss_db, .. } = service;
            record!(
                py,
                "Member",
                name = member.name(),
                place = place,
                tier = tier,
                snr_db = snr_db,
                loss_db = loss_db
            )
        };
        core.members().iter().zip(&core.allocation().users).map(record).collect()
    }

    /// The deployed configuration and what each member gets from it, as an Allocation.
    #[getter]
    fn allocation<'py>(&self, py: Python<'py>) -> Result<Object<'py>> {
        let allocation = self.read(py).allocation().clone();
        results::allocation(py, allocation, &self.given.source)
    }

    /// What decides for it.
    #[getter]
    fn orchestrator(&self, py: Python<'_>) -> Orchestrator {
        Orchestrator { core: self.read(py).orchestrator().clone(), given: self.given.clone() }
    }

    /// Its whole state, with its method, bits and policy.
    fn to_json(&self, py: Python<'_>) -> String {
        self.read(py).to_json()
    }

    /// Restores what `to_json` saved, on the same Scene or Codebook. It then decides as the first would have.
    #[staticmethod]
    #[pyo3(signature = (source, text, preempt=false, *, device=None))]
    fn from_json(source: &Object<'_>, text: &str, preempt: bool, device: Option<&str>) -> Result<Self> {
        Self::of(source.py(), Given::new(source)?, preempt, device, |given| {
            orchestration::Network::from_json(given.source.clone(), text)
        })
    }

    fn __reduce__<'py>(&self, py: Python<'py>) -> Result<Recipe<'py>> {
        let preempt = self.read(py).preempts();
        pickle::by_method::<Self>(py, "from_json", (self.given.to_python(py)?, self.to_json(py), preempt))
    }

    fn __repr__(&self, py: Python<'_>) -> String {
        let core = self.read(py);
        let (method, bits) = (core.orchestrator().method(), core.orchestrator().states().bits());
        format!("<Network method='{method}' bits={bits} members={}>", core.members().len())
    }
}
