//! Cr3bp.
