# Information and standard errors of a fit from fit_model().

# Coordinates of the regular parameters, 0 at the estimate, with about unit standard errors.
local_chart <- function(fit, axes = NULL) {
  chart <- coordinates(fit$family, fit$par, fit$regular)
  loglik <- likelihood(fit$family, fit$data)
  origin <- numeric(length(fit$regular))
  if (is.null(axes)) {
    axes <- natural_axes(finite_or_huge(function(u) -loglik(chart$par(u))), origin)
  }
  to_par <- function(u) chart$par(drop(axes %*% u))
  list(par = to_par, origin = origin, deficit = finite_or_huge(function(u) -loglik(to_par(u))))
}

observed_information <- function(chart) {
  for (step in c(1e-2, 1e-3, 1e-4)) {  # Near an end of the support, only short steps will do.
    coarse <- hessian(chart$deficit, chart$origin, step)
    fine <- hessian(chart$deficit, chart$origin, step / 2)
    if (max(abs(fine - coarse)) < 1e-4) break
  }
  (4 * fine - coarse) / 3
}

# The censoring law of a test that stops at a failure. Its scheme tells the order among tied times.
scheme_law <- function(fit) {
  staying <- rev(cumsum(rev(fit$removed + 1))) - 1
  left <- cumprod(1 - fit$removed / pmax(staying, 1))
  list(time = c(exact_times(fit$data), Inf), mass = -diff(c(1, left, 0)))
}

# The variance of the score. A unit due to be censored at c gives the integral of the squared score
# up to c, and S(c) times the squared score of log S(c); c follows the data's censoring law.
expected_information <- function(fit, chart) {
  family <- fit$family
  k <- length(chart$origin)
  score <- function(fn) jacobian(function(u) fn(chart$par(u)), chart$origin, 1e-5)
  between <- function(from, to) {
    outer(seq_len(k), seq_len(k), Vectorize(function(i, j) {
      integrate(function(p) {
        x <- family$q(p, fit$par, TRUE)
        s <- score(function(par) family$d(x, par))
        s[, i] * s[, j]
      }, from, to, rel.tol = 1e-8, abs.tol = 1e-9, stop.on.error = FALSE)$value
    }))
  }
  censoring <- if (is.null(fit$removed)) censoring_law(fit$data) else scheme_law(fit)
  total <- failed <- matrix(0, k, k)
  from <- 0
  for (i in which(censoring$mass > 0)) {
    end <- censoring$time[i]
    to <- if (end < Inf) exp(family$p(end, fit$par, TRUE)) else 1
    middle <- min(max(from, 0.5), to)  # A kernel may have a kink at the median.
    if (from < middle) failed <- failed + between(from, middle)
    if (middle < to) failed <- failed + between(middle, to)
    survived <- if (to < 1) (1 - to) * crossprod(score(function(p) family$p(end, p, FALSE))) else 0
    total <- total + censoring$mass[i] * (failed + survived)
    from <- to
  }
  sum(fit$data$count) * total
}

# Axes along which one unit's score is about 1. Unlike the curvature, it exists at a kink too.
score_axes <- function(fit) {
  chart <- coordinates(fit$family, fit$par, fit$regular)
  x <- fit$family$q(c(0.1, 0.3, 0.7, 0.9), fit$par, TRUE)
  scores <- jacobian(function(u) fit$family$d(x, chart$par(u)), numeric(length(fit$regular)), 1e-8)
  diag(1 / sqrt(colMeans(scores^2)), length(fit$regular))
}

# The covariance of fn(parameters), by the delta method.
delta_covariance <- function(fit, basis, fn) {
  chart <- local_chart(fit, switch(basis, "expected information" = score_axes(fit),
                                   "large-sample formula" = diag(2)))
  covariance <- switch(basis,
    "observed information" = solve(observed_information(chart)),
    "expected information" = solve(expected_information(fit, chart)),
    "large-sample formula" = {  # Of the logs of the moment estimates; Ng, Kundu and Balakrishnan.
      a2 <- fit$par$alpha^2
      diag(c(1 / 2, a2 * (1 + 3 * a2 / 4) / (1 + a2 / 2)^2)) / sum(fit$data$count)
    }
  )
  slopes <- jacobian(function(u) fn(chart$par(u)), chart$origin, 1e-5)
  slopes %*% covariance %*% t(slopes)
}

# Estimates from samples simulated like the data.
bootstrap <- function(fit, design, n_resamples, seed) {
  data <- fit$data
  refit <- refitter(fit)
  if (design$name == "interval") {
    draw <- inspection_simulator(plain_family(fit), fit$par, data, design$inspections)
  } else {
    simulate <- simulator(plain_family(fit), fit$par, data, design)
    draw <- function() as_data(simulate())
  }
  with_seed(seed, lapply(seq_len(n_resamples), function(i) refit(draw())))
}

# The spread of the estimates, on the log scale for positive parameters.
bootstrap_errors <- function(fit, design, n_resamples, seed) {
  estimates <- bootstrap(fit, design, n_resamples, seed)
  do.call(rbind, lapply(fit$regular, function(name) {
    values <- vapply(estimates, `[[`, 0, name)
    if (fit$family$lower[[name]] == 0) values <- fit$par[[name]] * log(values)
    kurtosis <- mean(standardised(values)^4)
    rows(labelled("stderr", sd(values), name), own("own bootstrap"),
         error = sd(values) * sqrt(max(kurtosis - 1, 2) / (4 * n_resamples)))
  }))
}

error_rows <- function(fit, basis) {
  covariance <- delta_covariance(fit, basis, function(par) unlist(par[fit$regular]))
  correlations <- cov2cor(covariance)[upper.tri(covariance)]
  rows(c(labelled("stderr", sqrt(diag(covariance)), fit$regular),
         labelled("correlation", correlations)), own(paste("own", basis)))
}

check_information <- function(model, data, design, basis) {
  fit <- fit_model(model, data, design)
  rbind(error_rows(fit, basis),
        if (basis == "expected information") second_opinion("VGAM::vglm", vgam_errors(fit))
        else if (is_installed("bbmle")) second_opinion("bbmle::mle2", bbmle_errors(fit)))
}
