//! The calls into R that extendr does not offer safely. Only R's thread may make them.

use std::ffi::{c_int, c_void};

use extendr_api::prelude::{GetSexp, Length, Rinternals, Robj, Rtype, Types};

type Sexp = *mut c_void;

extern "C" {
    fn REAL_RO(vector: Sexp) -> *const f64;
    fn INTEGER_RO(vector: Sexp) -> *const c_int;
    /// In `entrypoint.c`.
    fn foglasso_poll(progress: Sexp, done: f64, total: f64, jump: Sexp) -> c_int;
}

fn raw(object: &Robj) -> Sexp {
    // SAFETY: the pointer is used only while `object` protects it.
    unsafe { object.get().cast() }
}

/// A double vector's values. extendr asks for a writable pointer, which makes R copy a matrix that
/// it shares with another name.
pub fn doubles(object: &Robj) -> Option<&[f64]> {
    object.is_real().then(|| match object.len() {
        0 => &[][..],
        // SAFETY: the vector has this type and length, and R does not change a protected argument.
        length => unsafe { std::slice::from_raw_parts(REAL_RO(raw(object)), length) },
    })
}

/// An integer vector's values.
pub fn integers(object: &Robj) -> Option<&[i32]> {
    (object.rtype() == Rtype::Integers).then(|| match object.len() {
        0 => &[][..],
        // SAFETY: as in `doubles`.
        length => unsafe { std::slice::from_raw_parts(INTEGER_RO(raw(object)), length) },
    })
}

/// Lets R see an interrupt or a time limit, and calls `progress` unless it is `NULL`. Returns whether
/// R wants to leave the call. Where it was going is then kept in `jump`, for R to resume later.
pub fn poll(progress: &Robj, done: usize, total: usize, jump: &Robj) -> bool {
    // SAFETY: the C function catches every jump, so none crosses a Rust frame.
    unsafe { foglasso_poll(raw(progress), done as f64, total as f64, raw(jump)) != 0 }
}
