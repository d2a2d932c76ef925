# R's own reading of a formula: its parser, terms(), model.matrix() and Surv().
#
# A formula arrives as a list of tokens, and is written out again from the fixed words below.
# Columns and quoted texts get made-up names, so nothing that a user wrote is parsed as code.

formula_signs <- local({
  same <- c("~", "+", "-", "*", "/", ":", "^", "%in%", "(", ")", ",", "=", ".", "&", "|", "!",
            "==", "!=", "<", "<=", ">", ">=")
  c(setNames(same, same), "[" = "c(", "]" = ")", "{" = "I(", "}" = ")")
})

formula_keywords <- local({
  same <- c("x", "time", "time2", "event", "type", "base", "reference", "ref", "levels", "labels",
            "ordered", "contrasts", "center", "scale", "degree", "raw", "df", "knots", "intercept",
            "Boundary.knots", "test", "yes", "no")
  c(setNames(same, same), include_intercept = "intercept")
})

formula_constants <- c(True = "TRUE", False = "FALSE", "NA" = "NA", "Inf" = "Inf", pi = "pi")

no_counterpart <- function(what) stop("it has no counterpart of ", what, call. = FALSE)

# C() of pybsgof, which also turns numbers into a factor and takes a reference level by its name.
with_contrasts <- function(x, contrasts = NULL, levels = NULL) {
  x <- droplevels(if (is.null(levels)) as.factor(x) else factor(x, levels))
  if (is.numeric(contrasts)) no_counterpart("a matrix of contrasts written as lists")
  if (is.list(contrasts)) {
    contrasts <- contr.treatment(levels(x), match(c(contrasts$base, levels(x))[1], levels(x)))
  } else if (is.function(contrasts)) {
    contrasts <- contrasts(nlevels(x))
  }
  if (!is.null(contrasts)) attr(x, "contrasts") <- contrasts
  x
}

formula_factor <- function(x, levels = NULL, labels = levels, ordered = NULL) {
  if (is.function(levels) || is.list(levels)) return(with_contrasts(x, levels))
  if (is.null(levels)) levels <- base::levels(factor(x))
  ranked <- if (is.null(ordered)) is.ordered(x) else ordered
  x <- droplevels(factor(x, levels, labels, ordered = ranked))
  if (isTRUE(ordered)) with_contrasts(x, contr.poly) else x
}

# All that a formula can reach.
formula_scope <- function() {
  own <- c("(", "+", "-", "*", "/", ":", "^", "%in%", "&", "|", "!", "==", "!=", "<", "<=", ">",
           ">=", "list", "pi", "I", "c", "log", "log2", "log10", "log1p", "exp", "expm1", "sqrt",
           "abs", "sin", "cos", "tan", "floor", "ceiling", "as.numeric", "pmin", "pmax", "ifelse",
           "is.na", "mean", "median", "min", "max", "sd", "scale", "relevel", "poly", "offset",
           "contr.sum", "contr.helmert", "contr.poly")
  treatment <- function(reference = NULL, base = reference) {
    if (is.null(base)) list() else list(base = base)
  }
  list2env(parent = emptyenv(), c(
    mget(own, asNamespace("stats"), inherits = TRUE),
    list(Surv = survival::Surv, bs = splines::bs, C = with_contrasts,
         factor = formula_factor, as.factor = formula_factor,
         ordered = function(...) formula_factor(..., ordered = TRUE),
         center = function(x) scale(x, scale = FALSE),
         Treatment = treatment, contr.treatment = treatment)
  ))
}

formula_of <- function(tokens) {
  scope <- formula_scope()
  functions <- setNames(nm = grep("^[[:alpha:]]", ls(scope), value = TRUE))
  listed <- function(token, words) {
    if (!token$value %in% names(words)) no_counterpart(sQuote(token$value, FALSE))
    words[[token$value]]
  }
  words <- vapply(seq_along(tokens), function(i) {
    token <- tokens[[i]]
    switch(
      token$kind,
      column = sprintf("column%d", as.integer(token$value)),
      number = sprintf("%.17g", as.numeric(token$value)),
      text = {
        assign(sprintf("text%d", i), token$value, scope)
        sprintf("text%d", i)
      },
      constant = listed(token, formula_constants),
      sign = listed(token, formula_signs),
      keyword = listed(token, formula_keywords),
      call = listed(token, functions),
      contrast = if (token$value == "contr.treatment") "Treatment()" else listed(token, functions),
      no_counterpart("this kind of token")
    )
  }, "")
  structure(str2lang(paste(words, collapse = " ")), class = "formula", .Environment = scope)
}

formula_column <- function(column) {
  if (is.null(column$levels)) return(column$values)
  if (column$text) return(column$levels[column$values])
  factor(column$levels[column$values], column$levels, ordered = column$ordered)
}

# The limits of each life, where 0 stands for an open end.
response_sums <- function(y, probe) {
  if (!survival::is.Surv(y)) return(c("lower limits" = sum(probe * y)))
  type <- attr(y, "type")
  y <- unclass(y)
  code <- if (type == "left") 2 - y[, "status"] else y[, "status"]
  time <- y[, if (type == "counting") 2 else 1]
  c(failures = sum(code != 0),
    "lower limits" = sum(probe * ifelse(code == 2, 0, time)),
    "upper limits" = sum(probe * ifelse(code == 0, 0, ifelse(code == 3, y[, 2], time))),
    entry = if (type == "counting") sum(probe * y[, 1]) else 0)
}

# Sums that tell one design matrix from another, whatever the order of its columns.
matrix_sums <- function(x, probe) {
  norms <- sqrt(colSums(x^2))
  space <- qr(x, tol = 1e-10)
  c(columns = ncol(x), values = sum(drop(probe %*% x) / norms + log(norms)),
    rank = space$rank, space = sum(qr.fitted(space, probe)^2))
}

# `dot` has the numbers of the columns that a dot stands for, and `size` is the number of rows.
check_formula <- function(tokens, columns, dot, size) {
  collation <- Sys.getlocale("LC_COLLATE")
  saved <- options(contrasts = c("contr.treatment", "contr.treatment"))
  on.exit({
    options(saved)
    Sys.setlocale("LC_COLLATE", collation)
  })
  Sys.setlocale("LC_COLLATE", "C")
  data <- data.frame(row.names = seq_len(size))
  for (i in seq_along(columns)) data[[sprintf("column%d", i)]] <- formula_column(columns[[i]])
  model <- terms(formula_of(tokens), data = data[dot])
  attr(model, "predvars") <- attr(model, "variables")
  frame <- model.frame(model, data, na.action = na.pass)
  probe <- 1.5 + sin(seq_len(size)^2)
  y <- model.response(frame)
  rbind(
    rows(matrix_sums(model.matrix(model, frame), probe), package("stats::model.matrix")),
    rows(c(offset = sum(probe * model.offset(frame))), package("stats::model.offset")),
    if (!is.null(y)) {
      by <- if (survival::is.Surv(y)) "survival::Surv" else "stats::model.response"
      rows(response_sums(y, probe), package(by))
    }
  )
}
