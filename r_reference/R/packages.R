# Fits that an established package makes from beginning to end, and the whole check of a fit.

vglm_quietly <- function(...) {
  # Rounding error near the optimum makes vglm warn of half steps at this tolerance.
  suppressWarnings(VGAM::vglm(..., criterion = "coefficients", epsilon = 1e-11, maxit = 200))
}

vgam_fit <- function(name, x) {
  start <- bs_moments(x)
  if (name == "bs" && start$alpha < 0.06) return(NULL)  # Its information overflows there.
  family <- switch(name,
    bs = VGAM::bisa(iscale = start$beta, ishape = start$alpha),
    lindley = VGAM::lindley(itheta = 1 / mean(x)),
    pareto = VGAM::paretoff()
  )
  estimate <- unname(VGAM::Coef(vglm_quietly(x ~ 1, family, data = data.frame(x = x))))
  names(estimate) <- switch(name, bs = c("beta", "alpha"), lindley = "beta", pareto = "shape")
  rows(estimate, package("VGAM::vglm"))
}

survreg_fit <- function(name, data) {
  model <- survival::survreg(make_surv(data$left, data$right) ~ 1, weights = data$count, dist = name,
                             control = survival::survreg.control(rel.tolerance = 1e-13, maxiter = 200))
  centre <- unname(coef(model))
  estimate <- switch(name,
    exponential = c(rate = exp(-centre)),
    lognormal = c(mu = centre, sigma = model$scale),
    c(shape = 1 / model$scale, scale = exp(centre))
  )
  rows(c(estimate, loglik = model$loglik[2]), package("survival::survreg"))
}

evd_fit <- function(name, x) {
  sign <- if (endsWith(name, "_min")) -1 else 1
  shape <- if (startsWith(name, "gumbel")) list(shape = 0)
  control <- list(reltol = 1e-15, maxit = 5000, ndeps = rep(1e-5, 3 - length(shape)))
  arguments <- list(sign * standardised(x), std.err = FALSE, control = control)
  estimate <- do.call(evd::fgev, c(arguments, shape))$estimate
  estimate[c("loc", "scale")] <- c(mean(x), 0) + c(sign, 1) * sd(x) * estimate[c("loc", "scale")]
  rows(estimate, package("evd::fgev"))
}

package_fit <- function(fit) {
  name <- fit$model$family
  if (fit$model$method != "mle" || length(fit$model$held)) return(NULL)
  if (name %in% c("exponential", "weibull", "lognormal", "loglogistic")) {
    return(survreg_fit(name, fit$data))
  }
  if (!is_complete(fit$data)) return(NULL)
  x <- exact_times(fit$data)
  if (name %in% c("bs", "lindley", "pareto")) return(vgam_fit(name, x))
  if (name %in% c("gumbel", "gumbel_min", "gev", "gev_min")) evd_fit(name, x)
}

# `basis` names what the standard errors rest on; NULL leaves them out.
check_fit <- function(model, data, design, basis, n_resamples, seed) {
  fit <- fit_model(model, data)
  loglik <- likelihood(fit$family, fit$data)(fit$par)
  k <- length(fit$free)
  criteria <- c(loglik = loglik, aic = 2 * k - 2 * loglik,
                bic = k * log(sum(data$count)) - 2 * loglik)
  objective <- if (model$method %in% names(DISTANCES)) {
    c(objective = criterion(fit$family, fit$data, model$method)(fit$par))
  }
  errors <- if (is.null(basis) || length(fit$regular) == 0) NULL
            else if (basis == "bootstrap") bootstrap_errors(fit, design, n_resamples, seed)
            else error_rows(fit, basis)
  rbind(rows(c(unlist(fit$par[fit$free]), objective, criteria), fit$source), errors,
        package_fit(fit))
}

# The Kaplan-Meier or Nelson-Aalen estimate at its failure times number `at`.
check_curve <- function(data, quantity, level, at) {
  curve <- survival::survfit(make_surv(data$left, data$right) ~ 1, weights = data$count,
                             conf.int = level, ctype = 1, robust = FALSE, timefix = FALSE)
  columns <- if (quantity == "survival") {
    list(estimate = curve$surv, variance = (curve$surv * curve$std.err)^2,
         lower = curve$lower, upper = curve$upper)
  } else {
    factor <- exp(qnorm((1 + level) / 2) * curve$std.chaz / curve$cumhaz)
    list(estimate = curve$cumhaz, variance = curve$std.chaz^2,
         lower = curve$cumhaz / factor, upper = curve$cumhaz * factor)
  }
  columns$at_risk <- curve$n.risk
  steps <- which(curve$n.event > 0)[at]
  values <- lapply(names(columns), function(name) labelled(name, columns[[name]][steps], at))
  rows(unlist(values), package("survival::survfit"))
}
