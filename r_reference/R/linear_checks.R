# What is reported of a regression from fit_linear(). Its parameters are known by their numbers.

# The group of each row, if the spread has a free value for each group, as survreg's strata give.
strata_of <- function(model) {
  if (length(model$predictors) == 1) return(list(group = 1, rows = NULL))
  side <- model$predictors[[2]]
  keys <- apply(side$x, 1, paste, collapse = " ")
  if (length(unique(keys)) != ncol(side$x) || any(side$offset != 0)) return(NULL)
  list(group = match(keys, unique(keys)), rows = side$x[!duplicated(keys), , drop = FALSE])
}

# survreg's fit of the same model, or NULL where it has none.
survreg_linear <- function(fit) {
  model <- fit$model
  strata <- strata_of(model)
  name <- if (model$family == "normal") "gaussian" else model$family
  if (!name %in% c(SURVREG_FAMILIES, "gaussian") || is.null(strata) || length(model$held) ||
      !is.null(fit$data$entry)) return(NULL)
  main <- model$predictors[[1]]
  table <- list(response = make_surv(fit$data$left, fit$data$right), x = main$x,
                shift = main$offset, group = strata$group)
  formula <- if (max(strata$group) > 1) response ~ x - 1 + offset(shift) + strata(group)
             else response ~ x - 1 + offset(shift)
  environment(formula) <- asNamespace("survival")
  tight_survreg(formula, table, weights = fit$data$count, dist = name)
}

# Its scale is the lognormal or normal sigma, and one over the other families' shape.
survreg_rows <- function(fit) {
  found <- survreg_linear(fit)
  if (is.null(found)) return(NULL)
  p <- length(coef(found))
  sign <- if (fit$model$family %in% c("lognormal", "normal")) 1 else -1
  strata <- strata_of(fit$model)$rows
  convert <- function(theta) {
    logs <- sign * theta[-seq_len(p)]
    c(theta[seq_len(p)], if (is.null(strata)) exp(logs) else solve(strata, logs))
  }
  theta <- c(coef(found), log(found$scale))[seq_len(nrow(found$var))]
  slopes <- jacobian(convert, theta, 1e-5)
  errors <- sqrt(diag(slopes %*% found$var %*% t(slopes)))
  rows(c(labelled("estimate", convert(theta)), labelled("stderr", errors),
         labelled("pvalue", summary(found)$table[seq_len(p), "p"]),
         loglik = found$loglik[2], aic = AIC(found)), package("survival::survreg"))
}

# bbmle's estimates and standard errors. Its search starts half a standard error away.
bbmle_rows <- function(fit) {
  chart <- local_chart(fit)
  found <- mle2_fit(chart$deficit, length(fit$free))
  at <- function(u) reported(fit, chart$par(u))
  slopes <- jacobian(at, unname(bbmle::coef(found)))
  errors <- sqrt(diag(slopes %*% bbmle::vcov(found) %*% t(slopes)))
  rows(c(labelled("estimate", at(unname(bbmle::coef(found)))), labelled("stderr", errors),
         loglik = as.numeric(bbmle::logLik(found))), applied_to("bbmle::mle2", fit$family$source))
}

# With `packages`, bbmle is asked too. `units` are the rows whose residuals are wanted.
check_linear <- function(model, data, errors, units, packages = FALSE) {
  fit <- fit_linear(model, data)
  values <- reported(fit)
  loglik <- fitted_loglik(fit)
  k <- length(values)
  spread <- if (errors) {
    sqrt(diag(delta_covariance(fit, "observed information", function(par) reported(fit, par))))
  }
  z <- (values / spread)[seq_len(n_coefficients(fit) * errors)]
  rbind(
    rows(c(labelled("estimate", values), labelled("stderr", spread),
           labelled("pvalue", 2 * pnorm(-abs(z))),
           loglik = loglik, aic = 2 * k - 2 * loglik, bic = k * log(sum(data$count)) - 2 * loglik,
           labelled("cox_snell residual", if (length(units)) cox_snell(fit)[units], units)),
         fit$source),
    second_opinion("survival::survreg", survreg_rows(fit), loglik),
    if (packages && is_installed("bbmle")) second_opinion("bbmle::mle2", bbmle_rows(fit), loglik)
  )
}

# survreg's quantiles, and their limits if `wald`. Its `predict` mishandles an offset.
survreg_prediction_rows <- function(fit, new, q, level, wald) {
  plain <- length(new) == 1 && all(c(new[[1]]$offset, fit$model$predictors[[1]]$offset) == 0)
  found <- if (plain && length(q)) survreg_linear(fit)
  if (is.null(found)) return(NULL)
  table <- list(x = new[[1]]$x, shift = new[[1]]$offset)
  at <- predict(found, table, type = "uquantile", p = q, se.fit = TRUE)
  centre <- c(t(at$fit))
  reach <- qnorm((1 + level) / 2) * c(t(at$se.fit))
  life <- if (fit$model$additive) identity else exp
  values <- c(labelled("estimate quantile", life(centre)),
              if (wald) labelled("lower quantile", life(centre - reach)),
              if (wald) labelled("upper quantile", life(centre + reach)))
  structure(rows(values, package("survival::predict.survreg")), loglik = found$loglik[2])
}

# `methods` names the method of each target.
check_linear_intervals <- function(model, data, censoring, methods, level, new, q, t, mean, given,
                                   n_resamples, seed, packages = FALSE) {
  fit <- fit_linear(model, data)
  targets <- linear_targets(fit, new, q, t, mean, given)
  z <- qnorm((1 + level) / 2)
  values <- function(fit) vapply(targets, function(target) target$value(fit$par), 0)
  delayedAssign("refits", linear_bootstrap(fit, censoring, values, n_resamples, seed))
  found <- target_rows(fit, targets, methods, as.character(seq_along(fit$free)), function(name) {
    switch(methods[[name]],
      wald = wald_limits(fit, "observed information", targets[[name]], z),
      profile = , rstar = root_limits(fit, targets[[name]], z, methods[[name]] == "rstar"),
      bootstrap = percentile_rows(finished(targets[[name]], refits[, name]), name, level)
    )
  })
  rbind(
    found,
    second_opinion("survival::survreg", peak = fitted_loglik(fit), {
      survreg_prediction_rows(fit, new, q, level, identical(methods[["quantile 1"]], "wald"))
    }),
    if (packages && is_installed("bbmle") && methods[[1]] %in% c("profile", "wald")) {
      chosen <- targets[c(length(fit$free), length(fit$free) + 1)]  # A shape and a quantile.
      second_opinion("bbmle::mle2", bbmle_target_rows(fit, chosen, level, methods[[1]]))
    }
  )
}

# bbmle's profile or Wald limits of each target.
bbmle_target_rows <- function(fit, targets, level, method = "profile") {
  loglik <- likelihood(fit$family, fit$data)
  do.call(rbind, Map(function(target, name) {
    chart <- target_chart(fit, target)
    model <- mle2_fit(function(phi) -loglik(chart$par(phi)), chart$k)
    mle2_limits(model, chart$par, 1, function(par) finished(target, target$value(par)), method,
                level, name, applied_to("bbmle::mle2", fit$family$source))
  }, targets, names(targets)))
}

# The likelihood-ratio test of `model` within `larger`.
check_linear_nested <- function(model, larger, data, censoring, n_resamples, seed) {
  fit <- fit_linear(model, data)
  full <- fit_linear(larger, data)
  statistic <- 2 * (fitted_loglik(full) - fitted_loglik(fit))
  sides <- one_row_each(full$data)["sides"]
  simulated <- function(refit) {
    wider <- refit_linear(full, c(refit$data[c("left", "right", "count")], sides))
    2 * (fitted_loglik(wider) - fitted_loglik(refit))
  }
  df <- length(full$free) - length(fit$free)
  pvalue <- if (n_resamples == 0) chi_squared_tail(statistic, df)
            else exceedance(linear_bootstrap(fit, censoring, simulated, n_resamples, seed), statistic)
  by_anova <- function(small, large) {
    if (is.null(small) || is.null(large)) return(NULL)
    table <- anova(small, large)
    values <- c(statistic = table$Deviance[2], pvalue = if (n_resamples == 0) table[2, "Pr(>Chi)"])
    structure(rows(values, package("survival::anova.survreg")),
              loglik = small$loglik[2] + large$loglik[2])
  }
  rbind(rows(c(statistic = statistic, pvalue = pvalue), fit$source),
        second_opinion("survival::survreg", by_anova(survreg_linear(fit), survreg_linear(full)),
                       fitted_loglik(fit) + fitted_loglik(full)))
}

# Tests that the Cox-Snell residuals are standard exponential.
check_linear_gof <- function(model, data, censoring, design, names, n_resamples, seed) {
  fit <- fit_linear(model, data)
  parts <- lapply(names, function(name) list(name = name))
  exponential <- find_family("exponential")
  measure <- function(fit) {
    failed <- fit$data$left == fit$data$right
    sample <- ordered_sample(signif(cox_snell(fit), 12), failed, !failed)
    statistics(parts, sample, "exponential", exponential, list(rate = 1), FALSE)
  }
  record <- function(units) {
    if (is.null(design$rounding)) return(units)
    failed <- units$left == units$right
    units$left <- spread_within_groups(units$left, failed, covariate_groups(units), design)
    units$right <- ifelse(failed, units$left, Inf)
    units
  }
  tested <- replace(fit, "data", list(record(one_row_each(fit$data))))
  tested$par <- precise_fit(fit$family, tested$data, "mle", fit$par, fit$free, model$smooth)$par
  observed <- measure(tested)
  direct <- rbind(rows(labelled("statistic", observed, names), own("own formulas")),
                  if (censoring == "complete") package_statistics(names, pexp(cox_snell(tested))))
  if (n_resamples == 0) return(direct)
  null <- linear_bootstrap(fit, censoring, measure, n_resamples, seed, record)
  p <- monte_carlo_pvalues(na.omit(rbind(observed, null)))
  rbind(direct, rows(c(labelled("pvalue", p$parts, names), pvalue = p$joint), own("own bootstrap")))
}
