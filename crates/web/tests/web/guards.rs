//! Who is answered, and how much may be asked.

use std::time::Duration;

use scrooge_web::formats::template;
use scrooge_web::{Options, Server};
use serde_json::{Value, json};

use crate::client::{Client, Reply, scene};
use crate::{ROOM, assert_refused, serve};

fn status(client: &Client, head: &str) -> u16 {
    Reply::read(client.send(head, &[])).status
}

#[test]
fn every_path_needs_this_servers_token() {
    let ((client, _), (other, _)) = (serve(ROOM), serve(ROOM));
    let Client { host, token } = &client;
    assert!(host.starts_with("127.0.0.1:"));
    for name in ["", "start", "main.js"] {
        assert_eq!(client.get(name).status, 200);
        for wrong in
            ["", "/", &format!("/{}", other.token), &format!("/{}", &token[1..]), &format!("/{token}0")]
        {
            assert_eq!(
                status(&client, &format!("GET {wrong}/{name} HTTP/1.1\r\nHost: {host}")),
                403,
                "{wrong}"
            );
        }
    }
    assert_eq!(status(&client, &format!("POST /outcome HTTP/1.1\r\nHost: {host}")), 403);
}

#[test]
fn another_host_or_origin_is_refused_even_with_the_token() {
    let (client, _) = serve(ROOM);
    let (host, port) = (&client.host, client.host.split_once(':').unwrap().1);
    let with = |headers: &str| status(&client, &format!("GET /{}/start HTTP/1.1\r\n{headers}", client.token));
    assert_eq!(with(&format!("Host: {host}\r\nOrigin: http://{host}")), 200);
    assert_eq!(with(&format!("Host: localhost:{port}\r\nOrigin: http://localhost:{port}")), 200);
    for headers in [
        "Accept: */*".into(),
        "Host: 127.0.0.1".into(),
        format!("Host: site.example:{port}"),
        format!("Host: localhost.site.example:{port}"),
        format!("Host: {host}\r\nHost: site.example"),
        format!("Host: {host}\r\nOrigin: null"),
        format!("Host: {host}\r\nOrigin: http://site.example"),
        format!("Host: {host}\r\nOrigin: http://127.0.0.1:1"),
        format!("Host: {host}\r\nOrigin: http://{host}.site.example"),
    ] {
        assert_eq!(with(&headers), 403, "{headers}");
    }
}

#[test]
fn the_page_may_load_nothing_from_elsewhere() {
    let head = serve(ROOM).0.get("").head;
    assert!(
        head.contains("default-src 'none'; script-src 'self';") && head.contains("frame-ancestors 'none'")
    );
}

#[test]
fn no_request_can_name_a_file() {
    let (client, design) = serve(ROOM);
    for name in ["Cargo.toml", "../Cargo.toml", "%2e%2e/Cargo.toml", "page/main.js", "types.d.ts"] {
        assert_eq!(client.get(name).status, 404, "{name}");
    }
    for place in ["", "/design", "/design/hardware", "/design/sharing"] {
        let mut question = json!({ "design": design });
        question.pointer_mut(place).unwrap()["building"] = json!({ "mesh": "Cargo.toml" });
        assert_refused(&client.ask("outcome", &question), 400, "unknown field `building`");
    }
}

#[test]
fn a_large_request_is_refused_whether_or_not_it_says_its_length() {
    let (client, _) = serve(ROOM);
    let (head, bytes) = (client.head("POST", "outcome"), (1 << 20) + 1);
    assert_eq!(status(&client, &format!("{head}\r\nContent-Length: {bytes}")), 413);
    let chunk = format!("{bytes:x}\r\n{}", " ".repeat(bytes));
    let reply = Reply::read(client.send(&format!("{head}\r\nTransfer-Encoding: chunked"), chunk.as_bytes()));
    assert_refused(&reply, 413, "at most 1048576 bytes");
}

#[test]
fn bad_and_costly_questions_get_a_message() {
    let (client, design) = serve(ROOM);
    let many = |one: &Value, count| Value::Array(vec![one.clone(); count]);
    let cases = [
        ("/side", json!(100_000), 422, "from 1 to 400"),
        ("/side", json!(0), 422, "from 1 to 400"),
        ("/design/users", many(&design["users"][0], 257), 422, "257 users are more than"),
        ("/design/users", many(&design["users"][0], 2), 422, "\"ada\" is taken"),
        ("/design/users/0/name", json!(" "), 422, "name is empty"),
        ("/design/users/0/tier", json!(0), 422, "there is no tier 0"),
        ("/design/users/0/radius", json!(-1), 422, "radius"),
        ("/design/users/1/position/0", json!(1e308), 422, "user \"bob\""),
        ("/design/users/1/position/0", Value::Null, 400, "not understood"),
        (
            "/design/sharing/zones",
            many(&json!({ "position": [1, 1, 1], "radius": 0.1 }), 65),
            422,
            "65 quiet",
        ),
        ("/design/sharing/zones", json!([{ "position": [1, 1, 1], "radius": 1e9 }]), 422, "quiet"),
        ("/design/sharing/bits", json!(9), 400, "from 1 to 8"),
        ("/design/sharing/off_fraction", json!(1), 422, "from 0 to under 1"),
        ("/design/hardware/panels", json!([]), 422, "the scene has 2"),
        ("/design/hardware/panels/0/facing", json!([0, 0, 0]), 422, "no direction"),
        ("/design/hardware/transmitter/position/1", json!(9), 422, "transmitter.position is misplaced"),
        ("/design/height", json!(2.5), 422, "outside the room"),
    ];
    for (place, value, status, words) in cases {
        let mut question = json!({ "design": design, "side": 8 });
        *question.pointer_mut(place).unwrap() = value;
        assert_refused(&client.ask("map", &question), status, words);
    }
    client.ask("map", &json!({ "design": design })).json();
}

/// A server whose finest maps take many minutes: each pixel has seven images of 57,600 elements, for each of 16 antennas.
fn slow_server(time_limit: Duration) -> (Client, Value) {
    let toml = template("paper")
        .unwrap()
        .replace("floor = 0.3,", "x0 = 0.3, x1 = 0.3, y0 = 0.3, y1 = 0.3, floor = 0.3,")
        .replace("exponent = 4 ", "rows = 4\ncols = 4 ");
    let mut options = Options::default();
    (options.time_limit, options.users) = (time_limit, Some(Vec::new()));
    let client = Client::of(scene(&format!("{toml}\n[link]\n")), &options);
    let question = json!({ "design": client.get("start").json()["design"], "side": 400 });
    (client, question)
}

#[test]
fn work_beyond_the_time_limit_is_stopped() {
    let (client, question) = slow_server(Duration::from_millis(50));
    // More than run at once, so the last are answered only if the first have ended.
    for _ in 0..5 {
        assert_refused(&client.ask("map", &question), 422, "limit of 0.05 s");
    }
}

#[test]
fn work_that_no_one_waits_for_is_stopped() {
    let (client, question) = slow_server(Duration::from_secs(3600));
    let abandoned: Vec<_> = (0..5).map(|_| client.start_asking("map", &question)).collect();
    // Lets the work start and take every place.
    std::thread::sleep(Duration::from_millis(300));
    drop(abandoned);
    client.ask("walls", &question).json();
}

#[test]
fn a_port_that_is_taken_is_an_error() {
    let mut options = Options::default();
    options.port = serve(ROOM).0.host.split_once(':').unwrap().1.parse().unwrap();
    let message = Server::bind(scene(ROOM), &options).unwrap_err().to_string();
    assert!(message.starts_with(&format!("cannot listen on port {}", options.port)), "{message}");
}
