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
    let time = Column::time(&table)?;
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
    fn time(table: &Table) -> Result<Option<Self>, TextError> {
        let header = table.header();
        let named = |stem: &&str| header.find(&[&format!("{stem}_s"), stem]).is_some();
        if let Some(stem) = ["t", "time"].into_iter().find(named) {
            return Self::find(table, stem, "s").map(Some);
        }
        // A list without times is read in another way, so a time under another name must not pass unseen.
        let timelike = |cell: &&str| {
            let cell = cell.to_lowercase();
            ["t_", "time", "epoch", "date"]
                .iter()
                .any(|start| cell.starts_with(start))
        };
        header.cells().find(timelike).map_or(Ok(None), |cell| {
            Err(TextError::Line {
                line: header.line(),
                problem: format!(
                    "`{}` looks like a time; give seconds from the start of the run, as `t_s`",
                    excerpt(cell)
                ),
            })
        })
    }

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
