# The rules that all platforms share. configure sets the FOG_ variables.

# Cargo knows what is out of date, so it is asked every time.
.PHONY: all rust-library

# R CMD check reads any static library left behind and objects to the calls of abort in it.
all: $(SHLIB)
	rm -rf libfoglasso.a rust/scratch

$(SHLIB): rust-library

rust-library:
	RUSTC="$(FOG_RUSTC)" sh ./build-rust.sh "$(FOG_CARGO)" "$(FOG_TARGET)"
