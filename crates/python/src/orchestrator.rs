//! `Orchestrator`.

use numpy::{IntoPyArray, PyArrayDescrMethods, PyUntypedArray, PyUntypedArrayMethods};
use pyo3::prelude::*;
use pyo3::types::PyDict;
use scrooge_formats::{ConfigOptions, user_warnings};
use scrooge_kernels::parallel;
use scrooge_orchestration::{self as orchestration, Allocation, Policy, User};

use crate::arrays::Wanted;
use crate::configuration::States;
use crate::error::{Result, warn};
use crate::object::Object;
use crate::pickle::{self, Recipe};
use crate::reflection::{self, Reflection};
use crate::request::Request;
use crate::results::{self, record};
use crate::source::Given;
use crate::{arrays, keywords, runner};

/// Allocates and admits by one method, on a Scene or a Codebook. It holds no users; a Network does.
///
/// `method` is "joint", "influence" (Algorithm 1) or "baseline". `bits` may be left out where the scene has measured
/// states. Further keywords change the source's sections `tiers`, `vote`, `joint`, `energy` and `quiet`:
///
///     Orchestrator(scene, bits=2, energy={"off_fraction": 0.5}, quiet={"zones": [[0.4, 1.1, 0.7, 0.05]]})
///
/// Users are given as `places` and `tiers`. Places are an array (users, 3) or, on a codebook, a list of entries'
/// indices. Tiers count from 1, the highest, in which all users are if `tiers` is None. A `radius` in metres, one for all or one
/// for each, makes a user a ball, over which its covered figures hold.
#[pyclass(module = "scrooge_ris", frozen)]
#[derive(Clone)]
pub(crate) struct Orchestrator {
    pub core: orchestration::Orchestrator,
    pub given: Given,
}

impl Orchestrator {
    fn users(&self, wanted: &[Wanted]) -> Result<Vec<User>> {
        self.core.source().check_memory_for(wanted.len())?;
        let user = |one: &Wanted| Ok(self.core.user_within(one.place, one.radius, one.tier)?);
        parallel::map(usize::MAX, wanted, user).into_iter().collect()
    }

    fn config_options(&self, config_as: Option<&str>) -> Result<ConfigOptions> {
        let is_ideal = self.core.source().surface().measured_states().is_none();
        reflection::options(config_as, is_ideal.then(|| self.core.states().bits().get().into()))
    }

    fn assess_each<'py>(
        &self,
        places: &Object<'py>,
        tiers: Option<&Object<'py>>,
        radius: Option<&Object<'py>>,
        reflections: &[Reflection],
    ) -> Result<Vec<Object<'py>>> {
        let (py, wanted, surface) =
            (places.py(), arrays::users_within(places, tiers, radius)?, self.core.source().surface());
        let (allocations, users, doubts) = runner::run(py, || {
            let users = self.users(&wanted)?;
            let all = self.core.assess_many(&users, reflections.iter().map(Reflection::view))?;
            let doubts =
                reflections.iter().map(|one| one.warnings(surface)).find(|doubts| !doubts.is_empty());
            Ok((all, users, doubts))
        })?;
        warn(py, doubts.into_iter().flatten())?;
        allocations.first().map_or(Ok(()), |first| self.warn(py, &users, first))?;
        allocations
            .into_iter()
            .map(|allocation| results::allocation(py, allocation, self.core.source()))
            .collect()
    }

    fn warn(&self, py: Python<'_>, users: &[User], allocation: &Allocation) -> Result<()> {
        users.iter().zip(&allocation.users).enumerate().try_for_each(|(index, (user, service))| {
            let warnings = user_warnings(&self.core, user, service);
            warn(py, warnings.iter().map(|warning| format!("user {index}: {warning}")))
        })
    }
}

#[pymethods]
impl Orchestrator {
    #[new]
    #[pyo3(signature = (source, *, bits=None, method="joint", **policy))]
    fn new(
        source: &Object<'_>,
        bits: Option<f64>,
        method: &str,
        policy: Option<&Bound<'_, PyDict>>,
    ) -> Result<Self> {
        let (given, method, bits) =
            (Given::new(source)?, method.parse()?, bits.map(arrays::bits).transpose()?);
        let policy: Policy = keywords::apply(&given.settings.policy, policy)?;
        runner::run(source.py(), || {
            Ok(Self {
                core: orchestration::Orchestrator::new(given.source.clone(), policy, method, bits)?,
                given,
            })
        })
    }

    /// The Allocation of one configuration to all the users, whatever their losses come to.
    #[pyo3(signature = (places, tiers=None, *, radius=None))]
    fn allocate<'py>(
        &self,
        places: &Object<'py>,
        tiers: Option<&Object<'py>>,
        radius: Option<&Object<'py>>,
    ) -> Result<Object<'py>> {
        let (py, wanted) = (places.py(), arrays::users_within(places, tiers, radius)?);
        let (allocation, users) = runner::run(py, || {
            let users = self.users(&wanted)?;
            Ok((self.core.allocate(&users)?, users))
        })?;
        self.warn(py, &users, &allocation)?;
        results::allocation(py, allocation, self.core.source())
    }

    /// The Allocation that a configuration of your own gives the users, in any form that `Scene.radiate` takes.
    ///
    /// Phases are rounded to the orchestrator's states; complex coefficients are taken as they are.
    #[pyo3(signature = (places, tiers, configuration, *, config_as=None, radius=None))]
    fn assess<'py>(
        &self,
        places: &Object<'py>,
        tiers: Option<&Object<'py>>,
        configuration: &Object<'py>,
        config_as: Option<&str>,
        radius: Option<&Object<'py>>,
    ) -> Result<Object<'py>> {
        let reflection =
            Reflection::new(configuration, self.core.source(), &self.config_options(config_as)?)?;
        Ok(self.assess_each(places, tiers, radius, &[reflection])?.swap_remove(0))
    }

    /// A list with the Allocation of each of many configurations, found on all threads.
    ///
    /// They are a list of what `assess` takes, or one array with a pattern along its first axis.
    #[pyo3(signature = (places, tiers, configurations, *, config_as=None, radius=None))]
    fn assess_many<'py>(
        &self,
        places: &Object<'py>,
        tiers: Option<&Object<'py>>,
        configurations: &Object<'py>,
        config_as: Option<&str>,
        radius: Option<&Object<'py>>,
    ) -> Result<Vec<Object<'py>>> {
        let (source, options) = (self.core.source(), self.config_options(config_as)?);
        let reflections: Vec<_> =
            if configurations.cast::<PyUntypedArray>().is_ok_and(|array| array.dtype().kind() != b'U') {
                let patterns = reflection::patterns(configurations, source, &options)?;
                patterns.all().iter().cloned().map(Reflection::Coefficients).collect()
            } else {
                configurations
                    .try_iter()?
                    .map(|one| Reflection::new(&one?, source, &options))
                    .collect::<Result<_>>()?
            };
        self.assess_each(places, tiers, radius, &reflections)
    }

    /// The Decision whether a candidate, at a point or an entry, may join the users, of whom there may be none.
    ///
    /// A vote decides by Algorithm 3. "joint" admits only when it has verified a configuration with everyone within
    /// their tier's loss limit. `radius` is that of the users, and `candidate_radius` by default the same if that is one number.
    #[pyo3(signature = (places, tiers, candidate, tier, *, radius=None, candidate_radius=None))]
    fn admit<'py>(
        &self,
        places: &Object<'py>,
        tiers: &Object<'py>,
        candidate: &Object<'py>,
        tier: f64,
        radius: Option<&Object<'py>>,
        candidate_radius: Option<f64>,
    ) -> Result<Object<'py>> {
        let (py, mut wanted) = (places.py(), arrays::users_within(places, Some(tiers), radius)?);
        let present = wanted.len();
        let radius = candidate_radius.or_else(|| radius?.extract().ok()).unwrap_or(0.0);
        wanted.push(Wanted {
            place: arrays::place(candidate, "the candidate")?,
            tier: arrays::whole(tier, "tier")?,
            radius,
        });
        let (decision, users) = runner::run(py, || {
            let users = self.users(&wanted)?;
            Ok((self.core.admit(&users[..present], &users[present])?, users))
        })?;
        self.warn(py, &users, &decision.proposal)?;
        results::decision(py, decision, self.core.source())
    }

    /// The Spectrum that a configuration gives a user at a point or an entry, across the scene's band.
    #[pyo3(signature = (place, configuration, *, config_as=None))]
    fn spectrum<'py>(
        &self,
        place: &Object<'py>,
        configuration: &Object<'py>,
        config_as: Option<&str>,
    ) -> Result<Object<'py>> {
        let reflection =
            Reflection::new(configuration, self.core.source(), &self.config_options(config_as)?)?;
        let (py, place) = (place.py(), arrays::place(place, "place")?);
        let found = runner::run(py, || Ok(self.core.source().wish(place)?.spectrum(reflection.view())?))?;
        let [frequency_hz, snr_db, loss_db] =
            [found.frequency_hz, found.snr_db, found.loss_db].map(|values| values.into_pyarray(py));
        record!(
            py,
            "Spectrum",
            frequency_hz = frequency_hz,
            snr_db = snr_db,
            loss_db = loss_db,
            rate_mbps = found.rate_mbps
        )
    }

    /// The Request that an allocator of your own would get for these users, to try it outside a study.
    #[pyo3(signature = (places, tiers=None))]
    fn request(&self, places: &Object<'_>, tiers: Option<&Object<'_>>) -> Result<Request> {
        let wanted = arrays::users_within(places, tiers, None)?;
        runner::run(places.py(), || {
            let users = self.users(&wanted)?;
            let request =
                orchestration::Request::new(self.given.source.surface(), &users, self.core.states().bits())?;
            let places = wanted.iter().map(|one| one.place).collect();
            Ok(Request::new(&request, places, self.given.clone(), self.core.policy()))
        })
    }

    /// Its Scene or Codebook.
    #[getter]
    fn source<'py>(&self, py: Python<'py>) -> Result<Object<'py>> {
        self.given.to_python(py)
    }

    /// Its method's name.
    #[getter]
    pub fn method(&self) -> &'static str {
        self.core.method().name()
    }

    /// What each element can be set to.
    #[getter]
    fn states(&self) -> States {
        States(self.core.states().clone())
    }

    /// Its settings, by section.
    #[getter]
    fn policy<'py>(&self, py: Python<'py>) -> Result<Bound<'py, PyDict>> {
        keywords::of(py, self.core.policy())
    }

    fn __reduce__<'py>(&self, py: Python<'py>) -> Result<Recipe<'py>> {
        let keys = keywords::exactly(py, self.core.policy(), &self.given.settings.policy)?;
        keys.set_item("bits", self.core.states().bits().get())?;
        keys.set_item("method", self.method())?;
        pickle::by_constructor::<Self>((self.source(py)?,), &keys)
    }

    fn __repr__(&self) -> String {
        let (bits, elements) = (self.core.states().bits(), self.core.source().surface().element_count());
        format!("<Orchestrator method='{}' bits={bits} elements={elements}>", self.method())
    }
}
