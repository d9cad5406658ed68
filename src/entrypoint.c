/* R looks for R_init_foglasso; the routines themselves are registered on the Rust side. */
#include <R_ext/Rdynload.h>

void R_init_foglasso_extendr(DllInfo *dll);
void register_extendr_panic_hook(void);

void R_init_foglasso(DllInfo *dll) {
  /* Keeps the message of a panic off the console: the binding reports it as an R error. */
  register_extendr_panic_hook();
  R_init_foglasso_extendr(dll);
}
