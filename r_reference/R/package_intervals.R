# Standard errors and confidence limits by survreg, bbmle, boot and fitdistrplus, for a fit from
# fit_model(). They are further references in the cases of `validate`.

limit_rows <- function(limits, name, source, error = 0) {
  rows(setNames(sort(as.numeric(limits)), paste(c("lower", "upper"), name)), source, error)
}

# bbmle's minimum of `deficit`, a function of k coordinates that are 0 near it and have about unit
# standard errors. The search starts half a standard error away.
mle2_fit <- function(deficit, k) {
  names <- paste0("u", seq_len(k))
  fn <- function(u) finite_or_huge(deficit)(unname(u))
  bbmle::parnames(fn) <- names
  do.call(bbmle::mle2, list(fn, setNames(rep(0.5, k), names), vecpar = TRUE, method = "BFGS",
                            control = list(reltol = 1e-15, maxit = 1000),
                            hessian.opts = list(zero.tol = 1, eps = 0.05)))  # Its steps near 0.
}

# Coordinates for mle2_fit(), each of which moves one coordinate of `to_par` alone.
marginal_chart <- function(loglik, to_par, k) {
  axes <- natural_axes(finite_or_huge(function(u) -loglik(to_par(u))), numeric(k))
  errors <- sqrt(rowSums(axes^2))
  function(u) to_par(errors * u)
}

# The limits of `value`, a function of the parameters that depends on coordinate j alone.
mle2_limits <- function(model, to_par, j, value, method, level, name, source) {
  centre <- bbmle::coef(model)
  at <- function(u) value(to_par(unname(replace(centre, j, u))))
  ends <- if (method == "wald") bbmle::confint(model, j, level, method = "quad")
          else bbmle::confint(bbmle::profile(model, which = j, alpha = (1 - level) / 2, del = 0.2,
                                             maxsteps = 100), level = level)
  limits <- vapply(ends, at, 0)
  limit_rows(limits, name, source, 1e-4 * abs(diff(limits)))  # It interpolates the profile.
}

# The parameters with a given quantile q, for a family that has a scale; otherwise NULL.
with_quantile <- function(fit, q) {
  name <- switch(fit$model$family, weibull = , loglogistic = "scale", bs = "beta",
                 lognormal = "mu", exponential = , gamma = "rate")
  if (!isTRUE(name %in% fit$free)) return(NULL)
  list(name = name, par = function(par, quantile) {
    ratio <- quantile / fit$family$q(q, par, TRUE)
    replace(par, name, switch(name, mu = par$mu + log(ratio), rate = par$rate / ratio,
                              par[[name]] * ratio))
  })
}

bbmle_intervals <- function(fit, method, level, q) {
  if ("df" %in% fit$free) return(NULL)  # Its profile reaches an end of the range searched.
  source <- applied_to("bbmle::mle2", fit$family$source)
  loglik <- likelihood(fit$family, fit$data)
  chart <- coordinates(fit$family, fit$par, fit$free)
  k <- length(fit$free)
  limits <- function(to_par, js, values, names) {
    to_par <- marginal_chart(loglik, to_par, k)
    model <- mle2_fit(function(u) -loglik(to_par(u)), k)
    do.call(rbind, Map(function(j, value, name) {
      mle2_limits(model, to_par, j, value, method, level, name, source)
    }, js, values, names))
  }
  quantiles <- lapply(seq_along(q), function(i) {
    pinned <- with_quantile(fit, q[i])
    if (is.null(pinned)) return(NULL)
    j <- match(pinned$name, fit$free)
    value <- function(par) fit$family$q(q[i], par, TRUE)
    to_par <- function(u) pinned$par(chart$par(replace(u, j, 0)), value(fit$par) * exp(u[j]))
    limits(to_par, j, list(value), paste("quantile", i))
  })
  parameters <- lapply(fit$free, function(name) function(par) par[[name]])
  do.call(rbind, c(list(limits(chart$par, seq_len(k), parameters, fit$free)), quantiles))
}

bbmle_errors <- function(fit) {
  chart <- local_chart(fit)
  model <- mle2_fit(chart$deficit, length(fit$regular))
  at <- function(u) unlist(chart$par(unname(u))[fit$regular])
  slopes <- jacobian(at, bbmle::coef(model))
  errors <- sqrt(diag(slopes %*% bbmle::vcov(model) %*% t(slopes)))
  rows(c(at(bbmle::coef(model)), labelled("stderr", errors, fit$regular),
         loglik = as.numeric(bbmle::logLik(model))), applied_to("bbmle::mle2", fit$family$source))
}

survreg_quantile_limits <- function(fit, level, q) {
  model <- survreg_model(fit$model$family, fit$data)
  do.call(rbind, lapply(seq_along(q), function(i) {
    found <- predict(model, data.frame(unit = 1), type = "uquantile", p = q[i], se.fit = TRUE)
    limit_rows(exp(found$fit + c(-1, 1) * qnorm((1 + level) / 2) * found$se.fit),
               paste("quantile", i), package("survival::predict.survreg"))
  }))
}

# Weibull estimates of bootstrap samples, a row for each. NULL for the other designs.
weibull_replicates <- function(fit, design, n_resamples) {
  data <- fit$data
  n <- sum(data$count)
  estimate <- function(data) {
    model <- survreg_model("weibull", data)
    c(1 / model$scale, exp(coef(model)))
  }
  draw <- function(data, par) {
    lives <- rweibull(n, par$shape, par$scale)
    end <- if (design$name == "type1") design$end else sort(lives)[length(design$removed)]
    list(left = pmin(lives, end), right = ifelse(lives <= end, lives, Inf), count = rep(1, n))
  }
  units <- data.frame(left = rep(data$left, data$count), right = rep(data$right, data$count),
                      count = 1)
  switch(design$name,
    complete = list(
      source = package("fitdistrplus::bootdist"),
      values = fitdistrplus::bootdist(fitdistrplus::fitdist(exact_times(data), "weibull"),
                                      niter = n_resamples)$estim
    ),
    type1 = , type2 = list(
      source = package("boot::boot with survival::survreg"),
      values = boot::boot(data, estimate, n_resamples, "parametric", ran.gen = draw,
                          mle = fit$par)$t
    ),
    interval = list(
      source = package("boot::boot with survival::survreg"),
      values = boot::boot(units, function(units, i) estimate(units[i, ]), n_resamples)$t
    )
  )
}

boot_intervals <- function(fit, design, level, q, n_resamples, seed) {
  found <- with_seed(seed + 1, weibull_replicates(fit, design, n_resamples))
  if (is.null(found)) return(NULL)
  values <- list(shape = found$values[, 1], scale = found$values[, 2])
  values <- c(values, numbered("quantile", lapply(q, qweibull, values$shape, values$scale)))
  do.call(rbind, Map(percentile_rows, values, names(values), level, list(found$source)))
}

package_intervals <- function(fit, design, method, level, q, n_resamples, seed) {
  name <- fit$model$family
  # bbmle needs a second parameter to profile over, and its search stalls at an end that moves.
  profiles <- length(fit$free) > 1 && name != "gev"
  rbind(
    if ((method == "wald" || method == "profile" && profiles) && fit$model$smooth &&
        is_installed("bbmle")) {
      second_opinion("bbmle::mle2", bbmle_intervals(fit, method, level, q))
    },
    if (method == "wald" && name %in% SURVREG_FAMILIES && is.null(fit$data$entry)) {
      survreg_quantile_limits(fit, level, q)
    },
    if (method == "bootstrap" && name == "weibull" && is_installed("boot")) {
      second_opinion("boot::boot", boot_intervals(fit, design, level, q, n_resamples, seed))
    }
  )
}

# The exact limits of the parameters and of B10: of complete normal or lognormal data, and of
# exponential data that stop at a failure.
check_exact_limits <- function(name, data, level) {
  p <- c(1 - level, 1 + level) / 2
  x <- exact_times(data)
  n <- length(x)
  if (name == "exponential") {
    rate <- qchisq(p, 2 * n) / (2 * sum(data$count * data$left))
    source <- package("stats::qchisq")
    return(rbind(limit_rows(rate, "rate", source), limit_rows(qexp(0.1, rate), "B10", source)))
  }
  y <- if (name == "lognormal") log(x) else x
  b10 <- mean(y) - sd(y) * suppressWarnings(qt(p, n - 1, qnorm(0.9) * sqrt(n))) / sqrt(n)
  rbind(limit_rows(t.test(y, conf.level = level)$conf.int, "mu", package("stats::t.test")),
        limit_rows(sd(y) * sqrt((n - 1) / qchisq(p, n - 1)), "sigma", package("stats::qchisq")),
        limit_rows(if (name == "lognormal") exp(b10) else b10, "B10", package("stats::qt")))
}
