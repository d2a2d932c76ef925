# What is reported of a regression. Coefficients are numbered, and alpha comes last.

NUMERICAL <- own("own likelihood, numerical derivatives")

# VGAM's fit of complete data with the normal kernel, started from least squares.
# Its standard errors rest on the `expected` information, and are given only then.
vglm_regression <- function(model, fit, expected = FALSE) {
  start <- lm.fit(fit$q, fit$y)
  spread <- sqrt(mean(start$residuals^2))
  if (spread < 0.06 || ncol(fit$q) < 2 || any(model$x[, 1] != 1)) return(NULL)
  table <- list(time = model$time, x = model$x[, -1, drop = FALSE])
  found <- tight_vglm(time ~ x, VGAM::bisa(zero = "shape"), table,
                      etastart = cbind(start$fitted.values, log(spread)))
  values <- VGAM::coef(found)  # The intercept, log alpha, the slopes.
  errors <- sqrt(diag(VGAM::vcov(found)))
  rows(c(labelled("estimate", c(values[-2], exp(values[2]))), loglik = VGAM::logLik(found),
         if (expected) labelled("stderr", c(errors[-2], exp(values[2]) * errors[2]))),
       package("VGAM::vglm"))
}

# The sinh-normal law with a fixed alpha, in the form that survreg takes.
sinh_normal_for_survreg <- function(alpha) {
  list(
    name = "sinh-normal",
    variance = function(...) alpha^2 / 4,
    init = function(x, weights, ...) c(weighted.mean(x, weights), var(x)),
    density = function(e, ...) {
      u <- 2 * sinh(e) / alpha
      v <- 2 * cosh(e) / alpha
      g <- tanh(e) - u * v
      cbind(pnorm(u), pnorm(-u), dnorm(u) * v, g, g^2 + 1 / cosh(e)^2 - u^2 - v^2)
    },
    quantile = function(p, ...) asinh(alpha * qnorm(p) / 2),
    deviance = function(...) stop("not needed")
  )
}

# survreg cannot estimate a shape, so its likelihood is profiled over alpha.
survreg_regression <- function(fit) {
  table <- list(response = survival::Surv(fit$y, fit$failed), q = fit$q)
  at <- function(alpha) {
    survival::survreg(response ~ q - 1, table, dist = sinh_normal_for_survreg(alpha), scale = 2,
                      init = coefficients_at(fit, alpha, fit$gamma) + 0.01 * min(alpha, 1),
                      control = survival::survreg.control(rel.tolerance = 1e-13, maxiter = 100))
  }
  alpha <- nearest_peak(function(alpha) at(alpha)$loglik[2], fit$alpha, fit)
  found <- at(alpha)
  rows(c(labelled("estimate", c(fit$back %*% coef(found), alpha)),
         loglik = found$loglik[2] - sum(fit$y[fit$failed])),
       own("survival::survreg with own law"))
}

# `answer` of the same model as a fit of fit_linear() with VGAM's distribution, if bbmle is there.
by_bbmle <- function(model, answer) {
  if (!isTRUE(model$packages) || model$kernel != "normal" || !is_installed("bbmle")) return(NULL)
  fit <- function(x) {
    side <- list(parameter = "beta", sign = 1, x = x, offset = 0 * model$time)
    fit_linear(list(family = "bs", smooth = TRUE, additive = FALSE, predictors = list(side)),
               list(left = model$time, right = ifelse(model$event, model$time, Inf),
                    count = 1 + 0 * model$time))
  }
  second_opinion("bbmle::mle2", answer(fit))
}

check_regression <- function(model, units, adjusted) {
  fit <- fit_regression(model)
  values <- estimates(fit)
  errors <- sqrt(diag(regression_covariance(fit)))
  k <- length(values)
  loglik <- fit$loglik - sum(fit$y[fit$failed])
  residuals <- regression_residuals(fit)
  shape <- if (adjusted) shape_inference(fit, "fraser_reid", TRUE, 0.95)$values
  rbind(
    rows(c(
      labelled("estimate", values), labelled("stderr", errors),
      labelled("pvalue", 2 * pnorm(-abs(values / errors))[-k]),
      loglik = loglik, aic = 2 * k - 2 * loglik, bic = k * log(length(fit$y)) - 2 * loglik,
      "log-time loglik" = fit$loglik, labelled("fraser_reid", shape, names(shape)),
      unlist(lapply(names(residuals), function(kind) {
        labelled(paste(kind, "residual"), residuals[[kind]][units], units)
      }))
    ), NUMERICAL),
    by_bbmle(model, function(fit) bbmle_rows(fit(model$x))),
    if (model$kernel == "normal") {
      if (all(fit$failed)) second_opinion("VGAM::vglm", vglm_regression(model, fit), loglik)
      else second_opinion("survival::survreg", survreg_regression(fit), loglik)
    }
  )
}

check_regression_information <- function(model) {
  fit <- fit_regression(model)
  covariance <- regression_covariance(fit, expected_curvatures(fit))
  rbind(
    rows(c(labelled("stderr", sqrt(diag(covariance))),
           labelled("correlation", cov2cor(covariance)[upper.tri(covariance)])), NUMERICAL),
    if (model$kernel == "normal" && all(fit$failed)) {
      second_opinion("VGAM::vglm", vglm_regression(model, fit, TRUE), fit$loglik - sum(fit$y))
    }
  )
}

chi_squared_tail <- function(statistic, df) pchisq(statistic, df, lower.tail = FALSE)

check_profile <- function(model, method, refit, level, alpha) {
  shape <- shape_inference(fit_regression(model), method, refit, level)
  test <- if (!is.null(alpha)) {
    c(statistic = shape$statistic(alpha), pvalue = chi_squared_tail(shape$statistic(alpha), 1))
  }
  limits <- function(fit) {
    fit <- fit(model$x)
    found <- bbmle_target_rows(fit, list(alpha = parameter_target(fit$family, "alpha")), level)
    transform(found, quantity = c("lower", "upper"))
  }
  rbind(rows(c(shape$values, test), NUMERICAL),
        if (method == "profile" && refit) by_bbmle(model, limits))
}

# The coefficients, and the quantiles q and the reliabilities at t at each row of covariates `new`.
# Each target is `finish` of a `value` that rises with the location of the covariates `x`;
# `location` is the inverse of `value`.
regression_targets <- function(fit, kernel, new, q, t) {
  coefficient <- function(j) {
    list(x = replace(0 * fit$gamma, j, 1), value = function(mu, alpha) mu,
         location = function(value, alpha) value, finish = identity)
  }
  quantile <- function(x, q) {
    z <- kernel_quantile(kernel, q, fit$constants)
    list(x = x, value = function(mu, alpha) mu + 2 * asinh(alpha * z / 2),
         location = function(value, alpha) value - 2 * asinh(alpha * z / 2), finish = exp)
  }
  reliability <- function(x, t) {
    list(x = x, value = function(mu, alpha) 2 * sinh((mu - log(t)) / 2) / alpha,
         location = function(value, alpha) log(t) + 2 * asinh(alpha * value / 2),
         finish = function(z) exp(kernel_logcdf(kernel, z, fit$constants)),
         link = list(to = function(z) -log(-kernel_logcdf(kernel, z, fit$constants)),
                     back = function(v) exp(-exp(-v))))
  }
  at_each_unit <- function(label, target, values) {
    pairs <- expand.grid(value = values, unit = seq_len(NROW(new)))
    numbered(label, Map(function(i, value) target(new[i, ], value), pairs$unit, pairs$value))
  }
  alpha <- list(x = 0 * fit$gamma, value = function(mu, alpha) alpha, finish = identity,
                link = list(to = log, back = exp))
  parameters <- c(lapply(seq_along(fit$gamma), coefficient), list(alpha))
  c(setNames(parameters, seq_along(parameters)), at_each_unit("quantile", quantile, q),
    at_each_unit("reliability", reliability, t))
}

target_at <- function(target, theta) {
  target$value(sum(target$x * theta[-length(theta)]), theta[length(theta)])
}

# The stretch of `heights` that falls away from the maximum uphill of `start`.
hill <- function(heights, start) {
  walk <- function(i, step, sign) {
    while (isTRUE(sign * (heights[i + step] - heights[i]) > 0)) i <- i + step
    i
  }
  top <- walk(walk(start, 1, 1), -1, 1)
  walk(top, -1, -1):walk(top, 1, -1)
}

# Normal laws of the coefficients on a grid of log alpha, weighted by the Cox-Reid likelihood. With
# few failures its upper tail is long or endless, so the grid's ends are part of the method. Where
# they do not matter, a `refined` grid checks the sum as well.
averaged_limits <- function(fit, p, refined) {
  nodes <- if (refined) seq(-6, 12, 0.25) else seq(-5.2, 10, 0.4)
  inflation <- sqrt(sum(fit$failed) / (sum(fit$failed) - ncol(fit$q)))
  spread <- sqrt(utils::tail(diag(regression_covariance(fit)), 1)) / fit$alpha
  alphas <- fit$alpha * inflation * exp(spread * inflation * nodes)
  heights <- vapply(alphas, shape_likelihood(fit, "cox_reid", TRUE), 0)
  kept <- hill(heights, which.min(abs(nodes)))
  alphas <- alphas[kept]
  weights <- proportions(exp(heights[kept] - max(heights[kept])))
  laws <- lapply(alphas, function(alpha) {
    gamma <- coefficients_at(fit, alpha, fit$gamma)
    j <- weighted_gram(fit, -location_derivatives(fit, location(fit, gamma), alpha)$second)
    list(mean = fit$back %*% gamma, covariance = fit$back %*% solve(j, t(fit$back)))
  })
  function(target) {
    centre <- vapply(laws, function(law) sum(target$x * law$mean), 0)
    error <- vapply(laws, function(law) sqrt(sum(target$x * law$covariance %*% target$x)), 0)
    below <- function(value) sum(weights * pnorm(target$location(value, alphas), centre, error))
    near <- target_at(target, estimates(fit)) + c(-1, 1) * error[which.max(weights)]
    vapply(p, function(one) {
      uniroot(function(v) below(v) - one, near, extendInt = "upX", tol = 1e-9 * diff(near))$root
    }, 0)
  }
}

check_regression_intervals <- function(model, method, shape_method, level, new, q, t, refined,
                                       n_resamples, seed) {
  fit <- fit_regression(model)
  theta <- estimates(fit)
  p <- c(1 - level, 1 + level) / 2
  targets <- regression_targets(fit, KERNELS[[model$kernel]], new, q, t)
  covariance <- regression_covariance(fit)
  root <- t(chol(covariance))
  wald <- function(target) {
    link <- if (is.null(target$link)) list(to = identity, back = target$finish) else target$link
    at <- function(u) link$to(target_at(target, theta + drop(root %*% u)))
    link$back(at(0 * theta) + qnorm(p) * sqrt(sum(jacobian(at, 0 * theta)^2)))
  }
  if (method == "adjusted") averaged <- averaged_limits(fit, p, refined)
  if (method == "bootstrap") refits <- regression_bootstrap(fit, estimates, n_resamples, seed)
  outside <- if (method == "wald") by_bbmle(model, function(fit) {
    fit <- fit(model$x)
    sides <- if (length(new)) list(list(x = new, offset = numeric(nrow(new))))
    bbmle_target_rows(fit, linear_targets(fit, sides, q, t, FALSE, NULL), level, "wald")
  })
  found <- do.call(rbind, lapply(names(targets), function(name) {
    target <- targets[[name]]
    limits <- function(values, finish = target$finish) {
      rows(setNames(finish(values), paste(c("lower", "upper"), name)), NUMERICAL)
    }
    rbind(
      if (!name %in% seq_along(theta)) {
        rows(labelled("estimate", target$finish(target_at(target, theta)), name), NUMERICAL)
      },
      switch(method,
        wald = limits(wald(target), identity),
        adjusted = limits(
          if (is.null(target$location)) shape_inference(fit, shape_method, TRUE, level)$values[-1]
          else averaged(target)
        ),
        bootstrap = percentile_rows(target$finish(apply(refits, 1, target_at, target = target)),
                                    name, level),
        stop("there is no interval named ", method)
      )
    )
  }))
  rbind(found, outside)
}

exceedance <- function(null, observed) (1 + sum(null >= observed)) / (1 + length(null))

# The likelihood-ratio test of `model` within the design matrix `larger`.
check_nested <- function(model, larger, n_resamples, seed, levels = NULL) {
  fit <- fit_regression(model)
  full <- fit_regression(utils::modifyList(model, list(x = larger)))
  statistic <- 2 * (full$loglik - fit$loglik)
  simulated <- function(refit) {
    2 * (rough_regression(c(refit[c("y", "failed", "law", "constants")], full["q"]))$loglik -
           refit$loglik)
  }
  null <- if (n_resamples > 0) regression_bootstrap(fit, simulated, n_resamples, seed)
  pvalue <- if (n_resamples > 0) exceedance(null, statistic)
            else chi_squared_tail(statistic, ncol(larger) - ncol(model$x))
  by_anova <- function(fit) {
    fits <- lapply(list(model$x, larger), fit)
    models <- lapply(fits, function(one) mle2_fit(local_chart(one)$deficit, length(one$free)))
    table <- bbmle::anova(models[[1]], models[[2]])
    rows(c(statistic = table[2, "Chisq"], pvalue = if (n_resamples == 0) table[2, "Pr(>Chisq)"]),
         applied_to("bbmle::anova", fits[[1]]$family$source))
  }
  rbind(rows(c(statistic = statistic, pvalue = pvalue), NUMERICAL), by_bbmle(model, by_anova),
        critical_rows(null, "statistic", levels))
}

# A function that rounds a sample, and spreads evenly over their cell the failures that have the
# same time and the same covariates.
regression_recorder <- function(design) {
  if (is.null(design$rounding)) return(identity)
  function(m) {
    m$y <- log(spread_within_groups(exp(m$y), m$failed, m$group, design))
    m
  }
}

# Tests of the residuals' law and, if a `rank` is given, the band of that quantile residual.
check_diagnostics <- function(model, design, names, rank, level, n_resamples, seed, levels = NULL) {
  record <- regression_recorder(design)
  parts <- lapply(names, function(name) list(name = name))
  measure <- function(fit) {
    # Rounding error must not part a failure from a unit of its group that was censored with it.
    residuals <- ave(fit$y - location(fit, fit$gamma), paste(fit$group, fit$y), FUN = min)
    sample <- ordered_sample(residuals, fit$failed, !fit$failed)
    c(statistics(parts, sample, "log_bs", fit$law, error_law(fit, fit$alpha), FALSE),
      sort(regression_residuals(fit)$quantile)[rank])
  }
  tested <- seq_along(names)
  fit <- fit_regression(model, record)
  observed <- measure(fit)[tested]
  direct <- rbind(rows(labelled("statistic", observed, names), NUMERICAL), if (all(fit$failed)) {
    package_statistics(names, pexp(regression_residuals(fit)$cox_snell))
  })
  if (n_resamples == 0) return(direct)
  null <- regression_bootstrap(fit_regression(model), measure, n_resamples, seed, record)
  p <- monte_carlo_pvalues(na.omit(rbind(observed, null[, tested, drop = FALSE])))
  rbind(direct,
        rows(c(labelled("pvalue", p$parts, names), pvalue = p$joint), own("own bootstrap")),
        critical_rows(na.omit(null), names, levels),
        if (length(rank)) percentile_rows(null[, ncol(null)], "envelope", level))
}
