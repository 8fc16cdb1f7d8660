//! Lists of micrometeoroid impacts.
//!
//! A table with the columns `t_s`, `p_x_ns`, `p_y_ns`, `p_z_ns`, `h_x_nms`, `h_y_nms` and `h_z_nms`:
//! the linear and angular momentum handed over, in body axes. `t_s` may be left out. A unit may
//! stand in brackets instead, as in `p_x (mN s)`. Other columns are ignored.

use crate::text::{MIB, Table, TextError, column_key, excerpt};

/// The largest file to read: room for about half a million impacts.
pub const MAX_BYTES: u64 = 64 * MIB;

/// One row of the list.
#[derive(Clone, Copy, Debug, PartialEq)]
#[non_exhaustive]
pub struct ImpactRow {
    /// Its line in the file.
    pub line: usize,
    /// The time from the start of the run, if the list has times.
    pub t_s: Option<f64>,
    /// Linear momentum.
    pub linear_ns: [f64; 3],
    /// Angular momentum about the centre of mass.
    pub angular_nms: [f64; 3],
}

/// Reads a list, which has at least one row.
pub fn parse(text: &str) -> Result<Vec<ImpactRow>, TextError> {
    let wanted = "the columns p_x_ns, p_y_ns, p_z_ns, h_x_nms, h_y_nms and h_z_nms";
    let table = Table::parse(text, wanted, |row| row.find(&["p_x_ns", "p_x"]).is_some())?;
    let timed = table.header().find(&["t_s", "t"]).is_some();
    let time = timed.then(|| Column::find(&table, "t", "s")).transpose()?;
    let axes = |stem: &str, unit| -> Result<[Column; 3], TextError> {
        let find = |axis| Column::find(&table, &format!("{stem}_{axis}"), unit);
        Ok([find("x")?, find("y")?, find("z")?])
    };
    let (linear, angular) = (axes("p", "ns")?, axes("h", "nms")?);
    let rows = table.rows().iter().map(|row| {
        let read =
            |column: &Column| Ok::<_, TextError>(table.number(row, column.index)? * column.scale);
        let vector = |[x, y, z]: &[Column; 3]| Ok::<_, TextError>([read(x)?, read(y)?, read(z)?]);
        Ok(ImpactRow {
            line: row.line(),
            t_s: time.as_ref().map(read).transpose()?,
            linear_ns: vector(&linear)?,
            angular_nms: vector(&angular)?,
        })
    });
    rows.collect()
}

struct Column {
    index: usize,
    scale: f64,
}

impl Column {
    fn find(table: &Table, stem: &str, unit: &str) -> Result<Self, TextError> {
        let index = table.require(&[&format!("{stem}_{unit}"), stem])?;
        let Some(stated) = table.unit(index) else {
            return Ok(Self { index, scale: 1.0 });
        };
        let scale = match column_key(&stated).strip_suffix(unit) {
            Some("") => 1.0,
            Some("m") if !stated.starts_with('M') => 1e-3,
            Some("u" | "µ" | "μ") => 1e-6,
            _ => {
                return Err(TextError::Line {
                    line: table.header().line(),
                    problem: format!(
                        "`{stem}` is in `{}`; use s, N s and N m s, or their milli or micro forms",
                        excerpt(&stated)
                    ),
                });
            }
        };
        Ok(Self { index, scale })
    }
}
