# What the user is told about lambdas that were not certified.

# The gap of each such lambda of a fit. Those of several fits are joined with c().
missed_gaps <- function(fit) fit$gap[!fit$converged]

warn_unconverged <- function(missed, lambdas, control) {
  if (length(missed) == 0) return(invisible())
  fog_warn(
    c(
      "{length(missed)} of the {lambdas} fitted lambda{?s} did not converge.",
      i = "The largest duality gap is {signif(max(missed), 2)}, and {.arg tol} is {control$tol}. A
           fit's {.field converged} and {.field gap} show where.",
      i = "Raise {.arg maxit} (now {control$maxit}) or {.arg tol} in {.fn foglasso_control}, or end
           the path sooner with {.arg lambda.min.ratio}."
    ),
    class = "foglasso_convergence_warning"
  )
}
