# Extreme value models of systems (Reis 2011). `sign` is 1 for maxima and -1 for minima, and a
# model is c(loc, scale, shape).

# The tail whose powers the extreme takes: log F for maxima, log S for minima.
inner_tail <- function(at, sign) if (sign > 0) at$cdf else at$sf

# The time at which that tail is exp(-1 / n).
characteristic_time <- function(law, sign, n = 1) {
  time_at_odds(law, sign * (-1 / n - log1m_exp(-1 / n)))
}

# The slope of time against the reduced Gumbel variate.
gumbel_scale <- function(law, sign, x) {
  at <- law(x)
  -inner_tail(at, sign) * exp(inner_tail(at, sign) - at$pdf)
}

direct_model <- function(law, sign) {
  loc <- characteristic_time(law, sign)
  scale <- gumbel_scale(law, sign, loc)
  slope <- five_points(function(shift) gumbel_scale(law, sign, loc + shift), 0.005 * scale)$first
  c(loc = loc, scale = scale, shape = sign * slope)
}

# b_n and a_n of equation 1.20. A generalized Pareto tail has its own, at the quantile 1 - 1/n.
normalising_model <- function(component, sign, n, gamma) {
  law <- system_law(component)
  if (identical(component$family, if (sign > 0) "gpd" else "gpd_min")) {
    loc <- time_at_odds(law, sign * log(n - 1))
    return(c(loc = loc, scale = exp(-law(loc)$pdf) / n, shape = gamma))
  }
  loc <- characteristic_time(law, sign, n)
  c(loc = loc, scale = gumbel_scale(law, sign, loc), shape = gamma)
}

box_cox <- function(x, power) if (power == 0) log(x) else expm1(power * log(x)) / power

# Theorems 2.1, 2.2, 3.2 and 3.3, with the sign of the location for minima corrected.
thesis_model <- function(group, sign, gamma, exact) {
  n <- group$n
  base <- normalising_model(group$law, -sign, n, gamma)
  q <- -log1m_exp(-1 / n)
  c <- 1 / (n * expm1(1 / n))
  w <- n * q / group$l
  c(loc = base[["loc"]] + sign * base[["scale"]] * box_cox(w, -gamma),
    scale = base[["scale"]] * w^-gamma * c / q,
    shape = if (exact) c + 1 / n - 1 - (gamma + 1) * c / q else -(gamma + 1) / log(n))
}

# The model whose cdf (for minima, reliability) is the power p of this one's.
model_power <- function(model, sign, p) {
  model[["loc"]] <- model[["loc"]] + sign * model[["scale"]] * box_cox(p, model[["shape"]])
  model[["scale"]] <- model[["scale"]] * p^model[["shape"]]
  model
}

sup_distance <- function(law, model, sign) {
  gap <- function(x) {
    abs(exp(inner_tail(law(x), sign)) -
          evd::pgev(sign * x, sign * model[["loc"]], model[["scale"]], model[["shape"]]))
  }
  grid <- time_at_odds(law, seq(-25, 25, 0.1))
  for (zoom in 1:3) {
    best <- which.max(gap(grid))
    grid <- seq(grid[max(best - 1, 1)], grid[min(best + 1, length(grid))], length.out = 101)
  }
  max(gap(grid))
}

system_sign <- function(system) if (system$kind == "parallel") 1 else -1

# Each part's term of -log F (in series, -log S) where these add up to 1.
shares <- function(system) {
  sign <- system_sign(system)
  time <- characteristic_time(system_law(system), sign)
  tails <- vapply(system$parts, function(part) inner_tail(system_law(part)(time), sign), 0)
  list(time = time, share = -system$copies * tails)
}

# The part with the largest share, as n subsystems of l components, n being the total of all parts.
dominant_group <- function(system) {
  i <- which.max(shares(system)$share)
  part <- system$parts[[i]]
  regular <- !is.null(part$kind) && part$kind != system$kind && length(part$parts) == 1
  n <- sum(system$copies)
  list(law = if (regular) part$parts[[1]] else part, l = if (regular) part$copies else 1, n = n,
       fraction = system$copies[i] / n, alone = joined(system$kind, part, n))
}

limit_model <- function(system, model, constants, gamma = NULL) {
  sign <- system_sign(system)
  law <- system_law(system)
  group <- dominant_group(system)
  found <- switch(constants,
    direct = direct_model(law, sign),
    dominant = direct_model(system_law(group$alone), sign),
    thesis = thesis_model(group, sign, gamma, FALSE),
    thesis_exact = thesis_model(group, sign, gamma, TRUE),
    stop("there are no constants named ", constants)
  )
  if (model == "ultimate") found[["shape"]] <- 0
  if (constants != "direct") found <- model_power(found, sign, group$fraction)
  c(found, distance = sup_distance(law, found, sign))
}

check_limit <- function(system, model, constants, gamma) {
  rows(limit_model(system, model, constants, gamma), SYSTEMS)
}

check_dominance <- function(system) {
  found <- shares(system)
  models <- list(limit = limit_model(system, "ultimate", "dominant"),
                 penultimate = limit_model(system, "penultimate", "direct"))
  values <- lapply(names(models), function(name) {
    labelled(name, models[[name]], names(models[[name]]))
  })
  rows(c(time = found$time, labelled("share", found$share), unlist(values)), SYSTEMS)
}

attraction <- function(component, sign, n, gamma) {
  model <- normalising_model(component, sign, n, gamma)
  extreme <- joined(if (sign > 0) "parallel" else "series", component, n)
  c(model[1:2], distance = sup_distance(system_law(extreme), model, sign))
}

# The constants of the Frechet, Weibull and Gumbel forms of the limit (Theorems 1.1 to 1.7).
classical_constants <- function(law, sign, n, gamma) {
  edge <- time_at_odds(law, sign * log(n - 1))
  if (gamma > 0) return(c(0, if (sign * edge > 0) sign * edge else NaN))
  if (gamma < 0) {
    end <- time_at_odds(law, sign * 1e300)
    return(c(end, abs(end - edge)))
  }
  unit <- gumbel_scale(law, sign, edge)
  beyond <- function(s) n * exp(inner_tail(law(edge + sign * unit * s), -sign))
  c(edge, unit * integrate(beyond, 0, Inf, rel.tol = 1e-10)$value)
}

check_attraction <- function(component, sign, n, gamma) {
  classical <- classical_constants(system_law(component), sign, n, gamma)
  rows(c(attraction(component, sign, n, gamma), classical_loc = classical[1],
         classical_scale = classical[2]), SYSTEMS)
}

# Condition (2.8). Where e_n is 0 but for rounding, its log means nothing.
check_condition <- function(system, gamma) {
  group <- dominant_group(system)
  error <- attraction(group$law, -system_sign(system), group$n, gamma)[["distance"]]
  log_d <- log(group$l / group$n) + group$n / group$l * log(group$n) + log(error)
  rows(c(error = error, log_ultimate = log_d, log_penultimate = log_d + 2 * log(log(group$n))),
       SYSTEMS)
}
