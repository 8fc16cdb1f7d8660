//! Lists of impacts, as people write them.

use halokeep_formats::impacts::parse;
use rand::{RngExt, SeedableRng};
use rand_chacha::ChaCha8Rng;

const LIST: &str =
    "t_s,p_x_ns,p_y_ns,p_z_ns,h_x_nms,h_y_nms,h_z_nms\n100,-0.0025,0,0.015,-0.004,-0.02,5e-4\n";

#[test]
fn other_spellings_and_units_give_the_same_impact() {
    let expected = parse(LIST).unwrap()[0];
    assert_eq!(
        (expected.t_s, expected.linear_ns, expected.angular_nms),
        (Some(100.0), [-0.0025, 0.0, 0.015], [-0.004, -0.02, 5e-4])
    );
    let text = "Survey\n\nid;H x (mN m s);H y (mN m s);H z (mN m s);Px [N·s];Py [N·s];Pz [N·s]\na;-4;-20;0,5;-0,0025;0;0,015\n";
    let row = parse(text).unwrap()[0];
    assert_eq!(
        (row.t_s, row.linear_ns, row.angular_nms),
        (None, expected.linear_ns, expected.angular_nms)
    );
}

#[test]
fn mistakes_are_named() {
    for (text, words) in [
        (LIST.replace("p_y_ns", "p_y (lbf s)"), "`p_y` is in `lbf s`"),
        (LIST.replace("t_s", "t (days)"), "`t` is in `days`"),
        (LIST.replace("t_s", "time_days"), "`time_days`"),
        (LIST.replace("h_z_nms", "spin"), "no column `h_z_nms`"),
        (LIST.replace("0.015", "NaN"), "line 2, column `p_z_ns`"),
    ] {
        let error = parse(&text).unwrap_err().to_string();
        assert!(error.contains(words), "{error}");
    }
}

#[test]
fn damaged_lists_give_finite_rows_or_an_error() {
    let (mut rng, junk) = (
        ChaCha8Rng::seed_from_u64(7),
        Vec::from_iter("09e-.,;\"\n\t (µ#".chars()),
    );
    for _ in 0..3000 {
        let mut text: Vec<char> = LIST.chars().collect();
        for _ in 0..rng.random_range(1..5) {
            let place = rng.random_range(0..text.len());
            text[place] = junk[rng.random_range(0..junk.len())];
        }
        for row in parse(&String::from_iter(text)).unwrap_or_default() {
            assert!(
                row.linear_ns
                    .iter()
                    .chain(&row.angular_nms)
                    .all(|value| value.is_finite())
            );
        }
    }
}
