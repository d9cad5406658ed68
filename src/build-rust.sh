#!/bin/sh
# Usage, from src/: build-rust.sh CARGO TARGET. Compiles the solver into ./libfoglasso.a.
set -eu
cargo=$1
target=$2

if [ -f rust/vendor.tar.xz ]; then
  # A release tarball: no network, and nothing written outside rust/scratch.
  rm -rf rust/scratch
  mkdir rust/scratch
  # R's own untar needs no xz program.
  "${R_HOME}/bin/Rscript" --vanilla -e \
    "utils::untar('rust/vendor.tar.xz', exdir = 'rust/scratch', tar = 'internal')"
  CARGO_HOME=$(pwd)/rust/scratch/home
  export CARGO_HOME
  target_dir=rust/scratch/target
  set -- --offline --config "source.crates-io.replace-with='foglasso-vendor'" \
    --config "source.foglasso-vendor.directory='rust/scratch/vendor'"
else
  # A clone: the user's own cargo configuration and cache.
  target_dir=${CARGO_TARGET_DIR:-rust/target}
  set --
fi

# Rust asks the GNU linker for libgcc_eh, which Rtools folds into libgcc: an empty one will do.
case ${target} in *-windows-gnu)
  mkdir -p rust/scratch/stub
  : > rust/scratch/stub/libgcc_eh.a
  LIBRARY_PATH="${LIBRARY_PATH:+${LIBRARY_PATH};}$(cygpath -m "$(pwd)")/rust/scratch/stub"
  export LIBRARY_PATH
esac

# Under make -j, cargo would follow make's job server and ignore its own limit.
unset MAKEFLAGS MFLAGS
set -x
"${cargo}" build --release --locked --lib --jobs 2 --manifest-path rust/Cargo.toml \
  --target "${target}" --target-dir "${target_dir}" "$@"
# A relative name, because make cannot link from a path with a space in it.
cp "${target_dir}/${target}/release/libfoglasso.a" .
