//! A static, exponential atmosphere.

/// Base height (km), density there (kg/m³) and scale height (km): the CIRA-72 fit in Vallado's
/// *Fundamentals of Astrodynamics and Applications*, from 100 km up.
const BANDS: [(f64, f64, f64); 19] = [
    (100.0, 5.297e-7, 5.877),
    (110.0, 9.661e-8, 7.263),
    (120.0, 2.438e-8, 9.473),
    (130.0, 8.484e-9, 12.636),
    (140.0, 3.845e-9, 16.149),
    (150.0, 2.070e-9, 22.523),
    (180.0, 5.464e-10, 29.740),
    (200.0, 2.789e-10, 37.105),
    (250.0, 7.248e-11, 45.546),
    (300.0, 2.418e-11, 53.628),
    (350.0, 9.518e-12, 53.298),
    (400.0, 3.725e-12, 58.515),
    (450.0, 1.585e-12, 60.828),
    (500.0, 6.967e-13, 63.822),
    (600.0, 1.454e-13, 71.835),
    (700.0, 3.614e-14, 88.667),
    (800.0, 1.170e-14, 124.64),
    (900.0, 5.245e-15, 181.05),
    (1000.0, 3.019e-15, 268.00),
];

/// The air's density at a height, for moderate solar activity. Below 100 km it is a rough extrapolation.
pub fn density_kg_m3(height_km: f64) -> f64 {
    band(height_km).0
}

/// The density and the scale height.
pub(super) fn band(height_km: f64) -> (f64, f64) {
    let above = BANDS.partition_point(|band| band.0 <= height_km);
    let (base_km, density_kg_m3, scale_km) = BANDS[above.saturating_sub(1)];
    let fall = (base_km - height_km.max(0.0)) / scale_km;
    (density_kg_m3 * fall.exp(), scale_km)
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn each_band_ends_where_the_next_begins() {
        for &(base_km, density, _) in &BANDS[1..] {
            assert!((density_kg_m3(base_km - 1e-9) / density - 1.0).abs() < 1e-3);
        }
    }
}
