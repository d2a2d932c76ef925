# Estimation. Data are list(left, right, count): equal limits are an exact time, and an infinite
# limit is an open end. They may have `entry`, the ages from which units were seen. `held`
# lists the parameters that are not estimated.

is_complete <- function(data) all(data$left == data$right)
is_right_censored <- function(data) all(data$left == data$right | data$right == Inf)
exact_times <- function(data) {
  exact <- data$left == data$right
  sort(rep(data$left[exact], data$count[exact]))
}

# An interval that starts where the family does is open.
open_ends <- function(data, family) {
  data$left[data$left <= family$domain[1]] <- -Inf
  data$right[data$right >= family$domain[2]] <- Inf
  data
}

# The log of the chance of an interval. Over a narrow one a difference would lose its digits.
log_mass <- function(family, left, right, par) {
  upper <- family$p(right, par, TRUE)
  mass <- upper + log1m_exp(family$p(left, par, TRUE) - upper)
  narrow <- right - left < 1e-4 * abs(left) & mass - upper < -7
  if (!isTRUE(any(narrow))) return(mass)
  density <- function(share) exp(family$d(left + share * (right - left), par))
  ifelse(narrow, log((right - left) * (density(0) + 4 * density(0.5) + density(1)) / 6), mass)
}

# The log-likelihood of one unit of each row, as a function of the parameters. The family of a
# regression has `at`, which gives each row its own.
unit_likelihood <- function(family, data) {
  part <- function(which, term, left = data$left) {
    if (any(which)) list(list(i = which(which), term = term, l = left[which], r = data$right[which]))
  }
  exact <- data$left == data$right
  parts <- c(
    part(exact, function(l, r, par) family$d(l, par)),
    part(data$right == Inf & data$left > -Inf, function(l, r, par) family$p(l, par, FALSE)),
    part(data$left == -Inf & data$right < Inf, function(l, r, par) family$p(r, par, TRUE)),
    part(!exact & is.finite(data$right - data$left), function(l, r, par) log_mass(family, l, r, par)),
    part(data$entry > family$domain[1], function(l, r, par) -family$p(l, par, FALSE), data$entry)
  )
  function(par) {
    if (!is.null(family$at)) par <- family$at(par, data$sides)
    terms <- numeric(length(exact))
    for (one in parts) {
      own <- if (is.null(family$at)) par else lapply(par, \(v) if (length(v) > 1) v[one$i] else v)
      terms[one$i] <- terms[one$i] + one$term(one$l, one$r, own)
    }
    terms
  }
}

likelihood <- function(family, data) {
  terms <- unit_likelihood(family, data)
  function(par) sum(data$count * terms(par))
}

# Luceno's (2006) criteria, from the logs of both tails at the ordered sample.
distance <- function(method, log_cdf, log_sf) {
  n <- length(log_cdf)
  w <- (2 * seq_len(n) - 1) / n
  z <- exp(log_cdf)
  switch(method,
    cvm = 1 / (12 * n) + sum((z - w / 2)^2),
    ks = 1 / (2 * n) + max(abs(z - w / 2)),
    ad = -n - sum(w * (log_cdf + rev(log_sf))),
    adr = n / 2 - 2 * sum(z) - sum(w * rev(log_sf)),
    adl = -3 * n / 2 + 2 * sum(z) - sum(w * log_cdf),
    ad2r = 2 * sum(log_sf) + sum(w * exp(-rev(log_sf))),
    ad2l = 2 * sum(log_cdf) + sum(w / z),
    ad2 = distance("ad2r", log_cdf, log_sf) + distance("ad2l", log_cdf, log_sf)
  )
}

DISTANCES <- c(cvm = "CvM", ks = "KS", ad = "AD", adr = "ADR", adl = "ADL", ad2r = "AD2R",
               ad2l = "AD2L", ad2 = "AD2")

criterion <- function(family, data, method) {
  if (method == "mle") {
    loglik <- likelihood(family, data)
    return(function(par) -loglik(par))
  }
  x <- exact_times(data)
  function(par) distance(method, family$p(x, par, TRUE), family$p(x, par, FALSE))
}

search_range <- function(family, name) {
  if (name == "df") return(c(1, 100))
  if (name == "fraction") return(c(0, 1))
  if (name == "shape" && family$lower[[name]] == -Inf) c(-0.95, 5) else c(family$lower[[name]], Inf)
}

# Coordinates that are 0 at `par`: logs for bounded parameters, and steps of the law's scale for
# a location. Returns the map to the parameters and the box that the search keeps to.
coordinates <- function(family, par, free) {
  lower <- family$lower[free]
  origin <- unlist(par[free])
  real <- lower == -Inf
  unit <- ifelse(free %in% c("loc", "mu"), c(par$scale, par$sigma, 1)[1], 1)
  if ("threshold" %in% free && is.null(family$at)) {
    early <- c(0.1, 0.4) * c(par$fraction, 1)[1]
    unit[free == "threshold"] <- diff(family$q(early, par, TRUE))
  }
  box <- vapply(seq_along(free), function(j) {
    range <- search_range(family, free[j])
    if (real[j]) range - origin[[j]] else log((range - lower[[j]]) / (origin[[j]] - lower[[j]]))
  }, c(0, 0))
  list(
    par = function(u) {
      value <- lower + (origin - lower) * exp(u)
      value[real] <- (origin + unit * u)[real]
      par[free] <- value
      par
    },
    lower = box[1, ], upper = box[2, ]
  )
}

midpoints <- function(data) {
  ifelse(data$right == Inf, data$left,
         ifelse(data$left == -Inf, data$right, (data$left + data$right) / 2))
}

starting_values <- function(family, data, held) {
  estimates <- function(name) name %in% setdiff(names(family$lower), names(held))
  if (estimates("threshold")) threshold_start(family, data, held)
  else if ("fraction" %in% names(family$lower)) limited_start(family, data, held)
  else plain_start(family, data, held)
}

plain_start <- function(family, data, held) {
  x <- rep(midpoints(data), ceiling(data$count / max(1, sum(data$count) / 1e4)))
  start <- family$start(x[is.finite(x)], held)
  start[names(held)] <- held
  start[names(family$lower)]
}

# A first optimum by nlminb. This is all that a simulated sample gets.
rough_fit <- function(family, data, method, start, free, smooth) {
  chart <- coordinates(family, start, free)
  objective <- criterion(family, data, method)
  n <- sum(data$count)
  fn <- finite_or_huge(function(u) objective(chart$par(u)) / n)
  u <- nlminb(numeric(length(free)), fn, lower = chart$lower, upper = chart$upper)$par
  if (!smooth) u <- simplex(inside_box(fn, chart), u, sizes = c(1, 0.1))
  chart$par(u)
}

inside_box <- function(fn, chart) function(u) {
  if (all(u >= chart$lower - 1e-12 & u <= chart$upper + 1e-12)) fn(u) else 1e100
}

# fitdistrplus finds a law by its name, so one is on the search path while `expr` runs.
with_named_law <- function(family, to_par, expr) {
  evaluate <- function(fn) function(x, ...) if (length(x)) fn(x, to_par(c(...))) else numeric()
  d <- evaluate(family$d)
  p <- evaluate(function(x, par) family$p(x, par, TRUE))
  attach(name = "pybsgofref:law", warn.conflicts = FALSE, list(
    dpybsgofref = function(x, u1, u2 = NULL, u3 = NULL, u4 = NULL, log = FALSE) {
      if (log) d(x, u1, u2, u3, u4) else exp(d(x, u1, u2, u3, u4))
    },
    ppybsgofref = function(q, u1, u2 = NULL, u3 = NULL, u4 = NULL) exp(p(q, u1, u2, u3, u4))
  ))
  on.exit(detach("pybsgofref:law"))
  suppressWarnings(expr)
}

# fitdistrplus works with probabilities, not their logs, so it cannot see far into a tail.
within_reach <- function(family, data, method, par) {
  if (!is.null(data$entry) || !is.null(family$at)) return(FALSE)  # It has neither.
  limits <- if (method == "mle") unlist(lapply(data[1:2], `[`, data$left != data$right))
            else data$left
  limits <- limits[is.finite(limits)]
  length(limits) == 0 || all(family$p(limits, par, FALSE) > -14)
}

# Minimise fitdistrplus's criterion with `search`. Returns the point.
fitdistrplus_fit <- function(family, data, method, to_par, start, search) {
  optimiser <- function(fn, par, ...) {
    objective <- finite_or_huge(function(u) fn(u, ...))
    best <- search(objective, par)
    list(par = best, value = objective(best), convergence = 0, hessian = NULL)
  }
  start <- setNames(as.list(start), paste0("u", seq_along(start)))
  found <- with_named_law(family, to_par, {
    if (method != "mle") {
      fitdistrplus::mgedist(exact_times(data), "pybsgofref", gof = DISTANCES[[method]],
                            start = start, custom.optim = optimiser)
    } else {
      open <- function(limit) replace(limit, is.infinite(limit), NA)
      table <- data.frame(left = open(data$left), right = open(data$right))
      fitdistrplus::mledist(if (is_complete(data)) data$left else table, "pybsgofref",
                            start = start, custom.optim = optimiser, weights = data$count)
    }
  })
  if (anyNA(found$estimate)) stop("fitdistrplus found no estimate")
  unname(found$estimate)
}

# The optimum to full accuracy. Estimates on an edge are held, and left out of `regular`.
precise_fit <- function(family, data, method, start, free, smooth) {
  par <- if (length(free)) rough_fit(family, data, method, start, free, smooth) else start
  chart <- coordinates(family, par, free)
  free <- free[chart$lower < -1e-6 & chart$upper > 1e-6]
  if (length(free) == 0) return(list(par = par, regular = free, source = own("own search")))
  chart <- coordinates(family, par, free)
  objective <- criterion(family, data, method)
  fn <- finite_or_huge(function(u) objective(chart$par(u)))
  origin <- numeric(length(free))
  axes <- if (smooth) natural_axes(fn, origin) else diag(length(free))
  to_par <- function(u) chart$par(drop(axes %*% u))
  search <- if (smooth) polish else function(fn, u) simplex(inside_box(fn, chart), u)
  if (within_reach(family, data, method, par)) {
    u <- fitdistrplus_fit(family, data, method, to_par, origin, search)
    routine <- if (method == "mle") "fitdistrplus::mledist" else "fitdistrplus::mgedist"
    source <- applied_to(routine, family$source)
  } else {
    u <- search(function(u) fn(drop(axes %*% u)), origin)
    source <- own(paste("own search with", family$source$name))
  }
  there <- coordinates(family, to_par(u), free)
  back <- pmin(pmax(0, there$lower), there$upper)
  if (all(back == 0)) return(list(par = to_par(u), regular = free, source = source))
  precise_fit(family, data, method, there$par(back), free[back == 0], smooth)  # It left the box.
}

# Birnbaum-Saunders estimates for a complete sample.

bs_moments <- function(x) {
  s <- mean(x)
  r <- 1 / mean(1 / x)
  list(alpha = sqrt(2 * (sqrt(s / r) - 1)), beta = sqrt(s * r))
}

# The root of Birnbaum and Saunders' (1969) equation, between the harmonic and arithmetic means.
bs_mle <- function(x) {
  s <- mean(x)
  r <- 1 / mean(1 / x)
  equation <- function(b) {
    k <- length(x) / sum(1 / (b + x))
    (b - r) * (b - r - k) + (s - r) * r
  }
  beta <- uniroot(equation, c(r, s), tol = 1e-14 * r)$root
  list(alpha = sqrt(sum((x - beta)^2 / x) / (length(x) * beta)), beta = beta)
}

# Ng, Kundu and Balakrishnan (2003)
bs_corrected <- function(par, n) {
  alpha <- par$alpha * n / (n - 1)
  list(alpha = alpha, beta = par$beta / (1 + alpha^2 / (4 * n)))
}

# The first failure, the total time on test of log(x / first), the failures and the units.
pareto_summary <- function(data) {
  failed <- data$left == data$right
  first <- min(data$left[failed])
  later <- data$left >= first
  list(first = first, total = sum((data$count * log(data$left / first))[later]),
       r = sum(data$count[failed]), n = sum(data$count[later]))
}

pareto_unbiased <- function(s) {
  list(shape = (s$r - 2) / s$total, scale = s$first * exp(-s$total / (s$n * (s$r - 1))))
}

# The estimates of the methods that need no search, or NULL.
formula_fit <- function(name, data, method) {
  switch(method,
    modified_moments = bs_moments(exact_times(data)),
    bias_corrected_moments = bs_corrected(bs_moments(exact_times(data)), sum(data$count)),
    bias_corrected_mle =
      if (name == "pareto") pareto_unbiased(pareto_summary(data))
      else bs_corrected(bs_mle(exact_times(data)), sum(data$count))
  )
}

# Maximum likelihood puts the Pareto scale at the first failure.
pins_scale <- function(model, data) {
  model$family == "pareto" && model$method == "mle" && is.null(model$held$scale) &&
    is_right_censored(data)
}

# A model is list(family, method, held, smooth); `smooth` is FALSE if its criterion has kinks.
fit_model <- function(model, data, design = NULL) {
  family <- find_family(model$family)
  data <- open_ends(data, family)
  held <- model$held
  if (pins_scale(model, data)) held$scale <- pareto_summary(data)$first
  free <- setdiff(names(family$lower), names(held))
  par <- if (length(free)) formula_fit(model$family, data, model$method) else held
  fit <- if (is.null(par)) {
    searched <- if (model$method == "mps") open_ends(spacing_data(data), family) else data
    precise_fit(family, searched, sub("mps", "mle", model$method),
                starting_values(family, searched, held), free, model$smooth)
  } else {
    list(par = par[names(family$lower)], regular = free, source = own("own formulas"))
  }
  if (model$family == "pareto" && endsWith(model$method, "mle")) {
    fit$regular <- setdiff(fit$regular, "scale")
  }
  c(fit, list(model = model, family = family, data = data, removed = design$removed,
              free = setdiff(names(family$lower), names(model$held))))
}

# The same law as fit$family. VGAM's argument checks would take most of a simulation's time.
plain_family <- function(fit) {
  if (fit$model$family == "bs") gbs_family(KERNELS$normal) else fit$family
}

# A function that estimates the parameters of a simulated sample as `fit` was estimated.
refitter <- function(fit) {
  model <- fit$model
  family <- plain_family(fit)
  plain_bs <- model$family == "bs" && model$method == "mle" && length(fit$free) == 2
  function(data) {
    if (model$method == "mps") {
      spacings <- open_ends(spacing_data(data), family)
      return(rough_fit(family, spacings, "mle", fit$par, fit$free, TRUE))
    }
    if (plain_bs && is_complete(data)) return(bs_mle(rep(data$left, data$count)))
    start <- fit$par
    free <- fit$free
    if (pins_scale(model, data)) {
      start$scale <- pareto_summary(data)$first
      free <- setdiff(free, "scale")
    }
    par <- if (length(free)) formula_fit(model$family, data, model$method) else start
    if (is.null(par)) rough_fit(family, data, model$method, start, free, model$smooth) else par
  }
}
