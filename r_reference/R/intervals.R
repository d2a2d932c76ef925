# Confidence limits from a fit of fit_model().

# Each target of an interval has a `value`, a link to the scale of its Wald interval, and perhaps a
# `finish` that gives what is reported.
interval_targets <- function(fit, q, t) {
  family <- fit$family
  target <- function(value, positive) {
    list(value = value, link = if (positive) log else identity,
         inverse = if (positive) exp else identity)
  }
  parameters <- lapply(fit$free, function(name) {
    range <- search_range(family, name)
    c(target(function(par) par[[name]], family$lower[[name]] == 0),
      finish = function(value) pmin(pmax(value, range[1]), range[2]))
  })
  quantiles <- lapply(q, function(one) {
    target(function(par) family$q(one, par, TRUE), family$domain[1] == 0)
  })
  reliabilities <- lapply(t, function(one) {  # By the cumulative hazard, which keeps its digits.
    list(value = function(par) -log_survival(family, one, par), link = log, inverse = exp,
         finish = function(hazard) exp(-hazard), time = one)
  })
  c(setNames(parameters, fit$free), numbered("quantile", quantiles),
    numbered("reliability", reliabilities))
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

# Intervals for the parameters, the quantiles q and the reliabilities at t.
# With `packages`, outside packages give their limits too.
check_intervals <- function(model, data, design, basis, method, level, q, t, n_resamples, seed,
                            packages = FALSE) {
  fit <- fit_model(model, data, design)
  targets <- interval_targets(fit, q, t)
  z <- qnorm((1 + level) / 2)
  pinned <- pins_scale(model, data)
  start <- switch(model$family, pareto = model$held$scale, gpd = model$held$loc)
  delayedAssign("estimates", bootstrap(fit, design, n_resamples, seed))
  delayedAssign("regions", region_and_faces(fit, setdiff(fit$free, if (pinned) "scale"), z))
  delayedAssign("exact", pareto_limits(data, model$held$shape, q, t, level))
  found <- do.call(rbind, lapply(names(targets), function(name) {
    target <- targets[[name]]
    finish <- if (is.null(target$finish)) identity else target$finish
    estimate <- target$value(fit$par)
    certain <- isTRUE(target$time <= max(fit$family$domain[1], start))  # No unit fails so early.
    how <- if (pinned && method != "bootstrap" && name != "shape") "exact" else method
    limits <- function(values) {
      rows(setNames(sort(finish(values), na.last = TRUE), paste(c("lower", "upper"), name)),
           own(paste("own", how, "limits")))
    }
    percentiles <- function(values) {
      if (pinned && name == "scale") values <- estimate^2 / values  # Every refit lies above it.
      percentile_rows(finish(values), name, level)
    }
    rbind(
      if (!name %in% fit$free) rows(labelled("estimate", finish(estimate), name), fit$source),
      switch(how,
        wald = limits(if (certain) c(0, 0) else wald_limits(fit, basis, target, z)),
        profile = limits(if (certain) c(0, 0) else profile_limits(regions, target)),
        exact = limits(exact[[name]]),
        bootstrap = percentiles(vapply(estimates, target$value, 0)),
        stop("there is no interval named ", method)
      )
    )
  }))
  rbind(found, if (packages) package_intervals(fit, design, method, level, q, n_resamples, seed))
}
