# Goodness-of-fit tests, calibrated by simulation.

# log(x / first failure) of the later units, which is exponential if the data are Pareto.
pareto_reduction <- function(sample) {
  first <- match(1, sample$failed)
  later <- lapply(sample, `[`, -seq_len(first))
  later$time <- log(later$time / sample$time[first])
  later
}

# A function that fits a sample and returns the law to test it against, with the sample itself.
hypothesis <- function(fit, refit, estimate) {
  name <- fit$model$family
  family <- plain_family(fit)
  if (refit && name == "pareto" && fit$model$method == "mle" && length(fit$free) == 2) {
    exponential <- find_family("exponential")
    return(function(sample) {
      z <- pareto_reduction(sample)
      rate <- sum(z$failed) / sum(z$time * (z$failed + z$removed))
      list(sample = z, name = "exponential", family = exponential, par = list(rate = rate))
    })
  }
  function(sample) {
    par <- if (refit) estimate(as_data(sample)) else fit$par
    list(sample = sample, name = name, family = family, par = par)
  }
}

# The parameters that fit the counts in the cells of a rounded sample.
cell_parameters <- function(fit, sample, design, refit, precise) {
  if (!refit || length(fit$free) == 0) return(fit$par)
  family <- plain_family(fit)
  cells <- open_ends(grouped_data(sample, design), family)
  smooth <- fit$model$family != "pareto"
  if (precise) precise_fit(family, cells, "mle", fit$par, fit$free, smooth)$par
  else rough_fit(family, cells, "mle", fit$par, fit$free, smooth)
}

# A function that gives a sample as it is tested: rounded and spread, if the design rounds.
recorder <- function(fit, design, refit, coarse, precise) {
  if (is.null(design$rounding)) return(identity)
  family <- plain_family(fit)
  function(sample) {
    par <- if (coarse) cell_parameters(fit, sample, design, refit, precise)
    spread_ties(sample, design, if (coarse) share_of_law(family, par))
  }
}

# The p-value of each column and of their smallest. Row 1 is the data, and large values reject.
monte_carlo_pvalues <- function(scores) {
  p <- apply(-signif(scores, 10), 2, rank, ties.method = "max") / nrow(scores)
  smallest <- apply(p, 1, min)
  list(parts = p[1, ], joint = mean(smallest <= smallest[1]))
}

check_gof <- function(model, data, design, parts, refit, coarse, least_failures, n_resamples,
                      seed, levels = NULL) {
  fit <- fit_model(model, data)
  names <- vapply(parts, `[[`, "", "name")
  complete <- design$name == "complete"
  score <- function(h) statistics(parts, h$sample, h$name, h$family, h$par, complete)

  sample <- as_sample(data, design)
  recorded <- recorder(fit, design, refit, coarse, precise = TRUE)(sample)
  tested <- hypothesis(fit, refit, function(data) fit_model(model, data)$par)(recorded)
  observed <- score(tested)
  result <- rbind(
    if (model$method != "ks") rows(unlist(fit$par[fit$free]), fit$source),
    rows(labelled("statistic", observed, names), own("own formulas")),
    if (complete) {
      package_statistics(names, exp(tested$family$p(tested$sample$time, tested$par, TRUE)))
    }
  )
  if (n_resamples == 0) return(result)

  par <- if (is.null(design$rounding)) fit$par
         else cell_parameters(fit, sample, design, refit, precise = FALSE)
  draw <- simulator(plain_family(fit), par, data, design)
  record <- recorder(fit, design, refit, coarse, precise = FALSE)
  test <- hypothesis(fit, refit, refitter(fit))
  null <- with_seed(seed, lapply(seq_len(n_resamples), function(i) {
    sample <- record(draw())
    if (sum(sample$failed) >= least_failures) suppressWarnings(score(test(sample)))
  }))
  scores <- na.omit(do.call(rbind, c(list(observed), null)))
  p <- monte_carlo_pvalues(sweep(scores, 2, ifelse(small_rejects(names, complete), -1, 1), `*`))
  values <- c(labelled("pvalue", p$parts, names), if (length(parts) > 1) c(pvalue = p$joint))
  rbind(result, rows(values, own("own simulation")),
        critical_rows(scores[-1, , drop = FALSE], names, levels, small_rejects(names, complete)))
}
