# Log-Birnbaum-Saunders regression. Every derivative here is numerical.
#
# A model is list(time, event, x, kernel, constants, censoring). The work is done on orthogonal
# columns q = x %*% back, so the coefficients of x are back %*% gamma.

prepare_regression <- function(model) {
  parts <- qr(model$x, tol = 1e-13)
  q <- qr.Q(parts) * sqrt(nrow(model$x))
  law <- sinh_family(KERNELS[[model$kernel]], FALSE)
  list(y = log(model$time), failed = model$event, q = q, back = qr.coef(parts, q), law = law,
       constants = model$constants, censoring = model$censoring,
       group = apply(model$x, 1, paste, collapse = " "))
}

error_law <- function(m, alpha) c(list(alpha = alpha, mu = 0), m$constants)

# Each unit's log-likelihood, as that of its log-time.
unit_loglik <- function(m, mu, alpha) {
  e <- m$y - mu
  par <- error_law(m, alpha)
  value <- m$law$d(e, par)
  if (!all(m$failed)) value[!m$failed] <- m$law$p(e[!m$failed], par, FALSE)
  value
}

# The first and second derivatives of fn(shift) at 0, from five points.
five_points <- function(fn, h) {
  near <- list(fn(-h), fn(h))
  far <- list(fn(-2 * h), fn(2 * h))
  list(first = (8 * (near[[2]] - near[[1]]) - (far[[2]] - far[[1]])) / (12 * h),
       second = (16 * (near[[1]] + near[[2]]) - (far[[1]] + far[[2]]) - 30 * fn(0)) / (12 * h^2))
}

location_derivatives <- function(m, mu, alpha) {
  five_points(function(shift) unit_loglik(m, mu + shift, alpha), 0.005 * min(alpha, 1))
}

weighted_gram <- function(m, w) crossprod(m$q, w * m$q)
location <- function(m, gamma) drop(m$q %*% gamma)

# The coefficients that maximise the likelihood at a fixed alpha, by Newton's method from `gamma`.
coefficients_at <- function(m, alpha, gamma) {
  loglik <- function(gamma) sum(unit_loglik(m, location(m, gamma), alpha))
  for (attempt in 1:100) {
    d <- location_derivatives(m, location(m, gamma), alpha)
    j <- eigen(weighted_gram(m, -d$second), symmetric = TRUE)
    move <- drop(j$vectors %*% (crossprod(j$vectors, crossprod(m$q, d$first)) / abs(j$values)))
    if (max(abs(move)) < 1e-7 * alpha) return(gamma + move)
    floor <- loglik(gamma) - 1e-9
    while (!isTRUE(loglik(gamma + move) >= floor)) move <- move / 2
    gamma <- gamma + move
  }
  gamma
}

# A first maximum, from least squares. This is all that a simulated sample gets.
rough_regression <- function(m) {
  gamma <- drop(crossprod(m$q, m$y)) / length(m$y)
  alpha <- 2 * sqrt(mean(sinh((m$y - location(m, gamma)) / 2)^2))
  unpack <- function(u) list(gamma = gamma + min(alpha, 1) * u[-1], alpha = alpha * exp(u[1]))
  loglik <- function(fit) sum(unit_loglik(m, location(m, fit$gamma), fit$alpha))
  objective <- finite_or_huge(function(u) -loglik(unpack(u)) / sum(m$failed))
  fit <- unpack(nlminb(numeric(length(gamma) + 1), objective)$par)
  c(m, fit, loglik = loglik(fit))
}

# The maximum of a smooth function of alpha that is nearest to `alpha`.
nearest_peak <- function(fn, alpha, m) {
  unit <- 1 / sqrt(2 * sum(m$failed))
  drop <- finite_or_huge(function(u) -fn(alpha * exp(unit * u)))
  u <- 0
  step <- if (drop(0.01) < drop(0)) 0.25 else -0.25
  while (abs(u) < 50 && drop(u + step) < drop(u)) u <- u + step
  u <- optimize(drop, u + c(-0.25, 0.25), tol = 1e-3)$minimum
  slopes <- five_points(function(shift) drop(u + shift), 0.02)
  alpha * exp(unit * (u - slopes$first / slopes$second))
}

fit_regression <- function(model, record = identity) {
  fit <- rough_regression(record(prepare_regression(model)))
  fit$alpha <- nearest_peak(shape_likelihood(fit, "profile", TRUE), fit$alpha, fit)
  fit$gamma <- coefficients_at(fit, fit$alpha, fit$gamma)
  fit$loglik <- sum(unit_loglik(fit, location(fit, fit$gamma), fit$alpha))
  fit
}

log_determinant <- function(matrix) {
  value <- determinant(matrix)
  if (isTRUE(value$sign > 0)) as.numeric(value$modulus) else NA
}

# The profile log-likelihood of alpha, or one of its three adjustments.
shape_likelihood <- function(fit, method, refit) {
  score_at_mle <- location_derivatives(fit, location(fit, fit$gamma), fit$alpha)$first
  function(alpha) {
    mu <- location(fit, if (refit) coefficients_at(fit, alpha, fit$gamma) else fit$gamma)
    profile <- sum(unit_loglik(fit, mu, alpha))
    if (method == "profile") return(profile)
    d <- location_derivatives(fit, mu, alpha)
    weights <- switch(method,
      severini = d$first * score_at_mle,
      fraser_reid = -d$second * fit$failed,
      cox_reid = -d$second,
      stop("there is no profile likelihood named ", method)
    )
    profile + log_determinant(weighted_gram(fit, -d$second)) / 2 -
      log_determinant(weighted_gram(fit, weights))
  }
}

# The estimate of alpha, its likelihood-ratio statistic and its likelihood interval.
shape_inference <- function(fit, method, refit, level) {
  loglik <- shape_likelihood(fit, method, refit)
  estimate <- nearest_peak(loglik, fit$alpha, fit)
  top <- loglik(estimate)
  statistic <- function(alpha) 2 * (top - loglik(alpha))
  limit <- function(side) {
    excess <- function(s) statistic(estimate * exp(side * s)) - qchisq(level, 1)
    step <- 0.5 / sqrt(2 * sum(fit$failed))
    for (s in seq(step, 12, step)) {
      beyond <- excess(s)
      if (is.na(beyond)) break
      if (beyond > 0) {
        return(estimate * exp(side * uniroot(excess, s - c(step, 0), tol = 1e-10)$root))
      }
    }
    exp(side * Inf)
  }
  list(statistic = statistic, values = c(estimate = estimate, lower = limit(-1), upper = limit(1)))
}

# Minus the second derivatives of each unit's log-likelihood in its location and in alpha.
curvatures <- function(m, mu, alpha) {
  h <- 0.002 * alpha
  slope <- function(shift) location_derivatives(m, mu, alpha + shift)$first
  cbind(-location_derivatives(m, mu, alpha)$second, -five_points(slope, h)$first,
        -five_points(function(shift) unit_loglik(m, mu, alpha + shift), h)$second)
}

# The covariance of the coefficients of x and alpha, from each unit's three curvatures.
regression_covariance <- function(fit, parts = NULL) {
  if (is.null(parts)) parts <- curvatures(fit, location(fit, fit$gamma), fit$alpha)
  cross <- crossprod(fit$q, parts[, 2])
  information <- rbind(cbind(weighted_gram(fit, parts[, 1]), cross), c(cross, sum(parts[, 3])))
  back <- rbind(cbind(fit$back, 0), c(0 * fit$gamma, 1))
  back %*% solve(information) %*% t(back)
}

# The means of the curvatures, if every unit stops at the last time or, for complete data, never.
expected_curvatures <- function(fit) {
  par <- error_law(fit, fit$alpha)
  at <- function(e, failed) {
    curvatures(utils::modifyList(fit, list(y = e, failed = rep(failed, length(e)))), 0, fit$alpha)
  }
  stops <- (if (all(fit$failed)) Inf else max(fit$y)) - location(fit, fit$gamma)
  means <- vapply(unique(stops), function(stop) {
    failure <- vapply(1:3, function(j) {
      integrand <- function(e) {
        density <- exp(fit$law$d(e, par))
        ifelse(density > 0, at(e, TRUE)[, j] * density, 0)
      }
      ends <- unique(pmin(c(-60, c(-8, 0, 8) * min(fit$alpha, 1), 60), stop))
      sum(mapply(function(from, to) integrate(integrand, from, to, rel.tol = 1e-7)$value,
                 ends[-length(ends)], ends[-1]))
    }, 0)
    if (stop < Inf) failure + exp(fit$law$p(stop, par, FALSE)) * drop(at(stop, FALSE)) else failure
  }, numeric(3))
  t(means)[match(stops, unique(stops)), , drop = FALSE]
}

estimates <- function(fit) c(drop(fit$back %*% fit$gamma), fit$alpha)

regression_residuals <- function(fit) {
  e <- fit$y - location(fit, fit$gamma)
  par <- error_law(fit, fit$alpha)
  log_sf <- fit$law$p(e, par, FALSE)
  list(quantile = normal_scores(fit$law$p(e, par, TRUE), log_sf), cox_snell = -log_sf,
       martingale = fit$failed + log_sf, kernel = 2 * sinh(e / 2) / fit$alpha)
}

# When each unit's group of equal covariates was stopped, or NA. The groups count as stopped if
# every survivor lasted as long as any unit of its group, and some group has two survivors.
group_stops <- function(time, failed, group) {
  last <- ave(time, group, FUN = max)
  survivors <- ave(as.numeric(!failed), group, FUN = sum)
  stopped <- any(survivors > 1) && all(failed | time == last)
  ifelse(stopped & survivors > 0, last, NA)
}

# A function that gives, for new lives of these units, the times at which they are censored.
unit_censoring <- function(time, failed, group, censoring) {
  data <- list(left = time, right = ifelse(failed, time, Inf), count = rep(1, length(time)))
  units <- c(which(failed)[order(time[failed])], which(!failed))
  random_limits <- censoring_times(data)
  stops <- group_stops(time, failed, group)
  function(lives) {
    switch(censoring,
      complete = Inf, type1 = max(time), type2 = sort(lives)[sum(failed)],
      random = ifelse(is.na(stops), random_limits()[order(units)], stops)
    )
  }
}

# `measure` of each refitted sample, drawn at the same covariates and censored in the same way.
# `record` changes a sample before it is fitted.
regression_bootstrap <- function(fit, measure, n_resamples, seed, record = identity) {
  n <- length(fit$y)
  limits <- unit_censoring(fit$y, fit$failed, fit$group, fit$censoring)
  m <- fit[c("y", "failed", "q", "back", "law", "constants", "group")]
  with_seed(seed, do.call(rbind, lapply(seq_len(n_resamples), function(i) {
    y <- location(fit, fit$gamma) + fit$law$r(n, error_law(fit, fit$alpha))
    limit <- limits(y)
    sample <- utils::modifyList(m, list(y = pmin(y, limit), failed = y <= limit))
    measure(rough_regression(record(sample)))
  })))
}
