//! A server of our own, and a client that can send it anything.

use std::io::{Read, Write};
use std::net::TcpStream;
use std::time::Duration;

use scrooge_web::formats::{SceneFile, SourceFile};
use scrooge_web::{Options, Server};
use serde_json::Value;

/// Far beyond any answer, so that a server that hangs fails its test.
const PATIENCE: Duration = Duration::from_secs(60);

pub struct Client {
    pub host: String,
    pub token: String,
}

pub struct Reply {
    pub status: u16,
    pub head: String,
    pub body: Vec<u8>,
}

pub fn scene(toml: &str) -> SourceFile {
    SceneFile::parse(toml, "scene").unwrap().try_into().unwrap()
}

impl Client {
    pub fn of(file: SourceFile, options: &Options) -> Self {
        let server = Server::bind(file, options).unwrap();
        let address = server.address();
        std::thread::spawn(|| server.run());
        let parts: Vec<_> = address.split('/').collect();
        Self { host: parts[2].into(), token: parts[3].into() }
    }

    /// `head` is the request line and any headers.
    pub fn send(&self, head: &str, body: &[u8]) -> TcpStream {
        let mut stream = TcpStream::connect(&self.host).unwrap();
        stream.set_nodelay(true).unwrap();
        stream.write_all(format!("{head}\r\nConnection: close\r\n\r\n").as_bytes()).unwrap();
        stream.write_all(body).unwrap();
        stream
    }

    pub fn head(&self, method: &str, name: &str) -> String {
        format!("{method} /{}/{name} HTTP/1.1\r\nHost: {}", self.token, self.host)
    }

    pub fn get(&self, name: &str) -> Reply {
        Reply::read(self.send(&self.head("GET", name), &[]))
    }

    pub fn start_asking(&self, topic: &str, question: &Value) -> TcpStream {
        let body = question.to_string();
        self.send(&format!("{}\r\nContent-Length: {}", self.head("POST", topic), body.len()), body.as_bytes())
    }

    pub fn ask(&self, topic: &str, question: &Value) -> Reply {
        Reply::read(self.start_asking(topic, question))
    }
}

impl Reply {
    pub fn read(mut stream: TcpStream) -> Self {
        let mut bytes = Vec::new();
        stream.set_read_timeout(Some(PATIENCE)).unwrap();
        stream.read_to_end(&mut bytes).unwrap();
        let end = bytes.windows(4).position(|four| four == b"\r\n\r\n").unwrap();
        let head = String::from_utf8_lossy(&bytes[..end]).into_owned();
        Self { status: head[9..12].parse().unwrap(), head, body: bytes[end + 4..].to_vec() }
    }

    pub fn text(&self) -> String {
        String::from_utf8_lossy(&self.body).into_owned()
    }

    #[track_caller]
    pub fn json(&self) -> Value {
        assert_eq!(self.status, 200, "{}\n{}", self.head, self.text());
        serde_json::from_slice(&self.body).unwrap()
    }
}
