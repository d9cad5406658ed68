/* R looks for R_init_foglasso; the solver's routines are registered on the Rust side. What needs
   setjmp is here, since no jump may cross a Rust frame. */
#include <setjmp.h>

#include <Rinternals.h>
#include <R_ext/Rdynload.h>
#include <R_ext/Utils.h>

struct progress {
  SEXP callback;
  double done, total;
};

static SEXP report(void *data) {
  struct progress *progress = data;
  R_CheckUserInterrupt();
  if (progress->callback == R_NilValue) return R_NilValue;
  SEXP done = PROTECT(Rf_ScalarReal(progress->done));
  SEXP total = PROTECT(Rf_ScalarReal(progress->total));
  Rf_eval(PROTECT(Rf_lang3(progress->callback, done, total)), R_GlobalEnv);
  UNPROTECT(3);
  return R_NilValue;
}

static void intercept(void *buffer, Rboolean jumping) {
  if (jumping) longjmp(*(jmp_buf *) buffer, 1);
}

/* The user's handlers see an interrupt or an error as they would anywhere. If R then jumps, this
   returns 1 instead, and `jump` keeps the destination. */
int foglasso_poll(SEXP callback, double done, double total, SEXP jump) {
  struct progress progress = {callback, done, total};
  jmp_buf buffer;
  if (setjmp(buffer)) return 1;
  R_UnwindProtect(report, &progress, intercept, &buffer, jump);
  return 0;
}

static SEXP new_jump(SEXP arguments) {
  (void) arguments;
  return R_MakeUnwindCont();
}

static SEXP resume_jump(SEXP arguments) {
  R_ContinueUnwind(CADR(arguments));
  return R_NilValue;
}

static const R_ExternalMethodDef routines[] = {
  {"c_new_jump", (DL_FUNC) &new_jump, 0},
  {"c_resume_jump", (DL_FUNC) &resume_jump, 1},
  {NULL, NULL, 0}
};

void R_init_foglasso_extendr(DllInfo *dll);
void register_extendr_panic_hook(void);
void register_edge_names(DllInfo *dll);

void R_init_foglasso(DllInfo *dll) {
  /* Keeps the message of a panic off the console: the binding reports it as an R error. */
  register_extendr_panic_hook();
  R_registerRoutines(dll, NULL, NULL, NULL, routines);
  R_init_foglasso_extendr(dll);
  register_edge_names(dll);
}
