# Samples, tables and tests on their way from Python and back.

make_surv <- function(left, right, entry = NULL) {
  if (!is.null(entry)) return(survival::Surv(entry, left, left == right))
  if (all(left == right | right == Inf)) return(survival::Surv(left, left == right))
  open <- function(limit) replace(limit, is.infinite(limit), NA)
  survival::Surv(open(left), open(right), type = "interval2")
}

make_factor <- function(codes, levels, ordered) {
  factor(levels[replace(codes, codes == 0, NA)], levels = levels, ordered = ordered)
}

with_missing <- function(values, missing, mode) replace(as.vector(values, mode), missing, NA)

make_frame <- function(columns, names, row_names) {
  frame <- list2DF(setNames(columns, as.character(names)))
  if (!is.null(row_names)) rownames(frame) <- row_names
  frame
}

make_htest <- function(statistic, pvalue, estimate, parameter, method, data_name) {
  parts <- list(
    statistic = unlist(statistic), parameter = unlist(parameter), p.value = pvalue,
    estimate = unlist(estimate), method = method, data.name = data_name
  )
  structure(Filter(Negate(is.null), parts), class = "htest")
}

# The interval of each row. Status 0 is right-censored, 1 exact, 2 left-censored, 3 an interval.
surv_limits <- function(x) {
  time <- x[, 1]
  status <- if (attr(x, "type") == "left") 2 - x[, 2] else x[, ncol(x)]
  list(ifelse(status == 2, -Inf, time), ifelse(status == 0, Inf, ifelse(status == 3, x[, 2], time)))
}

named_numbers <- function(values, label) {
  names <- if (is.null(names(values))) sprintf("%s %d", label, seq_along(values)) else names(values)
  list(names = names, values = as.numeric(values))
}

# An R object as plain lists and vectors, tagged with what it was.
take_apart <- function(x) {
  if (inherits(x, "Surv")) {
    x <- unclass(x)
    return(list(kind = "Surv", type = attr(x, "type"),
                columns = lapply(seq_len(ncol(x)), function(j) x[, j]),
                limits = lapply(surv_limits(x), as.numeric)))
  }
  if (is.data.frame(x)) {
    row_names <- if (.row_names_info(x) > 0) rownames(x)
    columns <- unname(lapply(x, take_apart))
    return(list(kind = "frame", class = "data.frame", names = names(x), columns = columns,
                row_names = row_names))
  }
  if (inherits(x, "htest")) {
    parts <- c("statistic", "parameter", "estimate")
    return(c(
      list(kind = "htest", pvalue = as.numeric(x$p.value), method = x$method,
           data_name = x$data.name),
      sapply(parts, function(part) named_numbers(x[[part]], part), simplify = FALSE)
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
