# What the Python side needs in order to call this package safely.

missing_packages <- function(packages) {
  packages[!vapply(packages, function(name) nzchar(system.file(package = name)), NA)]
}

versions <- function(packages) {
  packages <- setdiff(packages, missing_packages(packages))
  known <- lapply(packages, function(name) as.character(utils::packageVersion(name)))
  c(list(R = as.character(getRversion())), setNames(known, packages))
}

# Call `fun`, and hand back its warnings and its error with its value.
guarded <- function(fun, arguments) {
  warnings <- error <- character()
  stopped <- function(message) {
    error <<- message
    NULL
  }
  value <- withCallingHandlers(
    tryCatch(do.call(fun, arguments, quote = TRUE),
             error = function(e) stopped(conditionMessage(e)),
             interrupt = function(e) stopped("it was interrupted")),
    warning = function(w) {
      warnings <<- c(warnings, conditionMessage(w))
      invokeRestart("muffleWarning")
    }
  )
  list(value, warnings, error)
}

# Evaluate `expr` on its own random stream, and leave the session's stream as it was.
with_seed <- function(seed, expr) {
  saved <- globalenv()$.Random.seed
  on.exit(
    if (is.null(saved)) rm(".Random.seed", envir = globalenv())
    else assign(".Random.seed", saved, envir = globalenv())
  )
  set.seed(seed, kind = "Mersenne-Twister", normal.kind = "Inversion", sample.kind = "Rejection")
  expr
}

# Who computed a value: an established package, or code of this one.
package <- function(name) list(name = name, established = TRUE)
own <- function(name) list(name = name, established = FALSE)

# A package's routine run on a distribution. It is established only if the distribution is.
applied_to <- function(name, source) {
  list(name = paste(name, "with", source$name), established = source$established)
}

# The rows of a second reference, or NULL with a warning if it stops or does not converge. It has
# not converged if it ends below `peak`, the log-likelihood that this package's own search reached.
second_opinion <- function(name, expr, peak = -Inf) {
  found <- tryCatch(suppressWarnings(expr), error = identity)
  reached <- c(attr(found, "loglik"), found$value[found$quantity == "loglik"])
  why <- if (inherits(found, "error")) {
    sprintf("it stopped with the error '%s'", gsub("\\s+", " ", conditionMessage(found)))
  } else if (anyNA(found$value) || !isTRUE(all(reached >= peak - 1e-8 - 1e-11 * abs(peak)))) {
    "it did not converge"
  }
  if (is.null(why)) return(found)
  warning(name, " is left out of the references, because ", why, ".", call. = FALSE)
  NULL
}

is_installed <- function(name) length(missing_packages(name)) == 0

# Every check_* function returns such rows. `error` is a Monte Carlo standard error or, where
# nothing is simulated, the accuracy to which a package's routine works.
rows <- function(values, source, error = 0) {
  if (length(values) == 0) return(NULL)
  data.frame(
    quantity = names(values), value = as.numeric(values), error = as.numeric(error),
    reference = source$name, established = source$established
  )
}

# Rows that say why there is no value for these quantities.
left_out <- function(quantities, why) {
  rows(setNames(rep(NaN, length(quantities)), quantities), own(paste("left out:", why)))
}

# Name items "label 1", "label 2", ..., or after `by`.
numbered <- function(label, items, by = seq_along(items)) {
  setNames(items, sprintf("%s %s", label, by))
}

labelled <- function(label, values, by = seq_along(values)) numbered(label, as.numeric(values), by)

rscript_path <- function() file.path(R.home("bin"), "Rscript")
