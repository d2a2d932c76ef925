# Confidence limits from a fit of fit_model().

# Each target of an interval has a `value`, a link to the scale of its Wald interval, and perhaps a
# `finish` that gives what is reported.
linked_target <- function(value, positive) {
  list(value = value, link = if (positive) log else identity,
       inverse = if (positive) exp else identity)
}

finished <- function(target, values) if (is.null(target$finish)) values else target$finish(values)

parameter_target <- function(family, name) {
  range <- search_range(family, name)
  c(linked_target(function(par) par[[name]], family$lower[[name]] == 0),
    finish = function(value) pmin(pmax(value, range[1]), range[2]))
}

# The mean, as the integral of the quantile function over a normal score.
family_mean <- function(family, par) {
  z <- seq(0.025, 8, 0.05)
  0.05 * sum(dnorm(z) * (family$q(pnorm(-z), par, TRUE) + family$q(pnorm(-z), par, FALSE)))
}

# The quantiles q, the reliabilities at t of a unit that has reached the age `given`, and perhaps
# the mean. `unit` gives the parameters of the unit in question.
life_targets <- function(family, q, t, mean, given, unit = identity) {
  positive <- family$domain[1] >= 0
  quantiles <- lapply(q, function(one) {
    linked_target(function(par) family$q(one, unit(par), TRUE), positive)
  })
  reliabilities <- lapply(t, function(one) {  # By the cumulative hazard, which keeps its digits.
    hazard <- function(par) {
      log_survival(family, c(given, -Inf)[1], unit(par)) - log_survival(family, one, unit(par))
    }
    c(linked_target(hazard, TRUE), finish = function(hazard) exp(-hazard), time = one)
  })
  means <- if (mean) list(linked_target(function(par) family_mean(family, unit(par)), positive))
  c(numbered("quantile", quantiles), numbered("reliability", reliabilities),
    numbered("mean", as.list(means)))
}

# The estimate of each target but the `parameters`, and its limits by `limits_of(name)` unless its
# method is "none". Limits that cannot be found are marked as left out.
target_rows <- function(fit, targets, methods, parameters, limits_of) {
  do.call(rbind, lapply(names(targets), function(name) {
    target <- targets[[name]]
    ends <- paste(c("lower", "upper"), name)
    limits <- if (methods[[name]] != "none") {
      tryCatch(suppressWarnings(limits_of(name)), error = function(e) NA)
    }
    if (is.numeric(limits) && !anyNA(limits)) {
      limits <- rows(setNames(sort(finished(target, limits)), ends),
                     own(paste("own", methods[[name]], "limits")))
    } else if (is.atomic(limits) && length(limits)) {
      limits <- left_out(ends, "its search for them did not converge")
    }
    estimate <- labelled("estimate", finished(target, target$value(fit$par)), name)
    rbind(if (!name %in% parameters) rows(estimate, fit$source), limits)
  }))
}

log_survival <- function(family, time, par) {
  if (time <= family$domain[1]) 0 else family$p(time, par, FALSE)
}

wald_limits <- function(fit, basis, target, z) {
  linked <- function(par) target$link(target$value(par))
  error <- sqrt(drop(delta_covariance(fit, basis, linked)))
  target$inverse(linked(fit$par) + c(-z, z) * error)
}

# The parameters `free` at which the log-likelihood has dropped by at most z^2 / 2, in coordinates
# that make this region about a unit ball. `edge` is where a ray from a point inside leaves it.
likelihood_region <- function(fit, par, free, z) {
  chart <- coordinates(fit$family, par, free)
  loglik <- likelihood(plain_family(fit), fit$data)
  deficit <- finite_or_huge(function(u) -loglik(chart$par(u)))
  least <- -loglik(fit$par)
  depth <- function(u) min(sqrt(2 * max(deficit(u) - least, 0)), 10 * z)
  reach <- function(from, direction) {
    wall <- min(1e3, ifelse(direction > 0, chart$upper - from, from - chart$lower) / abs(direction),
                na.rm = TRUE)
    excess <- function(r) depth(from + min(r, wall) * direction) - z
    if (excess(0) >= 0) 0 else min(wall, root_beyond(excess, 0, 1.2), na.rm = TRUE)
  }
  centre <- pmin(pmax(0, chart$lower + 0.01), chart$upper - 0.01)
  if (depth(centre) >= z) return(NULL)
  axes <- natural_axes(deficit, centre)
  for (j in seq_along(free)) {
    axes[, j] <- axes[, j] * (reach(centre, axes[, j]) + reach(centre, -axes[, j])) / 2
  }
  list(centre = centre, par = chart$par, edge = function(from, direction) {
    direction <- drop(axes %*% direction) / sqrt(sum(direction^2))
    from + reach(from, direction) * direction
  })
}

# That region, and its faces at the ends of a parameter's range. A search stalls at their rims.
region_and_faces <- function(fit, free, z) {
  regions <- list(likelihood_region(fit, fit$par, free, z))
  for (name in free[length(free) > 1]) {
    for (end in setdiff(search_range(fit$family, name), c(fit$family$lower[[name]], Inf))) {
      start <- starting_values(fit$family, fit$data, replace(fit$model$held, name, end))
      par <- rough_fit(fit$family, fit$data, "mle", start, setdiff(free, name), fit$model$smooth)
      regions <- c(regions, list(likelihood_region(fit, par, setdiff(free, name), z)))
    }
  }
  Filter(length, regions)
}

# The largest value of fn on the edge of a region. As a bent region hides some of its edge from the
# centre, the search is repeated from nearer the best point.
farthest <- function(region, fn) {
  k <- length(region$centre)
  compass <- as.matrix(expand.grid(rep(list(-1:1), k)))[-(3^k + 1) / 2, , drop = FALSE]
  from <- region$centre
  best <- -Inf
  for (attempt in 1:20) {
    loss <- finite_or_huge(function(direction) -fn(region$par(region$edge(from, direction))))
    direction <- compass[which.min(apply(compass, 1, loss)), ]
    if (k == 1) return(-loss(direction))
    frame <- qr.Q(qr(direction), complete = TRUE)[, -1, drop = FALSE]
    turned <- function(v) direction + drop(frame %*% v)
    along <- function(v) loss(turned(v))
    v <- if (k == 2) optimize(along, c(-1.5, 1.5), tol = 1e-8)$minimum
         else optim(numeric(k - 1), along, control = list(reltol = 1e-12))$par
    gain <- -along(v) - best
    best <- max(best, -along(v))
    if (gain <= 1e-6 * abs(best - fn(region$par(region$centre)))) break
    from <- (from + region$edge(from, turned(v))) / 2
  }
  best
}

profile_limits <- function(regions, target) {
  target$inverse(vapply(c(-1, 1), function(side) {
    fn <- function(par) side * target$link(target$value(par))
    side * max(vapply(regions, farthest, 0, fn))
  }, 0))
}

# 2 shape V is chi-squared on 2(r - 1) degrees, and n shape log(first / scale) is exponential.
# A `shape` that is held leaves only the second. Reliabilities are given as cumulative hazards.
pareto_limits <- function(data, shape, q, t, level) {
  s <- pareto_summary(data)
  p <- c(1 - level, 1 + level) / 2
  df <- 2 * (s$r - 1)
  confidence <- function(hazard, time) {  # that the cumulative hazard at `time` is below `hazard`
    if (!is.null(shape)) return(pexp(hazard - shape * log(time / s$first), s$n))
    slope <- log(time / s$first) / (2 * s$total)
    top <- min(qchisq(1e-16, df, lower.tail = FALSE), if (slope > 0) hazard / slope)
    given <- function(x) dchisq(x, df) * pexp(hazard - slope * x, s$n)
    integrate(given, 0, top, rel.tol = 1e-11)$value
  }
  solve_for <- function(fn, near) vapply(p, function(one) {
    if (fn(0) >= one) return(0)
    exp(uniroot(function(x) fn(exp(x)) - one, log(near) + c(-0.1, 0.1), extendInt = "upX",
                tol = 1e-12)$root)
  }, 0)
  time_at <- function(hazard) {
    solve_for(function(time) if (time > 0) 1 - confidence(hazard, time) else 0, s$first)
  }
  hazard_at <- function(time) {
    if (time > 0) solve_for(function(hazard) confidence(hazard, time), 1) else c(0, 0)
  }
  c(list(shape = qchisq(p, df) / (2 * s$total), scale = time_at(0)),
    numbered("quantile", lapply(-log1p(-q), time_at)),
    numbered("reliability", lapply(t, hazard_at)))
}

# Intervals for the parameters and for life_targets(). `methods` names the method of each target.
# With `packages`, outside packages give their limits too.
check_intervals <- function(model, data, design, basis, methods, level, q, t, mean, given,
                            n_resamples, seed, packages = FALSE) {
  fit <- fit_model(model, data, design)
  targets <- c(sapply(fit$free, parameter_target, family = fit$family, simplify = FALSE),
               life_targets(fit$family, q, t, mean, given))
  z <- qnorm((1 + level) / 2)
  pinned <- pins_scale(model, data)
  start <- switch(model$family, pareto = model$held$scale, gpd = model$held$loc)
  delayedAssign("estimates", bootstrap(fit, design, n_resamples, seed))
  delayedAssign("regions", region_and_faces(fit, setdiff(fit$free, if (pinned) "scale"), z))
  delayedAssign("exact", pareto_limits(data, model$held$shape, q, t, level))
  found <- target_rows(fit, targets, methods, fit$free, function(name) {
    target <- targets[[name]]
    method <- methods[[name]]
    if (method == "bootstrap") {
      values <- vapply(estimates, target$value, 0)
      if (pinned && name == "scale") values <- fit$par$scale^2 / values  # Refits lie above it.
      return(percentile_rows(finished(target, values), name, level))
    }
    if (method == "exact" || pinned && name != "shape") return(exact[[name]])
    if (isTRUE(target$time <= max(fit$family$domain[1], start))) return(c(0, 0))  # None fails yet.
    switch(method,
      wald = wald_limits(fit, basis, target, z),
      profile = profile_limits(regions, target),
      rstar = root_limits(fit, target, z, TRUE)
    )
  })
  rbind(found,
        if (packages) package_intervals(fit, design, methods[[1]], level, q, n_resamples, seed))
}
