//! The socket and its connections.

use std::convert::Infallible;
use std::net::{Ipv4Addr, TcpListener};
use std::sync::Arc;
use std::time::Duration;

use hyper::server::conn::http1;
use hyper::service::service_fn;
use hyper_util::rt::{TokioIo, TokioTimer};
use scrooge_em_physics::Bits;
use scrooge_formats::{ListedUser, SourceFile};
use tokio::net::TcpStream;
use tokio::sync::Semaphore;

use crate::first_design::first_design;
use crate::guard::Guard;
use crate::map::Mapper;
use crate::questions::json;
use crate::routes::{READING_TIME, Site};
use crate::start::Start;
use crate::workbench::Workbench;
use crate::workers::Workers;
use crate::{Error, Result};

/// A browser opens six. Further ones wait their turn.
const MOST_CONNECTIONS: usize = 128;
const MOST_HEAD_BYTES: usize = 64 << 10;
const PAUSE_AFTER_FAILURE: Duration = Duration::from_millis(100);

/// What the page starts with, and where it is served.
#[derive(Clone, Debug)]
#[non_exhaustive]
pub struct Options {
    /// What the page calls the scene. Default "scene".
    pub name: String,
    /// The first users. By default up to three are put where the scene can serve them.
    pub users: Option<Vec<ListedUser>>,
    /// The first phase resolution. By default that of the scene's measured states, or else 2 bits.
    pub bits: Option<Bits>,
    /// The port on 127.0.0.1. The default, 0, takes a free one.
    pub port: u16,
    /// How long one request may compute before it is stopped and refused. Default two minutes.
    pub time_limit: Duration,
}

impl Default for Options {
    fn default() -> Self {
        Self { name: "scene".into(), users: None, bits: None, port: 0, time_limit: Duration::from_secs(120) }
    }
}

/// Serves one scene as a page, to this machine alone.
#[derive(Debug)]
pub struct Server {
    listener: TcpListener,
    site: Arc<Site>,
}

impl Server {
    /// Takes the port, and makes the first allocation. Of a codebook it takes the scene and the settings.
    ///
    /// # Errors
    /// The port cannot be had, the file has no geometry, or the users cannot be served with these bits.
    pub fn bind(file: SourceFile, options: &Options) -> Result<Self> {
        let refused = |cause| Error::Listen { port: options.port, cause };
        let listener = TcpListener::bind((Ipv4Addr::LOCALHOST, options.port)).map_err(refused)?;
        listener.set_nonblocking(true).map_err(refused)?;
        let guard = Guard::new(listener.local_addr().map_err(refused)?.port())?;

        let design = first_design(&file, options)?;
        let bench = Workbench::new(file)?;
        bench.solve(&design, false)?;
        let start = json(&Start::new(&options.name, &bench, design)?)?;
        let site =
            Site { guard, start, bench, mapper: Mapper::new(), workers: Workers::new(options.time_limit) };
        Ok(Self { listener, site: Arc::new(site) })
    }

    /// The page's address. It holds a token that is new for each server, and whoever has that can use the page.
    pub fn address(&self) -> String {
        self.site.guard.address()
    }

    /// Answers requests on the calling thread, until the process ends.
    ///
    /// # Errors
    /// The system cannot watch the socket.
    pub fn run(self) -> Result<()> {
        let failed = Error::system("watch the socket");
        let runtime = tokio::runtime::Builder::new_current_thread().enable_all().build().map_err(&failed)?;
        runtime.block_on(async {
            let listener = tokio::net::TcpListener::from_std(self.listener).map_err(&failed)?;
            let places = Arc::new(Semaphore::new(MOST_CONNECTIONS));
            while let Ok(place) = places.clone().acquire_owned().await {
                let Ok((stream, _)) = listener.accept().await else {
                    // The peer has gone, or there are no descriptors to spare for now.
                    tokio::time::sleep(PAUSE_AFTER_FAILURE).await;
                    continue;
                };
                let site = self.site.clone();
                tokio::spawn(async move {
                    converse(stream, site).await;
                    drop(place);
                });
            }
            Ok(())
        })
    }
}

/// Failures are dropped: closing a connection is how the page cancels a request.
async fn converse(stream: TcpStream, site: Arc<Site>) {
    let _ = stream.set_nodelay(true);
    let service = service_fn(|request| {
        let site = site.clone();
        async { Ok::<_, Infallible>(site.respond(request).await) }
    });
    let _ = http1::Builder::new()
        .timer(TokioTimer::new())
        .header_read_timeout(READING_TIME)
        .max_buf_size(MOST_HEAD_BYTES)
        .serve_connection(TokioIo::new(stream), service)
        .await;
}
