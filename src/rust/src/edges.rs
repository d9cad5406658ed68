//! A network as R's list of sets of two genes.
//!
//! Making millions of strings takes R several times as long as reading the file, so the names
//! `A--B` are an ALTREP vector that spells each one when it is first asked for. R may jump out of
//! any call that allocates, so no frame here owns anything while it makes one.

use std::ffi::{c_char, c_int, c_void, CStr};
use std::ptr::null_mut;
use std::sync::atomic::{AtomicPtr, Ordering::Relaxed};

use extendr_api::prelude::*;
use extendr_ffi::*;

use crate::cells::{outcome, Read, TOO_LARGE};

extern "C" {
    fn R_alloc(count: usize, size: c_int) -> *mut c_char;
    fn vmaxget() -> *mut c_void;
    fn vmaxset(mark: *const c_void);
}

const BLOCK: R_xlen_t = 4096;

static NAMES: AtomicPtr<SEXPREC> = AtomicPtr::new(null_mut());

fn zeros<T: Clone + Default>(count: usize) -> Read<Vec<T>> {
    let mut values = Vec::new();
    values.try_reserve_exact(count).map_err(|_| TOO_LARGE)?;
    values.resize(count, T::default());
    Ok(values)
}

/// The two ends of each distinct undirected edge that is no loop, one edge after another. Ends
/// count from 1 to `nodes`.
#[extendr]
fn rust_distinct_edges(from: &[i32], to: &[i32], nodes: i32) -> List {
    outcome(|| {
        // A counting sort by the lower end, since a hash table would miss the cache at every edge.
        let edges = || from.iter().zip(to).map(|(&a, &b)| (a.min(b) as usize, a.max(b)));
        let mut next = zeros::<usize>(nodes as usize + 2)?;
        edges().for_each(|(low, _)| next[low + 1] += 1);
        (1..next.len()).for_each(|low| next[low] += next[low - 1]);
        let mut sorted = zeros::<(i32, u32)>(from.len())?;
        for ((low, high), edge) in edges().zip(0..) {
            sorted[next[low]] = (high, edge);
            next[low] += 1;
        }
        let (mut last, mut kept) = (zeros::<usize>(next.len())?, zeros::<bool>(from.len())?);
        for low in 1..=nodes as usize {
            last[low] = low;
            for &(high, edge) in &sorted[next[low - 1]..next[low]] {
                kept[edge as usize] = std::mem::replace(&mut last[high as usize], low) != low;
            }
        }
        drop(sorted);
        let mut ends: Robj = Integers::new(2 * kept.iter().filter(|&&keep| keep).count()).into();
        let pairs = ends.as_integer_slice_mut().unwrap_or_default().chunks_exact_mut(2);
        for (pair, edge) in pairs.zip((0..kept.len()).filter(|&edge| kept[edge])) {
            pair.copy_from_slice(&[from[edge], to[edge]]);
        }
        Ok(ends)
    })
}

/// The named list for `network`, a list of UTF-8 ids and of `ends` that count from 1 among them.
#[extendr]
fn rust_edge_sets(network: Robj) -> Robj {
    // SAFETY: this is R's thread, each new object is protected or stored before the next is made,
    // and the caller's ends are in range.
    unsafe {
        let network = { network }.get();
        let count = XLENGTH(VECTOR_ELT(network, 1)) / 2;
        // Each garbage collection walks the whole of a list that has changed, so fill short ones.
        let blocks = Rf_protect(Rf_allocVector(SEXPTYPE::VECSXP, count / BLOCK + 1));
        let mut block = R_NilValue;
        for edge in 0..count {
            if edge % BLOCK == 0 {
                block = Rf_allocVector(SEXPTYPE::VECSXP, BLOCK);
                SET_VECTOR_ELT(blocks, edge / BLOCK, block);
            }
            let set = SET_VECTOR_ELT(block, edge % BLOCK, Rf_allocVector(SEXPTYPE::STRSXP, 2));
            for (side, id) in (0..).zip(ends(network, edge)) {
                SET_STRING_ELT(set, side, id);
            }
        }
        let sets = Rf_protect(Rf_allocVector(SEXPTYPE::VECSXP, count));
        for edge in 0..count {
            SET_VECTOR_ELT(sets, edge, VECTOR_ELT(VECTOR_ELT(blocks, edge / BLOCK), edge % BLOCK));
        }
        let class = R_altrep_class_t { ptr: NAMES.load(Relaxed) };
        let names = Rf_protect(R_new_altrep(class, network, R_NilValue));
        Rf_setAttrib(sets, R_NamesSymbol, names);
        Rf_unprotect(3);
        Robj::from_sexp(sets)
    }
}

/// Whether `names` are still as `rust_edge_sets` made them: any change spells them all.
#[extendr]
fn rust_unspelt_names(names: Robj) -> bool {
    // SAFETY: this is R's thread, and only an object of our own class is asked for its data.
    unsafe {
        let (names, class) = ({ names }.get(), R_altrep_class_t { ptr: NAMES.load(Relaxed) });
        R_altrep_inherits(names, class) == Rboolean::TRUE && R_altrep_data1(names) != R_NilValue
    }
}

unsafe fn ends(network: SEXP, edge: R_xlen_t) -> [SEXP; 2] {
    let (ids, ends) = (VECTOR_ELT(network, 0), INTEGER(VECTOR_ELT(network, 1)));
    [0, 1].map(|side| STRING_ELT(ids, *ends.offset(2 * edge + side) as R_xlen_t - 1))
}

// The first datum of the names is the network, until all are spelt. The second holds those that
// are, and "" for the others.

unsafe extern "C" fn length(names: SEXP) -> R_xlen_t {
    match R_altrep_data1(names) {
        network if network == R_NilValue => XLENGTH(R_altrep_data2(names)),
        network => XLENGTH(VECTOR_ELT(network, 1)) / 2,
    }
}

unsafe extern "C" fn name(names: SEXP, edge: R_xlen_t) -> SEXP {
    Rf_protect(names);
    if R_altrep_data2(names) == R_NilValue {
        R_set_altrep_data2(names, Rf_allocVector(SEXPTYPE::STRSXP, length(names)));
    }
    let (network, spelt) = (R_altrep_data1(names), R_altrep_data2(names));
    if network != R_NilValue && STRING_ELT(spelt, edge) == R_BlankString {
        let [from, to] = ends(network, edge).map(|id| CStr::from_ptr(R_CHAR(id)).to_bytes());
        let (mark, size) = (vmaxget(), from.len() + 2 + to.len());
        let text = R_alloc(size, 1);
        for (at, &byte) in from.iter().chain(b"--").chain(to).enumerate() {
            *text.add(at) = byte as c_char;
        }
        SET_STRING_ELT(spelt, edge, Rf_mkCharLenCE(text, size as c_int, cetype_t::CE_UTF8));
        vmaxset(mark);
    }
    Rf_unprotect(1);
    STRING_ELT(spelt, edge)
}

unsafe extern "C" fn all_names(names: SEXP, _writable: Rboolean) -> *mut c_void {
    if R_altrep_data1(names) != R_NilValue {
        (0..length(names)).for_each(|edge| _ = name(names, edge));
        R_set_altrep_data1(names, R_NilValue);
    }
    dataptr(R_altrep_data2(names)) as *mut c_void
}

unsafe extern "C" fn set_name(names: SEXP, edge: R_xlen_t, value: SEXP) {
    Rf_protect(value);
    all_names(names, Rboolean::TRUE);
    SET_STRING_ELT(R_altrep_data2(names), edge, value);
    Rf_unprotect(1);
}

/// # Safety
/// Only for R to call, as it loads the library.
#[no_mangle]
pub unsafe extern "C" fn register_edge_names(library: *mut DllInfo) {
    let class = R_make_altstring_class(c"edge_names".as_ptr(), c"foglasso".as_ptr(), library);
    R_set_altrep_Length_method(class, Some(length));
    R_set_altvec_Dataptr_method(class, Some(all_names));
    R_set_altstring_Elt_method(class, Some(name));
    R_set_altstring_Set_elt_method(class, Some(set_name));
    NAMES.store(class.ptr, Relaxed);
}

extendr_module! {
    mod edges;
    fn rust_distinct_edges;
    fn rust_edge_sets;
    fn rust_unspelt_names;
}
