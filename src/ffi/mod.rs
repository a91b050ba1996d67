//! The C exports.
