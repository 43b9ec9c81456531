use ndarray::Array2;
use proptest::prelude::*;
use scrooge_codebook::{Compiler, Place, Source};
use scrooge_em_physics::{Bits, Complex64, ElementsSpec, Interrupt};
use scrooge_formats::{Cell, CsvWriter, ListedUser, Result, read_network, read_users};
use scrooge_orchestration::{Method, Network, Orchestrator, Policy};

use crate::{assert_refused, saved, seeded, small};

fn read_for(source: &Source, content: impl AsRef<[u8]>) -> Result<Vec<(String, Place, usize)>> {
    let users = read_users(saved("users.csv", content).path, source)?;
    Ok(users.into_iter().map(|user| (user.name, user.place, user.tier)).collect())
}

fn read(content: impl AsRef<[u8]>) -> Result<Vec<(String, Place, usize)>> {
    read_for(&small(), content)
}

fn expected([first, second]: [&str; 2]) -> Vec<(String, Place, usize)> {
    vec![(first.into(), [0.5, 0.75, 1.25].into(), 1), (second.into(), [1.0, 0.25, 0.5].into(), 3)]
}

#[test]
fn every_way_to_save_users_gives_the_same_users() {
    let named: [&[u8]; 7] = [
        "name,x,y,z,tier\nZoë B,0.5,0.75,1.25,1\n#2,1,0.25,0.5,3\n".as_bytes(),
        b"Tier;Z (m);Y (m);X (m);User name\r\nT1;1,25;0,75;0,5;Zo\xEB B\r\nTier 3;0,5;0,25;1;#2\r\n",
        "Zoë B\t0.5\t0.75\t1.25\t1.0\n#2\t1\t0.25\t0.5\t3.0\n".as_bytes(),
        "name x y z tier\n\"Zoë B\" 0.5 0.75 1.25 t1\n# gone 1 1 1 1\n\"#2\" 1 0.25 0.5 3 # new\n".as_bytes(),
        "Zoë B,0.5,0.75,1.25,Tier 1\n#2,1,0.25,0.5,Tier 3\n".as_bytes(),
        ",id,name,x,y,z,tier\n0,7,Zoë B,0.5,0.75,1.25,1\n1,8,#2,1.0,0.25,0.5,3\n".as_bytes(),
        ",0,1,2,3,4\n0,Zoë B,0.5,0.75,1.25,1\n1,#2,1.0,0.25,0.5,3\n".as_bytes(),
    ];
    for bytes in named {
        assert_eq!(read(bytes).unwrap(), expected(["Zoë B", "#2"]), "{}", String::from_utf8_lossy(bytes));
    }
    for text in [
        "x,y,z,tier\n0.5,0.75,1.25,1\n1,0.25,0.5,3\n",
        "name\tx\ty\tz\ttier\n\t0.5\t0.75\t1.25\t1\n\t1\t0.25\t0.5\t3\n",
        "5.0e-01 7.5e-01 1.25e+00 1.0e+00\n1.0e+00 2.5e-01 5.0e-01 3.0e+00\n",
        ",0,1,2,3\n0,0.5,0.75,1.25,1.0\n1,1.0,0.25,0.5,3.0\n",
    ] {
        assert_eq!(read(text).unwrap(), expected(["user1", "user2"]), "{text}");
    }
    assert_eq!(read("name,x,y,z,tier\n").unwrap(), []);
}

#[test]
fn what_is_wrong_or_ambiguous_is_refused_with_its_line() {
    let cases = [
        ("name,x,y,z,tier\na,1,1,1,gold\n", "line 2", "`gold`"),
        ("name,x,y,z,tier\na,1,1,1,1.5\n", "line 2", "`1.5`"),
        ("name,x,y,z,tier\nSmith, J,1,1,1,2\n", "line 2", "6 values"),
        ("name x y z tier\nroom 1 1 1 1 2\n", "line 2", "quotes"),
        ("name,x,y,tier\na,1,1,1\n", "line 1", "no column z"),
        ("name,x,y,z,tier\na,1,1,1,\n", "line 2", "tier is missing"),
        ("a,1,1,1\n", "line 1", "x is `a`"),
        ("a,?,?,1,1\nb,1,1,1,1\n", "line 1", "`?`"),
        ("0.5,1,1,2,7\n", "line 1", "names"),
        ("name,x,y,z,tier\na,1,1,1,1\nb,1,1,1,1\na,1,1,1,2\n", "line 4", "`a` is on line 2 too"),
        ("1,1,1,1,1,1\n", "line 1", "x,y,z,tier"),
    ];
    for (text, line, cause) in cases {
        assert_refused(read(text), &["users.csv", line, cause]);
    }
}

#[test]
fn without_geometry_users_stand_at_entries() {
    let matrix = Array2::from_elem((3, 4), Complex64::ONE);
    let source = Compiler::from_channels(&matrix, &ElementsSpec::default(), None).compile().unwrap().into();
    for text in ["tier,entry,name\n1,2,a\n", "a 2 1\n"] {
        assert_eq!(read_for(&source, text).unwrap(), [("a".to_owned(), Place::Entry(2), 1)]);
    }
    assert_refused(read_for(&source, "entry,tier\n-1,1\n"), &["line 2", "whole number"]);
}

#[test]
fn an_interrupt_is_no_fault_of_a_file() {
    let orchestrator =
        Orchestrator::new(small(), Policy::default(), Method::Joint, Bits::new(2).unwrap()).unwrap();
    let (source, mut network) = (small(), Network::new(orchestrator.clone()).unwrap());
    network.join("a", [1.0; 3], 1).unwrap();
    let state = saved("network.json", network.to_json());
    let rows = read_users(saved("users.csv", "x,y,z,tier\n1,1,1,1\n").path, &source).unwrap();
    let interrupt = Interrupt::new();
    interrupt.raise();
    interrupt.watch(|| {
        assert!(ListedUser::to_users(&rows, &orchestrator).unwrap_err().is_interrupted());
        assert!(read_network(&state.path, &source).unwrap_err().is_interrupted());
    });
}

proptest! {
    #![proptest_config(seeded())]

    #[test]
    fn any_name_that_we_write_stays_text_and_reads_back(name in "[-=+@'\"#%,;`<é1a]([-=+'\",; \t\n1a]{0,6}[a\"',=])?") {
        let mut bytes = Vec::new();
        let mut table = CsvWriter::new(&mut bytes, ["name", "x", "y", "z", "tier"]).unwrap();
        table.row([Cell::Text(&name), 0.1.into(), 0.2.into(), 0.3.into(), Cell::Count(2)]).unwrap();
        let row = std::str::from_utf8(&bytes).unwrap().split_once('\n').unwrap().1;
        prop_assert!(!row.trim_start_matches('"').starts_with(['=', '+', '-', '@']) || name.starts_with('"'));
        prop_assert_eq!(read(&bytes).unwrap(), [(name, [0.1, 0.2, 0.3].into(), 2)]);
    }
}
