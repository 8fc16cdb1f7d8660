//! Everyday spellings give the clean result; ambiguous ones give a message.

use halokeep_formats::text::{
    self, NumberError, Table, TextError, csv_text, parse_number, parse_vector,
};
use rand::{RngExt, SeedableRng};
use rand_chacha::ChaCha8Rng;

fn masses(text: &str) -> Result<Vec<f64>, TextError> {
    let table = Table::parse(text, "a column t_s", |row| row.find(&["t_s"]).is_some())?;
    let column = table.require(&["mass_kg", "mass"])?;
    table
        .rows()
        .iter()
        .map(|row| table.number(row, column))
        .collect()
}

#[test]
fn every_encoding_gives_the_same_text() {
    let windows = "é = 1\r\nb\r\n";
    let utf16 = |bytes: fn(u16) -> [u8; 2], mark: &str| -> Vec<u8> {
        format!("{mark}{windows}")
            .encode_utf16()
            .flat_map(bytes)
            .collect()
    };
    let files = [
        format!("\u{feff}{windows}").into_bytes(),
        b"\xe9\xa0= 1\rb\r".to_vec(),
        utf16(u16::to_le_bytes, "\u{feff}"),
        utf16(u16::to_be_bytes, "\u{feff}"),
        utf16(u16::to_le_bytes, ""),
    ];
    for bytes in files {
        assert_eq!(text::decode(&bytes).unwrap(), "é = 1\nb\n");
    }
    assert!(matches!(text::decode(b" \n"), Err(TextError::Empty)));
    assert!(
        text::decode(b"PK\x03\x04\n\0\0abcdefgh")
            .unwrap_err()
            .to_string()
            .starts_with("line 2")
    );
}

#[test]
fn a_file_past_the_limit_is_refused() {
    let file = tempfile::NamedTempFile::new().unwrap();
    file.as_file().set_len(2 * text::MIB).unwrap();
    assert!(
        text::read(file.path(), text::MIB)
            .unwrap_err()
            .to_string()
            .contains("limit of 1 MiB")
    );
}

#[test]
fn numbers_read_as_people_write_them() {
    for spelling in [
        "−0.00125",
        "-0,00125",
        "– 1.25E-3",
        "-1.25D-03",
        "-1.25 × 10^-3",
        "−1.25·10⁻³",
        "－０.００１２５",
    ] {
        assert_eq!(parse_number(spelling), Ok(-0.00125), "{spelling}");
    }
    for spelling in ["1,234.5", "1.234,5", "1\u{a0}234,5", "1'234.5"] {
        assert_eq!(parse_number(spelling), Ok(1234.5), "{spelling}");
    }
    assert!(matches!(
        parse_number("1,234"),
        Err(NumberError::Ambiguous(_))
    ));
    for bad in [
        "", ".", "-", "nan", "inf", "1e999", "1 2", "12 km", "1.2.3", "2×103", "--1", "1e",
    ] {
        assert!(parse_number(bad).is_err(), "{bad}");
    }
}

#[test]
fn pasted_vectors_read() {
    for pasted in [
        "1.5,0,-0.25",
        "[1.5, 0, −0.25]ᵀ",
        "(1,5; 0; -0,25)",
        "1,5 0 -0,25",
        "[ 1.5\n 0.\n -2.5 × 10−1 ];",
    ] {
        assert_eq!(parse_vector(pasted), Ok(vec![1.5, 0.0, -0.25]), "{pasted}");
    }
    assert_eq!(parse_vector("8,16,32"), Ok(vec![8.0, 16.0, 32.0]));
    for bad in ["1,,2", "1,5, 2,5", "", "1,nan"] {
        assert!(parse_vector(bad).is_err(), "{bad}");
    }
}

#[test]
fn tables_read_however_they_were_saved() {
    for saved in [
        "t_s,mass_kg\n0,1.125\n1,-2.5\n",
        "sep=;\nFlight \"7\n\nT (s);Mass (kg) ;\ns;kg;\n0;1,125;\n\n1;−2,5;\n;;\n",
        "\"mass kg\", \"t_s\", \"note\"\n\"1,125\", 0, \"two\nlines\"\n# a comment\n\"-2,5\", 1, 5\" disc\n",
        "t_s\tmass\n0\t1.125\nt_s\tmass\n1\t-2.5",
        "  t_s   mass\n  0   1.125\n  1   -2.5\n",
    ] {
        assert_eq!(masses(saved).unwrap(), [1.125, -2.5], "{saved}");
    }
}

#[test]
fn doubtful_tables_name_the_line_and_value() {
    for (saved, message) in [
        (
            "t_s\tmass\n0\t1,125\n",
            "line 2, column `mass`: `1,125` is ambiguous",
        ),
        ("t_s,mass\n\n0,1,5\n", "line 3: has 3 cells"),
        ("t_s,mass,Mass\n0,1,2\n", "two columns"),
        ("t_s,mass\n0,n/a\n", "`n/a` is not a number"),
        ("t_s,mass\n", "no data rows"),
        ("a,b\n1,2\n", "no header with a column t_s"),
    ] {
        let error = masses(saved).unwrap_err().to_string();
        assert!(error.contains(message), "{error}");
    }
}

#[test]
fn formulas_stay_text() {
    assert_eq!(
        ["=1+1", " @a", "a,\"b\"", "wheel-x"].map(csv_text),
        ["'=1+1", "' @a", "\"a,\"\"b\"\"\"", "wheel-x"]
    );
}

#[test]
fn random_text_gives_finite_numbers_or_an_error() {
    let pieces = [
        "t_s", "mass", ",", ";", "\t", "\n", "\"", " ", "1", "000", ".", "e", "9", "−", "×10", "⁻",
        "#", "(", "é", "\0",
    ];
    let mut rng = ChaCha8Rng::seed_from_u64(1);
    for _ in 0..20_000 {
        let soup: String = (0..rng.random_range(0..14))
            .map(|_| pieces[rng.random_range(0..pieces.len())])
            .collect();
        let cut =
            text::decode(&soup.as_bytes()[..rng.random_range(0..=soup.len())]).unwrap_or_default();
        let read = [
            parse_vector(&soup).ok(),
            masses(&cut).ok(),
            masses(&format!("t_s;mass\n1;{soup}")).ok(),
        ];
        assert!(
            read.iter()
                .flatten()
                .flatten()
                .all(|value| value.is_finite()),
            "{soup:?}"
        );
    }
}
