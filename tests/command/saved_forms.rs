//! Every format, in the forms in which people save and type it, gives the clean file's numbers.

use std::path::Path;

use chronospline::io::{read_geometry, read_points, read_problem, read_tables};
use chronospline::problem::Points;
use chronospline::{Definitions, Formula, Interpolation, Result};

use crate::Scratch;

/// A clean file that holds `2.0` and `0.5`, how it spells a comment, and what it must give.
struct Format {
    text: &'static str,
    comment: &'static str,
    read: fn(&Path) -> Result<Vec<f64>>,
    expected: &'static [f64],
}

const PROBLEM: Format = Format {
    text: "[geometry]\nbox = [2.0]\n[time]\nend = 0.5\n[equation]\nexact = '''2.0 * x^3\n+ 0.5'''\n",
    comment: "# température",
    read: |path| {
        let (problem, _) = read_problem(path)?;
        let exact = problem.exact().unwrap()[0].value.as_formula().unwrap();
        let length = problem.geometry().patches()[0].control_points()[1];
        Ok(vec![length, problem.duration(), value_at(exact, 3.0)])
    },
    expected: &[2.0, 0.5, 54.5],
};

const TABLE: Format = Format {
    text: "t, u\n0.0, 0.5\n2.0, 4.5\n",
    comment: "# température",
    read: |path| {
        let mut names = Definitions::default();
        read_tables(&mut names, "f", path, None, Interpolation::Linear)?;
        Ok(vec![value_at(&Formula::parse_with("f(x)", &names)?, 1.0)])
    },
    expected: &[2.5],
};

const POINTS: Format = Format {
    text: "t, x\n0.0, 0.5\n2.0, 4.5\n",
    comment: "# température",
    read: |path| Ok(read_points(path, 1)?.concat()),
    expected: &[0.5, 0.0, 4.5, 2.0],
};

const GEOPDES: Format = Format {
    text: "1 1 1\nPATCH 1\n1\n2\n0 0 1 1\n0.5 2.0\n1 1\n",
    comment: "# pièce",
    read: |path| Ok(read_geometry(path)?.patches()[0].control_points().to_vec()),
    expected: &[0.5, 2.0],
};

const GOTOOLS: Format = Format { text: "100 1 0 0\n1 0\n2 2\n0 0 1 1\n0.5 2.0\n", ..GEOPDES };

const GISMO: Format = Format {
    text: "<xml>\n<Geometry type='BSpline'>\n<Basis><KnotVector degree='1'>0 0 1 1</KnotVector></Basis>\n\
           <coefs geoDim='1'>\n0.5 2.0\n</coefs>\n</Geometry>\n</xml>\n",
    comment: "<!-- pièce -->",
    ..GEOPDES
};

const FORMATS: [Format; 6] = [PROBLEM, TABLE, POINTS, GEOPDES, GOTOOLS, GISMO];

fn value_at(formula: &Formula, x: f64) -> f64 {
    let mut value = [0.0];
    formula.evaluate(Points::Scattered { space: &[[x, 0.0, 0.0]], times: &[0.0] }, &mut value);
    value[0]
}

impl Format {
    fn result(&self, content: impl AsRef<[u8]>) -> Result<Vec<f64>> {
        (self.read)(&Scratch::new().file("données d'été 1", content))
    }

    #[track_caller]
    fn assert_read(&self, content: impl AsRef<[u8]>) {
        let text = String::from_utf8_lossy(content.as_ref()).into_owned();
        assert_eq!(self.result(content).as_deref(), Ok(self.expected), "{text}");
    }
}

#[test]
fn every_encoding_and_line_end_is_read() {
    for format in FORMATS {
        for end in ["\n", "\r\n", "\r", "\r\r\n"] {
            let text = format!("{}\n{}", format.comment, format.text).replace('\n', end);
            format.assert_read(Vec::from_iter(text.chars().map(|latin| latin as u8)));
            for text in [format!("\u{FEFF}{text}"), text.trim_end().into(), text] {
                for unit in [u16::to_le_bytes, u16::to_be_bytes] {
                    format.assert_read(Vec::from_iter(text.encode_utf16().flat_map(unit)));
                }
                format.assert_read(text);
            }
        }
    }
}

#[test]
fn tabs_blank_lines_and_comments_change_nothing() {
    for format in FORMATS {
        let (text, comment) = (format.text.replace("\n+", " +"), format.comment);
        format.assert_read(text.replace(' ', "\t"));
        for end in ["\n\n", "  \n \t\n  ", &format!("\n{comment}\n"), &format!(" {comment}\n")] {
            format.assert_read(format!("{end}{}", text.replace('\n', end)));
        }
    }
}

#[test]
fn numbers_may_be_integers_or_spelled_as_in_fortran() {
    for format in FORMATS {
        for [two, half] in [["2", "5e-1"], ["2.0D0", "5.0d-1"], ["2.", ".5"], ["+2.D+00", "0.50E0"]]
        {
            format.assert_read(format.text.replace("2.0", two).replace("0.5", half));
        }
    }
}

#[test]
fn a_formula_may_have_two_stars_for_a_power_and_a_byte_order_mark() {
    PROBLEM.assert_read(PROBLEM.text.replace('^', "**"));
    assert_eq!(value_at(&Formula::parse("\u{FEFF}x**2\r\n").unwrap(), 3.0), 9.0);
}

#[test]
fn a_spreadsheet_may_have_semicolons_decimal_commas_and_a_title() {
    for format in [TABLE, POINTS] {
        let european = format.text.replace(", ", ";").replace('.', ",");
        for (title, text) in [("Run 3,\n", format.text), ("Essai n° 3;\n;\n", &european)] {
            format.assert_read(text);
            format.assert_read(format!("{title}{text}"));
        }
    }
}

#[test]
fn times_are_not_mistaken_for_positions_or_temperatures() {
    POINTS.assert_read("x,T,t\n0.5,20,0\n4.5,30,2");
    let error = POINTS.result("time,depth\n0,0.5").unwrap_err();
    assert!(error.to_string().ends_with("expected the columns x, and perhaps t"), "{error}");
}

#[test]
fn a_path_in_a_legacy_code_page_is_named_as_the_cause() {
    let error = PROBLEM.result(b"geometry.file = 'pi\xE8ce.xml'\ntime.end = 1").unwrap_err();
    assert!(error.to_string().ends_with("save the file that gives it as UTF-8"), "{error}");
}

#[test]
fn a_decimal_comma_that_is_ambiguous_is_named() {
    for (format, cause) in [
        (PROBLEM, "`end = 0,5`; write a decimal point"),
        (TABLE, "numbers need decimal points"),
        (POINTS, "numbers need decimal points"),
        (GEOPDES, "\"0,5\" is not a finite number; write 0.5"),
        (GOTOOLS, "\"0,5\" is not a finite number; write 0.5"),
        (GISMO, "\"0,5\" is not a finite number; write 0.5"),
    ] {
        let message = format.result(format.text.replace("0.5", "0,5")).unwrap_err().to_string();
        assert!(message.contains(cause), "{message}");
    }
}
