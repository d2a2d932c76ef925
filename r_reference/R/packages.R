# Fits that an established package makes from beginning to end, and the whole check of a fit.

# Rounding error near the optimum makes vglm warn of half steps at this tolerance.
tight_vglm <- function(formula, family, data, ...) {
  arguments <- list(formula, family, data, criterion = "coefficients", epsilon = 1e-11, maxit = 200)
  suppressWarnings(do.call(VGAM::vglm, c(arguments, list(...))))
}

# VGAM's fit of a complete sample, with our names for its parameters; NULL where it has none.
vgam_model <- function(fit) {
  name <- fit$model$family
  if (!name %in% c("bs", "lindley", "pareto") || !is_complete(fit$data)) return(NULL)
  x <- exact_times(fit$data)
  if (name == "pareto") x <- x / x[1]  # paretoff overflows in large units; the shape has none.
  start <- bs_moments(x)
  if (name == "bs" && start$alpha < 0.06) return(NULL)  # Its information overflows there.
  family <- switch(name,
    bs = VGAM::bisa(iscale = start$beta, ishape = start$alpha),
    lindley = VGAM::lindley(itheta = 1 / mean(x)),
    pareto = VGAM::paretoff()
  )
  model <- tight_vglm(x ~ 1, family, data.frame(x = x))
  names <- switch(name, bs = c("beta", "alpha"), lindley = "beta", pareto = "shape")
  list(estimate = setNames(VGAM::Coef(model), names), log_errors = sqrt(diag(VGAM::vcov(model))))
}

# VGAM's fit of other families to a complete sample, for its standard errors alone.
vgam_other_errors <- function(fit) {
  x <- exact_times(fit$data)
  table <- data.frame(x = x)
  errors <- function(family, slopes) {
    model <- tight_vglm(x ~ 1, family, table)
    slopes <- slopes(VGAM::Coef(model))
    sqrt(diag(slopes %*% VGAM::vcov(model) %*% t(slopes)))
  }
  found <- switch(fit$model$family,
    weibull = setNames(errors(VGAM::weibullR(), diag), c("scale", "shape")),
    gamma = setNames(errors(VGAM::gammaR(), diag), c("rate", "shape")),
    gev = setNames(errors(VGAM::gev(lshape = "identitylink"), function(v) diag(c(1, v[2], 1))),
                   c("loc", "scale", "shape"))
  )
  rows(labelled("stderr", found, names(found)), package("VGAM::vglm"))
}

# Its standard errors rest on the expected information.
vgam_errors <- function(fit) {
  if (length(fit$model$held) || !is_complete(fit$data)) return(NULL)
  found <- vgam_model(fit)
  if (is.null(found)) return(vgam_other_errors(fit))
  rows(labelled("stderr", found$estimate * found$log_errors, names(found$estimate)),
       package("VGAM::vglm"))
}

SURVREG_FAMILIES <- c("exponential", "weibull", "lognormal", "loglogistic")

tight_survreg <- function(formula, data, ...) {
  control <- survival::survreg.control(rel.tolerance = 1e-13, maxiter = 200)
  do.call(survival::survreg, list(formula, data, control = control, ...))
}

survreg_model <- function(name, data) {
  tight_survreg(response ~ 1, list(response = make_surv(data$left, data$right)),
                weights = data$count, dist = name)
}

survreg_fit <- function(name, data) {
  model <- survreg_model(name, data)
  centre <- unname(coef(model))
  estimate <- switch(name,
    exponential = c(rate = exp(-centre)),
    lognormal = c(mu = centre, sigma = model$scale),
    c(shape = 1 / model$scale, scale = exp(centre))
  )
  errors <- sqrt(diag(vcov(model)))  # Of the centre and of the log of the spread.
  errors <- switch(name, exponential = estimate * errors, lognormal = c(1, model$scale) * errors,
                   estimate * rev(errors))
  rows(c(estimate, labelled("stderr", errors, names(estimate)), loglik = model$loglik[2]),
       package("survival::survreg"))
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
  if (fit$model$method != "mle" || length(fit$model$held) || length(fit$data$entry)) return(NULL)
  loglik <- likelihood(fit$family, fit$data)
  scored <- function(found) {
    if (is.null(found)) return(NULL)
    estimates <- found[found$quantity %in% fit$free, ]
    structure(found, loglik = loglik(replace(fit$par, estimates$quantity, estimates$value)))
  }
  opinion <- function(routine, expr) second_opinion(routine, scored(expr), loglik(fit$par))
  if (name %in% SURVREG_FAMILIES) {
    return(opinion("survival::survreg", survreg_fit(name, fit$data)))
  }
  if (name %in% c("gumbel", "gumbel_min", "gev", "gev_min") && is_complete(fit$data)) {
    return(opinion("evd::fgev", evd_fit(name, exact_times(fit$data))))
  }
  opinion("VGAM::vglm", rows(vgam_model(fit)$estimate, package("VGAM::vglm")))
}

# The distance of the fitted distribution, as fitdistrplus defines it. Its search only evaluates it.
mgedist_objective <- function(fit) {
  value <- NULL
  evaluate <- function(fn, u) {
    value <<- fn(u)
    u
  }
  fitdistrplus_fit(fit$family, fit$data, fit$model$method, function(u) fit$par, 0, evaluate)
  rows(c(objective = value), applied_to("fitdistrplus::mgedist", fit$family$source))
}

# `basis` names what the standard errors rest on; NULL leaves them out.
# With `packages`, bbmle is asked too.
check_fit <- function(model, data, design, basis, n_resamples, seed, packages = FALSE) {
  fit <- fit_model(model, data, design)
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
  rbind(rows(unlist(fit$par[fit$free]), fit$source),
        rows(c(objective, criteria), own("own formulas")), errors, package_fit(fit),
        if (length(objective) && (k == 0 || model$method == "ks") &&
            within_reach(fit$family, data, model$method, fit$par)) {
          second_opinion("fitdistrplus::mgedist", mgedist_objective(fit))
        },
        if (packages && is_installed("bbmle")) second_opinion("bbmle::mle2", bbmle_errors(fit)))
}

# The Kaplan-Meier or Nelson-Aalen estimate at its failure times number `at`.
check_curve <- function(data, quantity, level, at) {
  curve <- survival::survfit(make_surv(data$left, data$right, data$entry) ~ 1,
                             weights = data$count, conf.int = level, ctype = 1, robust = FALSE,
                             timefix = FALSE)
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
