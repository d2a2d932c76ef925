# Goodness-of-fit statistics. A sample is list(time, failed, removed), in ascending order with
# failures first among ties: `failed` is 0 or 1, and `removed` units are censored at that time.

units_at_risk <- function(sample) rev(cumsum(rev(sample$failed + sample$removed)))
n_units <- function(sample) sum(sample$failed + sample$removed)

# x[i + w] - x[i - w], with the indices kept within the sample
spacings <- function(x, w) {
  i <- seq_along(x)
  x[pmin.int(i + w, length(x))] - x[pmax.int(i - w, 1)]
}

# Mendonca's eq. 3.9, for the ordered complete sample x. Small values reject.
kl_complete <- function(x, log_density, w) {
  exp(mean(log(length(x) * spacings(x, w) / (2 * w))) + mean(log_density))
}

# The censored statistics: Mendonca's eq. 4.6, and Park's (2005) with `masses` = 2w / n.
kl_censored <- function(sample, log_density, log_sf, w, masses = NULL) {
  n <- n_units(sample)
  if (is.null(masses)) {
    g <- units_at_risk(sample)
    masses <- spacings(1 - cumprod(g / (g + 1)), w)
  }
  unseen <- 1 - length(sample$time) / n
  entropy <- sum(log(spacings(sample$time, w) / masses)) / n -
    if (unseen > 0) unseen * log(unseen) else 0
  -entropy - (sum(log_density) + sum((sample$removed * log_sf)[sample$removed > 0])) / n
}

# The Kaplan-Meier estimate of F is `level[i]` from point i to point i + 1 of u = 0, F(t), 1. The
# last stretch counts only if the estimate has reached 1 and `truncated` is FALSE.
stretches <- function(sample, log_cdf, log_sf, truncated) {
  level <- c(0, 1 - cumprod(1 - sample$failed / units_at_risk(sample)))
  used <- seq_len(length(level) - (truncated || level[length(level)] < 1))
  log_u <- c(-Inf, log_cdf, 0)
  log_v <- c(0, log_sf, -Inf)
  list(level = level[used], from = exp(log_u[used]), to = exp(log_u[used + 1]),
       log_u = diff(log_u)[used], log_v = diff(log_v)[used], last = level[length(level)])
}

gaps <- function(s) {
  c(above = max(0, s$level - s$from, s$last - s$to[length(s$to)]), below = max(s$to - s$level))
}

cramer_von_mises <- function(s, n) n * sum((s$to - s$level)^3 - (s$from - s$level)^3) / 3

# (c - u)^2 / (u (1 - u)) = c^2 / u + (1 - c)^2 / (1 - u) - 1
anderson_darling <- function(s, n) {
  left <- (s$level^2 * s$log_u)[s$level > 0]
  right <- ((1 - s$level)^2 * s$log_v)[s$level < 1]
  value <- n * (sum(left) - sum(right) - sum(s$to - s$from))
  if (is.nan(value)) Inf else value
}

normal_scores <- function(log_cdf, log_sf) {
  ifelse(log_cdf < log_sf, qnorm(log_cdf, log.p = TRUE), -qnorm(log_sf, log.p = TRUE))
}

standardised <- function(y) (y - mean(y)) / sd(y)

chen_balakrishnan <- function(method, scores) {
  z <- standardised(scores)
  distance(method, pnorm(z, log.p = TRUE), pnorm(-z, log.p = TRUE))
}

# Park and Wang's plot for a Birnbaum-Saunders law; for other laws, that of the normal scores.
plot_correlation <- function(name, time, scores, par) {
  p <- ppoints(length(time))
  if (name != "bs" && !startsWith(name, "bs_")) return(cor(scores, qnorm(p)))
  kernel <- KERNELS[[if (name == "bs") "normal" else sub("bs_", "", name)]]
  cor(time, sqrt(time) * kernel_quantile(kernel, p, par))
}

# One point for each different failure time (Saldana Zepeda 2008).
nelson_aalen_correlation <- function(sample, log_sf) {
  failures <- which(sample$failed == 1)
  runs <- rle(sample$time[failures])$lengths
  first <- failures[cumsum(runs) - runs + 1]
  cor(-log_sf[first], cumsum(runs / units_at_risk(sample)[first]))
}

# The integral of (N - A)^2 dA over the square of the final A, where N counts the failures so far
# and A sums every unit's cumulative hazard so far.
martingale_distance <- function(sample, hazard) {
  if (any(hazard == Inf)) return(Inf)
  leaving <- sample$failed + sample$removed
  a <- c(0, cumsum(leaving * hazard) + (units_at_risk(sample) - leaving) * hazard)
  before <- cumsum(sample$failed) - sample$failed
  sum((a[-1] - before)^3 - (a[-length(a)] - before)^3) / (3 * a[length(a)]^2)
}

# Laio's (2004) transform of A^2 for a fitted Gumbel law.
laio_omega <- function(a2) {
  g <- function(a) 0.0403 + 0.116 * ((a - 0.169) / 0.229)^(1.141 / 0.851)
  if (a2 >= 1.2 * 0.169) g(a2) else g(1.2 * 0.169) * (a2 - 0.2 * 0.169) / 0.169
}

# The statistics in `parts`, a list of list(name, window), of a sample against a law.
statistics <- function(parts, sample, name, family, par, complete) {
  time <- sample$time
  n <- n_units(sample)
  log_cdf <- family$p(time, par, TRUE)
  log_sf <- family$p(time, par, FALSE)
  delayedAssign("log_density", family$d(time, par))
  delayedAssign("whole", stretches(sample, log_cdf, log_sf, FALSE))
  delayedAssign("cut", stretches(sample, log_cdf, log_sf, TRUE))
  delayedAssign("scores", normal_scores(log_cdf, log_sf))
  vapply(parts, function(part) {
    switch(part$name,
      kl = if (complete) kl_complete(time, log_density, part$window)
           else kl_censored(sample, log_density, log_sf, part$window),
      kl_park = kl_censored(sample, log_density, log_sf, part$window, 2 * part$window / n),
      ad = anderson_darling(whole, n),
      cvm = cramer_von_mises(whole, n),
      ks = max(gaps(whole)),
      kuiper = sum(gaps(whole)),
      martingale = martingale_distance(sample, -log_sf),
      ad_truncated = anderson_darling(cut, n),
      cvm_truncated = cramer_von_mises(cut, n),
      chen_balakrishnan = chen_balakrishnan("ad", scores),
      chen_balakrishnan_cvm = chen_balakrishnan("cvm", scores),
      correlation = plot_correlation(name, time, scores, par),
      nelson_aalen = nelson_aalen_correlation(sample, log_sf),
      laio = laio_omega(anderson_darling(whole, n)),
      stop("there is no statistic named ", part$name)
    )
  }, 0)
}

small_rejects <- function(name, complete) {
  name %in% c("correlation", "nelson_aalen") | (name == "kl" & complete)
}

# KL and A^2 of a complete sample against its fitted Birnbaum-Saunders law, in plain R.
bs_statistics <- function(x, window) {
  x <- sort.int(x)
  par <- bs_mle(x)
  z <- (sqrt(x / par$beta) - sqrt(par$beta / x)) / par$alpha
  log_density <- dnorm(z, log = TRUE) + log((x + par$beta) / (2 * par$alpha * sqrt(par$beta * x^3)))
  c(kl = kl_complete(x, log_density, window),
    ad = distance("ad", pnorm(z, log.p = TRUE), pnorm(-z, log.p = TRUE)))
}

# What goftest and stats make of the probabilities u of a complete sample.
package_statistics <- function(names, u) {
  if (min(u, 1 - u) < 1e-7) return(NULL)  # Without logs, they lose digits there.
  ks <- function(side) suppressWarnings(ks.test(u, "punif", alternative = side))$statistic
  normal <- pnorm(standardised(qnorm(u)))
  do.call(rbind, lapply(names, function(name) {
    row <- function(value, source) rows(labelled("statistic", value, name), package(source))
    switch(name,
      ad = row(goftest::ad.test(u)$statistic, "goftest::ad.test"),
      cvm = row(goftest::cvm.test(u)$statistic, "goftest::cvm.test"),
      ks = row(ks("two.sided"), "stats::ks.test"),
      kuiper = row(ks("less") + ks("greater"), "stats::ks.test"),
      chen_balakrishnan = row(goftest::ad.test(normal)$statistic, "goftest::ad.test"),
      chen_balakrishnan_cvm = row(goftest::cvm.test(normal)$statistic, "goftest::cvm.test")
    )
  }))
}
