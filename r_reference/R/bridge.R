# What the Python side needs in order to call this package safely.

missing_packages <- function(packages) {
  packages[!vapply(packages, function(name) nzchar(system.file(package = name)), NA)]
}

versions <- function(packages) {
  known <- lapply(packages, function(name) as.character(utils::packageVersion(name)))
  c(list(R = as.character(getRversion())), setNames(known, packages))
}

# Call `fun`, and hand back its warnings and its error with its value.
guarded <- function(fun, arguments) {
  warnings <- error <- character()
  value <- withCallingHandlers(
    tryCatch(do.call(fun, arguments, quote = TRUE), error = function(e) {
      error <<- conditionMessage(e)
      NULL
    }),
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

# A package's routine run on a law. It is established only if the law is.
applied_to <- function(name, source) {
  list(name = paste(name, "with", source$name), established = source$established)
}

# Every check_* function returns such rows. `error` is a Monte Carlo standard error.
rows <- function(values, source, error = 0) {
  if (length(values) == 0) return(NULL)
  data.frame(
    quantity = names(values), value = as.numeric(values), error = as.numeric(error),
    reference = source$name, established = source$established
  )
}

# Name items "label 1", "label 2", ..., or after `by`.
numbered <- function(label, items, by = seq_along(items)) {
  setNames(items, sprintf("%s %s", label, by))
}

labelled <- function(label, values, by = seq_along(values)) numbered(label, as.numeric(values), by)
