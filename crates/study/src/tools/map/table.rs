//! A map as a table, which is also a table of orbits.

use halokeep_formats::text::csv_text;

use super::{Map, MapRow};

impl Map {
    /// `map.csv`. A figure that could not be had is left empty. `orbit.file` and `orbit.row` take a member from it.
    pub fn csv(&self) -> String {
        let names = self.cells(&MapRow::default()).map(|cell| cell.0);
        let line = |row: &MapRow| {
            let number = |(_, value): (_, Option<f64>)| {
                value.map_or(String::new(), |it| (it + 0.0).to_string())
            };
            let problem = csv_text(row.problem.as_deref().unwrap_or_default());
            format!("{},{problem}\n", self.cells(row).map(number).join(","))
        };
        format!(
            "{},problem\n{}",
            names.join(","),
            self.members.iter().map(line).collect::<String>()
        )
    }

    fn cells(&self, row: &MapRow) -> [(&'static str, Option<f64>); 24] {
        let [x, y, z, vx, vy, vz] = row.state.map(Some);
        let count = |count: Option<usize>| count.map(|count| count as f64);
        [
            ("period_days", Some(row.period_days)),
            ("delta_v_m_s_per_year", row.delta_v_m_s_per_year),
            ("delta_v_p95_m_s_per_year", row.delta_v_p95_m_s_per_year),
            (
                "reference_delta_v_m_s_per_year",
                row.reference_delta_v_m_s_per_year,
            ),
            ("runs", Some(self.runs as f64)),
            ("lost", count(row.lost)),
            ("warned", count(row.warned)),
            ("perilune_km", Some(row.perilune_km)),
            ("stability_index", Some(row.stability_index)),
            ("longest_eclipse_s", row.longest_eclipse_s),
            ("longest_earth_eclipse_s", row.longest_earth_eclipse_s),
            ("hidden_s_per_year", row.hidden_s_per_year),
            ("longest_hidden_s", row.longest_hidden_s),
            ("shadow_span_days", row.shadow_span_days),
            ("x", x),
            ("y", y),
            ("z", z),
            ("vx", vx),
            ("vy", vy),
            ("vz", vz),
            ("period", Some(row.period)),
            ("mu", Some(self.system.mu)),
            ("length_km", Some(self.system.length_km)),
            ("time_s", Some(self.system.time_s)),
        ]
    }
}
