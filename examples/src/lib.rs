//! Short programs against the library.
