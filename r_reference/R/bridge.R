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

# Name values "label 1", "label 2", ..., or after `by`.
labelled <- function(label, values, by = seq_along(values)) {
  setNames(as.numeric(values), sprintf("%s %s", label, by))
}

# Conversions

make_surv <- function(left, right) {
  if (all(left == right | right == Inf)) return(survival::Surv(left, left == right))
  open <- function(limit) replace(limit, is.infinite(limit), NA)
  survival::Surv(open(left), open(right), type = "interval2")
}

make_factor <- function(codes, levels, ordered) {
  factor(levels[replace(codes, codes == 0, NA)], levels = levels, ordered = ordered)
}

with_missing <- function(values, missing, mode) replace(as.vector(values, mode), missing, NA)

make_frame <- function(columns, names, row_names) {
  frame <- list2DF(setNames(columns, names))
  if (!is.null(row_names)) rownames(frame) <- row_names
  frame
}

make_htest <- function(statistic, pvalue, estimate, parameter, method, data) {
  parts <- list(
    statistic = unlist(statistic), parameter = unlist(parameter), p.value = pvalue,
    estimate = unlist(estimate), method = method, data.name = data
  )
  structure(Filter(Negate(is.null), parts), class = "htest")
}

# An R object as plain lists and vectors, tagged with what it was.
take_apart <- function(x) {
  if (inherits(x, "Surv")) {
    columns <- lapply(seq_len(ncol(x)), function(j) as.numeric(unclass(x)[, j]))
    return(list(kind = "Surv", type = attr(x, "type"), columns = columns))
  }
  if (is.data.frame(x)) {
    row_names <- if (.row_names_info(x) > 0) rownames(x)
    columns <- unname(lapply(x, take_apart))
    return(list(kind = "frame", names = names(x), columns = columns, row_names = row_names))
  }
  if (inherits(x, "htest")) {
    named <- lapply(unclass(x)[c("statistic", "parameter", "estimate")], as.list)
    return(list(
      kind = "htest", statistic = named[[1]], parameter = named[[2]], estimate = named[[3]],
      pvalue = as.numeric(x$p.value), method = x$method, data = x$data.name
    ))
  }
  if (is.factor(x)) {
    return(list(kind = "factor", values = as.character(x), levels = levels(x),
                ordered = is.ordered(x)))
  }
  if (!is.object(x) && length(dim(x)) < 2 &&
      typeof(x) %in% c("double", "integer", "logical", "character")) {
    return(list(kind = typeof(x), values = as.vector(x)))
  }
  list(kind = "other", class = class(x)[1])
}
