use std::time::Duration;

use scrooge_devices::Meter;

fn meter(script: &str, seconds: f64) -> Meter {
    Meter::start(&format!("sh -c '{script}'"), Duration::from_secs_f64(seconds)).unwrap()
}

#[test]
fn it_gets_digits_or_numbers_and_may_name_its_unit() {
    let mut echo = meter(r#"while read first rest; do printf "\n -$first.5 dBm\r\n"; done"#, 20.0);
    assert_eq!(echo.read(&[0, 4, 2], 10).unwrap(), -42.5);
    assert_eq!(echo.read(&[10, 4, 2], 11).unwrap(), -10.5);
}

#[test]
fn what_is_no_reading_is_an_error_that_shows_it() {
    let cases = [
        ("read p; echo ERROR 7", "`ERROR 7`"),
        ("read p; echo nan", "`nan`"),
        ("read p; echo 9.9e37", "no power"),
        ("read p; echo -3 mW", "no power"),
        ("read p; printf %s -5", "has ended"),
        ("exit 3", "has ended"),
    ];
    for (script, words) in cases {
        let error = meter(script, 20.0).read(&[0, 1], 2).unwrap_err().to_string();
        assert!(error.contains(words), "{error}");
    }
    // More than a pipe holds, to a program that never reads.
    assert!(
        meter("exec sleep 60", 0.1).read(&vec![0; 1 << 20], 2).unwrap_err().to_string().contains("silent")
    );
    assert!(
        Meter::start("'open", Duration::MAX).is_err()
            && Meter::start("./no-such-meter", Duration::MAX).is_err()
    );
}
