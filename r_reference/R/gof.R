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

# The law to simulate from. For rounded data it is fitted to the cells.
null_parameters <- function(fit, sample, design, refit) {
  if (is.null(design$rounding) || !refit || length(fit$free) == 0) return(fit$par)
  cells <- open_ends(grouped_data(sample, design), fit$family)
  rough_fit(plain_family(fit), cells, "mle", fit$par, fit$free, fit$model$family != "pareto")
}

# The p-value of each column and of their smallest. Row 1 is the data, and large values reject.
monte_carlo_pvalues <- function(scores) {
  p <- apply(-signif(scores, 10), 2, rank, ties.method = "max") / nrow(scores)
  smallest <- apply(p, 1, min)
  list(parts = p[1, ], joint = mean(smallest <= smallest[1]))
}

check_gof <- function(model, data, design, parts, refit, least_failures, n_resamples, seed) {
  fit <- fit_model(model, data)
  names <- vapply(parts, `[[`, "", "name")
  complete <- design$name == "complete"
  record <- if (is.null(design$rounding)) identity else function(s) spread_ties(s, design)
  score <- function(h) statistics(parts, h$sample, h$name, h$family, h$par, complete)

  sample <- as_sample(data, design)
  tested <- hypothesis(fit, refit, function(data) fit_model(model, data)$par)(record(sample))
  observed <- score(tested)
  result <- rbind(
    if (model$method != "ks") rows(unlist(fit$par[fit$free]), fit$source),
    rows(labelled("statistic", observed, names), own("own formulas")),
    if (complete) {
      package_statistics(names, exp(tested$family$p(tested$sample$time, tested$par, TRUE)))
    }
  )
  if (n_resamples == 0) return(result)

  draw <- simulator(plain_family(fit), null_parameters(fit, sample, design, refit), data, design)
  test <- hypothesis(fit, refit, refitter(fit))
  null <- with_seed(seed, lapply(seq_len(n_resamples), function(i) {
    sample <- record(draw())
    if (sum(sample$failed) >= least_failures) suppressWarnings(score(test(sample)))
  }))
  scores <- na.omit(do.call(rbind, c(list(observed), null)))
  p <- monte_carlo_pvalues(sweep(scores, 2, ifelse(small_rejects(names, complete), -1, 1), `*`))
  values <- c(labelled("pvalue", p$parts, names), if (length(parts) > 1) c(pvalue = p$joint))
  rbind(result, rows(values, own("own simulation")))
}
