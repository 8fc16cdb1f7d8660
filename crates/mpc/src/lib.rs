//! Station-keeping laws: SE(3) tracking, minimum fuel and the classical methods.
