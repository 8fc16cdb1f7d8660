//! Earth.
