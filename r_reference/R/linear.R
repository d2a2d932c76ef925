# Regression for any family, with any censoring, counts, offsets and late entry.
#
# A model is list(family, held, smooth, additive, predictors). A predictor is list(parameter, sign,
# x, offset), and the first is that of the scale. The regression is treated as a family whose
# parameters are coefficients b1, b2, ... of orthogonal columns, and then those that units share.

# `back` turns the coefficients `names` of the orthogonal columns into those of x.
orthogonal_predictors <- function(model, unit) {
  sizes <- vapply(model$predictors, function(p) ncol(p$x), 0)
  Map(function(p, before, unit) {
    parts <- qr(p$x, tol = 1e-13)
    q <- qr.Q(parts) * sqrt(nrow(p$x)) * unit
    c(p[c("parameter", "sign")],
      list(names = paste0("b", before + seq_len(ncol(q))), back = qr.coef(parts, q)))
  }, model$predictors, cumsum(sizes) - sizes, c(unit, rep(1, length(sizes) - 1)))
}

# Each side's orthogonal columns and offset.
encoded <- function(predictors, sides) {
  Map(function(p, side) list(q = side$x %*% p$back, offset = side$offset), predictors, sides)
}

linear_family <- function(base, predictors) {
  modelled <- vapply(predictors, `[[`, "", "parameter")
  coefficients <- unlist(lapply(predictors, `[[`, "names"))
  shared <- setdiff(names(base$lower), modelled)
  at <- function(par, sides) {
    values <- Map(function(p, side) {
      linear <- p$sign * (drop(side$q %*% unlist(par[p$names])) + side$offset)
      lower <- base$lower[[p$parameter]]
      if (lower == -Inf) linear else lower + exp(linear)
    }, predictors, sides)
    c(setNames(values, modelled), par[shared])
  }
  lower <- c(setNames(rep(-Inf, length(coefficients)), coefficients), base$lower[shared])
  utils::modifyList(base, list(lower = lower, at = at))
}

# The given slopes, and the family's own start for the lives that they leave.
linear_start <- function(model, base, predictors, data, slopes) {
  main <- data$sides[[1]]
  shift <- drop(main$q %*% slopes) + main$offset
  shift <- shift - mean(shift)
  moved <- function(t) if (model$additive) t - shift else t * exp(-shift)
  pooled <- list(left = moved(data$left), right = moved(data$right), count = data$count)
  start <- starting_values(base, pooled, model$held)
  start <- rough_fit(base, pooled, "mle", start, setdiff(names(start), names(model$held)), TRUE)
  coefficients <- Map(function(p, side, shift) {
    value <- start[[p$parameter]]
    lower <- base$lower[[p$parameter]]
    level <- p$sign * (if (lower == -Inf) value else log(value - lower))
    setNames(as.list(qr.coef(qr(side$q), level + shift - side$offset)), p$names)
  }, predictors, data$sides, c(list(shift), rep(0, length(predictors) - 1)))
  c(unlist(coefficients, FALSE), start[setdiff(names(start), lapply(predictors, `[[`, "parameter"))])
}

fit_linear <- function(model, data) {
  base <- find_family(model$family)
  data <- open_ends(data, base)
  y <- if (model$additive) midpoints(data) else log(midpoints(data))
  y <- replace(y, !is.finite(y), mean(y[is.finite(y)])) - model$predictors[[1]]$offset
  predictors <- orthogonal_predictors(model, if (model$additive) sd(y) else 1)
  family <- linear_family(base, predictors)
  data$sides <- encoded(predictors, model$predictors)
  free <- setdiff(names(family$lower), names(model$held))
  slopes <- qr.coef(qr(data$sides[[1]]$q), y)
  fits <- lapply(list(slopes, 0 * slopes), function(slopes) {
    start <- linear_start(model, base, predictors, data, slopes)
    rough_fit(family, data, "mle", start, free, TRUE)
  })
  best <- fits[[which.max(vapply(fits, likelihood(family, data), 0))]]
  fit <- precise_fit(family, data, "mle", best, free, model$smooth)
  c(fit, list(model = model, family = family, data = data, free = free, predictors = predictors))
}

# The coefficients of the user's columns, and then the shared parameters that are estimated.
reported <- function(fit, par = fit$par) {
  coefficients <- lapply(fit$predictors, function(p) p$back %*% unlist(par[p$names]))
  unname(c(unlist(coefficients), unlist(par[fit$free[!grepl("^b[0-9]+$", fit$free)]])))
}

n_coefficients <- function(fit) length(unlist(lapply(fit$predictors, `[[`, "names")))

# The targets of intervals, as interval_targets() gives them, at each unit of the sides `new`.
linear_targets <- function(fit, new, q, t, mean, given) {
  parameters <- lapply(seq_along(fit$free), function(j) {
    if (j > n_coefficients(fit)) return(parameter_target(fit$family, fit$free[j]))
    linked_target(function(par) reported(fit, par)[j], FALSE)
  })
  sides <- encoded(fit$predictors[seq_along(new)], new)
  units <- lapply(seq_len(if (length(new)) nrow(new[[1]]$x) else 0), function(i) {
    unit <- lapply(sides, function(side) list(q = side$q[i, , drop = FALSE], offset = side$offset[i]))
    life_targets(fit$family, q, t, mean, given, function(par) fit$family$at(par, unit))
  })
  lives <- lapply(c("quantile", "reliability", "mean"), function(kind) {
    numbered(kind, Reduce(c, lapply(units, function(own) own[startsWith(names(own), kind)]), list()))
  })
  c(setNames(parameters, seq_along(parameters)), unlist(lives, FALSE))
}

# `measure` of each refitted sample, drawn at the same covariates and censored in the same way.
linear_bootstrap <- function(fit, censoring, measure, n_resamples, seed, record = identity) {
  units <- one_row_each(fit$data)
  n <- length(units$left)
  limits <- unit_censoring(units$left, units$left == units$right, covariate_groups(units), censoring)
  with_seed(seed, do.call(rbind, lapply(seq_len(n_resamples), function(i) {
    lives <- fit$family$q(runif(n), fit$family$at(fit$par, units$sides), TRUE)
    limit <- limits(lives)
    units$left <- pmin(lives, limit)
    units$right <- ifelse(lives <= limit, lives, Inf)
    measure(refit_linear(fit, record(units)))
  })))
}

refit_linear <- function(fit, data) {
  fit$data <- data
  fit$par <- rough_fit(fit$family, data, "mle", fit$par, fit$free, fit$model$smooth)
  fit
}

one_row_each <- function(data) {
  i <- rep(seq_along(data$count), data$count)
  sides <- lapply(data$sides, function(s) list(q = s$q[i, , drop = FALSE], offset = s$offset[i]))
  list(left = data$left[i], right = data$right[i], count = rep(1, length(i)), sides = sides)
}

covariate_groups <- function(data) {
  columns <- do.call(cbind, unlist(data$sides, FALSE))
  apply(round(columns, 9) + 0, 1, paste, collapse = " ")
}

fitted_loglik <- function(fit) likelihood(fit$family, fit$data)(fit$par)

cox_snell <- function(fit) -fit$family$p(fit$data$left, fit$family$at(fit$par, fit$data$sides), FALSE)
