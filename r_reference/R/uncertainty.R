# Information, standard errors and intervals of a fit from fit_model().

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
  censoring <- censoring_law(fit$data)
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

# Estimates from samples like the data: simulated, or resampled if they are intervals.
bootstrap <- function(fit, design, n_resamples, seed) {
  data <- fit$data
  refit <- refitter(fit)
  draw <- function() {
    data$count <- drop(rmultinom(1, sum(data$count), data$count))
    lapply(data, `[`, data$count > 0)
  }
  if (design$name != "interval") {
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

# Each target of an interval has a `value`, and a link to the scale of its Wald interval.
interval_targets <- function(fit, q, t) {
  family <- fit$family
  target <- function(value, positive) {
    list(value = value, link = if (positive) log else identity,
         inverse = if (positive) exp else identity)
  }
  parameters <- lapply(fit$free, function(name) {
    target(function(par) par[[name]], family$lower[[name]] == 0)
  })
  c(setNames(parameters, fit$free), list(
    quantile = target(function(par) family$q(q, par, TRUE), family$domain[1] == 0),
    reliability = list(value = function(par) exp(family$p(t, par, FALSE)),
                       link = function(s) log(-log(s)), inverse = function(h) exp(-exp(h)))
  ))
}

wald_limits <- function(fit, basis, target, z) {
  linked <- function(par) target$link(target$value(par))
  error <- sqrt(drop(delta_covariance(fit, basis, linked)))
  sort(target$inverse(linked(fit$par) + c(-z, z) * error))
}

# The extremes of the target on the contour where the log-likelihood has dropped by z^2 / 2.
profile_limits <- function(fit, target, z) {
  chart <- local_chart(fit)
  floor <- chart$deficit(chart$origin) + z^2 / 2
  linked <- function(u) target$link(target$value(chart$par(u)))
  frame <- qr.Q(qr(t(jacobian(linked, chart$origin))), complete = TRUE)
  on_contour <- function(direction) {
    direction <- drop(frame %*% direction) / sqrt(sum(direction^2))
    radius <- root_beyond(function(r) chart$deficit(r * direction) - floor, 0, 1.2 * z)
    linked(radius * direction)
  }
  sort(vapply(c(-1, 1), function(side) {
    sideways <- chart$origin[-1]
    if (length(sideways)) {
      outward <- sign(on_contour(c(side, sideways)) - linked(chart$origin))
      fn <- finite_or_huge(function(v) -outward * on_contour(c(side, v)))
      sideways <- optim(sideways, fn, method = "BFGS", control = list(reltol = 1e-12))$par
    }
    target$inverse(on_contour(c(side, sideways)))
  }, 0))
}

# 2 shape V is chi-squared on 2(r - 1) degrees, and n shape log(first / scale) is exponential.
pareto_limits <- function(data, q, t, level) {
  s <- pareto_summary(data)
  p <- c(1 - level, 1 + level) / 2
  df <- 2 * (s$r - 1)
  confidence <- function(hazard, time) {  # that the cumulative hazard at `time` is below `hazard`
    slope <- log(time / s$first) / (2 * s$total)
    top <- min(qchisq(1e-16, df, lower.tail = FALSE), if (slope > 0) hazard / slope)
    given <- function(x) dchisq(x, df) * pexp(hazard - slope * x, s$n)
    integrate(given, 0, top, rel.tol = 1e-11)$value
  }
  solve_for <- function(fn, near) vapply(p, function(one) {
    exp(uniroot(function(x) fn(exp(x)) - one, log(near) + c(-0.1, 0.1), extendInt = "upX",
                tol = 1e-12)$root)
  }, 0)
  list(
    shape = qchisq(p, df) / (2 * s$total),
    scale = s$first * exp(-s$total * qf(rev(p), 2, df) / (s$n * (s$r - 1))),
    quantile = solve_for(function(time) 1 - confidence(-log1p(-q), time), s$first),
    reliability = rev(exp(-solve_for(function(hazard) confidence(hazard, t), 1)))
  )
}

# Intervals for the parameters, the quantile q and the reliability at t.
check_intervals <- function(model, data, design, basis, method, level, q, t, n_resamples, seed) {
  fit <- fit_model(model, data)
  targets <- interval_targets(fit, q, t)
  z <- qnorm((1 + level) / 2)
  if (method == "bootstrap") estimates <- bootstrap(fit, design, n_resamples, seed)
  if (method == "exact") exact <- pareto_limits(data, q, t, level)
  do.call(rbind, lapply(names(targets), function(name) {
    target <- targets[[name]]
    limits <- function(values) {
      rows(setNames(values, paste(c("lower", "upper"), name)), own(paste("own", method, "limits")))
    }
    rbind(
      rows(labelled("estimate", target$value(fit$par), name), fit$source),
      switch(method,
        wald = limits(wald_limits(fit, basis, target, z)),
        profile = limits(profile_limits(fit, target, z)),
        exact = limits(exact[[name]]),
        bootstrap = percentile_rows(vapply(estimates, target$value, 0), name, level),
        stop("there is no interval named ", method)
      )
    )
  }))
}

check_information <- function(model, data, basis) {
  fit <- fit_model(model, data)
  rbind(error_rows(fit, basis), if (basis == "expected information") vgam_errors(fit))
}
