# Searches and derivatives on top of base R.

# log(1 - exp(x)) for x <= 0
log1m_exp <- function(x) ifelse(x > -log(2), log(-expm1(x)), log1p(-exp(x)))

# A trial point outside the model gives NaN, which only means "not here".
finite_or_huge <- function(fn) function(x) {
  value <- if (all(is.finite(x))) suppressWarnings(fn(x)) else NA
  if (is.finite(value)) value else 1e100
}

# Central differences: a row for each component of fn, a column for each component of x.
jacobian <- function(fn, x, step = 1e-4) {
  columns <- lapply(seq_along(x), function(j) {
    move <- replace(0 * x, j, step)
    (fn(x + move) - fn(x - move)) / (2 * step)
  })
  do.call(cbind, columns)
}

hessian <- function(fn, x, step = 1e-3) {
  optimHess(x, fn, control = list(ndeps = rep(step, length(x))))
}

# Axes along which fn has about unit curvature at its minimum x.
natural_axes <- function(fn, x) {
  axes <- diag(length(x))
  for (step in c(1e-5, 1e-2)) {
    parts <- eigen(hessian(function(u) fn(x + drop(axes %*% u)), 0 * x, step), symmetric = TRUE)
    axes <- axes %*% parts$vectors %*% diag(1 / sqrt(pmax(abs(parts$values), 1e-6)), length(x))
  }
  axes
}

# Newton's method from near the minimum of a smooth function, in coordinates of unit curvature.
polish <- function(fn, x) {
  for (attempt in 1:30) {
    move <- tryCatch(solve(hessian(fn, x), drop(jacobian(fn, x))), error = function(e) 0 * x)
    while (max(abs(move)) > 1e-7 && fn(x - move) > fn(x) + 1e-10) move <- move / 2
    x <- x - move
    if (max(abs(move)) < 1e-5) break
  }
  x
}

# For a function with kinks: Nelder and Mead's search, restarted on smaller and turned simplices.
simplex <- function(fn, x, sizes = c(1, 0.3, 0.1, 0.01, 1e-3, 1e-4, 1e-5)) {
  k <- length(x)
  for (size in sizes) {
    axes <- size * qr.Q(qr(matrix(sin(seq_len(k^2) / size), k)))
    along <- function(u) fn(x + drop(axes %*% u))
    u <- if (k == 1) optimize(along, c(-2, 2), tol = 1e-10)$minimum
         else optim(numeric(k), along, control = list(reltol = 1e-13, maxit = 400 * k))$par
    if (along(u) < fn(x)) x <- x + drop(axes %*% u)
  }
  for (j in seq_len(k)) {  # A simplex stalls on a kink that runs along a coordinate.
    best <- optimize(function(s) fn(replace(x, j, x[j] + s)), c(-0.01, 0.01), tol = 1e-10)
    if (best$objective < fn(x)) x[j] <- x[j] + best$minimum
  }
  x
}

# The root of fn beyond `from`, where it is negative, in steps that double; NA if there is none.
root_beyond <- function(fn, from, step, tol = 1e-10) {
  near <- from
  for (far in from + step * 2^(0:11)) {
    if (fn(far) > 0) return(uniroot(fn, sort(c(near, far)), tol = tol)$root)
    near <- far
  }
  NA
}

# Quantiles of simulated values, with Monte Carlo errors from the slope of the quantile function.
quantile_rows <- function(values, p, names, source) {
  h <- 0.7 * pmin(p, 1 - p)
  slope <- (quantile(values, p + h) - quantile(values, p - h)) / (2 * h)
  rows(setNames(quantile(values, p), names), source,
       error = slope * sqrt(p * (1 - p) / length(values)))
}

percentile_rows <- function(values, name, level, source = own("own bootstrap")) {
  quantile_rows(values, c(1 - level, 1 + level) / 2, paste(c("lower", "upper"), name), source)
}

# The critical values of each column of a simulated null distribution, at each of the `levels`.
critical_rows <- function(null, names, levels, small_rejects = FALSE) {
  if (length(levels) == 0) return(NULL)
  do.call(rbind, Map(function(j, small) {
    quantile_rows(null[, j], if (small) levels else 1 - levels,
                  paste("critical", names[j], levels), own("own simulation"))
  }, seq_along(names), small_rejects))
}
