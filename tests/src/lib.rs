//! Whole studies, and comparisons with outside data.
