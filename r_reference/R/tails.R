# The k most extreme lifetimes: the extreme value index, and the E and T tests (Reis 2011, 3.4.1).

# The k + 1 largest values, descending; the last is the threshold.
top_values <- function(x, k, sign, shift) {
  x <- sort(sign * x, decreasing = TRUE)
  x[seq_len(k + 1)] - if (shift) min(x) else 0
}

moment_estimates <- function(top) {
  logs <- log(top[-length(top)] / top[length(top)])
  list(logs = logs, plus = mean(logs), minus = 1 - 0.5 / (1 - mean(logs)^2 / mean(logs^2)))
}

excess_fit <- function(top) {
  excess <- top[-length(top)] - top[length(top)]
  # evd gives an excess of exactly 0 no density, so the law starts just below it.
  held <- list(loc = -1e-13 * max(excess))
  model <- list(family = "gpd", method = "mle", held = held, smooth = TRUE)
  fit_model(model, list(left = excess, right = excess, count = rep(1, length(excess))))
}

# The sum over i of the integral of fn(t, i) from ends[i] to ends[i + 1].
stepwise_integral <- function(fn, ends) {
  piece <- function(i) integrate(fn, ends[i], ends[i + 1], i = i, rel.tol = 1e-10)$value
  sum(vapply(which(diff(ends) > 0), piece, 0))
}

tail_quantile <- function(t, index) box_cox(1 / t, index)

e_statistic <- function(m) {
  k <- length(m$logs)
  k * stepwise_integral(function(t, i) {
    (m$logs[i] / m$plus - (1 - m$minus) * tail_quantile(t, m$minus))^2 * t^2
  }, (0:k) / k)
}

t_statistic <- function(fit) {
  k <- length(fit$data$left)
  steps <- exp(fit$family$p(fit$data$left, fit$par, FALSE))
  k * stepwise_integral(function(t, i) ((i - 1) / k - t)^2 / t, c(0, steps, 1))
}

# The limit law is a sum of chi-squared variables weighted by a covariance kernel's eigenvalues.
limit_weights <- function(name, index, nodes = 400) {
  u <- (seq_len(nodes) - 0.5) / nodes
  t <- u^3
  width <- 3 * u^2 / nodes
  if (name == "e") index <- min(index, 0)
  z <- tail_quantile(t, index)
  dz <- (tail_quantile(t, index + 1e-5) - tail_quantile(t, index - 1e-5)) / 2e-5
  bridge <- outer(t, t, pmin) - outer(t, t)
  if (name == "t") {
    j <- rbind(t^(index + 1) * dz, t^(index + 1) * z)
    covariance <- bridge - (1 + index) * t(j) %*% matrix(c(1 + index, -1, -1, 2), 2) %*% j
    w <- sqrt(width / t)
  } else {
    r <- (1 - index)^2 * (1 - 2 * index) * ((1 - 2 * index) * z - 2) * width
    times_m <- function(a) {
      (1 - index) * a - (1 - index)^2 * z %*% (width %*% a) + (z - (1 - index) * dz) %*% (r %*% a)
    }
    covariance <- times_m(t(times_m(bridge / outer(t, t)^(index + 1))))
    w <- sqrt(t^2 * width)
  }
  eigen(covariance * outer(w, w), symmetric = TRUE, only.values = TRUE)$values
}

# Imhof's inversion formula for the upper tail of that sum.
imhof <- function(x, weights) {
  integrand <- function(u) {
    scaled <- outer(weights, u)
    sin((colSums(atan(scaled)) - x * u) / 2) / (u * exp(colSums(log1p(scaled^2)) / 4))
  }
  0.5 + integrate(integrand, 0, 40 / weights[5], rel.tol = 1e-7, subdivisions = 2000)$value / pi
}

check_tail_test <- function(x, k, sign, shift, name) {
  top <- top_values(x, k, sign, shift)
  if (name == "e") {
    m <- moment_estimates(top)
    index <- rows(c(index = m$plus + m$minus), own("own formulas"))
    statistic <- e_statistic(m)
  } else {
    fit <- excess_fit(top)
    index <- rows(c(index = fit$par$shape), fit$source)
    statistic <- t_statistic(fit)
  }
  pvalue <- imhof(statistic, limit_weights(name, index$value))
  rbind(index, rows(c(statistic = statistic, pvalue = pvalue), own("own quadrature")))
}

check_tail_index <- function(x, k, sign, shift, method) {
  top <- top_values(x, k, sign, shift)
  if (method == "mle") {
    fit <- excess_fit(top)
    g <- fit$par$shape
    error <- if (g > -0.5) (1 + g) / sqrt(k) else NaN
    return(rbind(rows(c(estimate = g, scale = fit$par$scale), fit$source),
                 rows(c(stderr = error), own("own formulas"))))
  }
  m <- moment_estimates(top)
  g <- m$plus + m$minus
  h <- min(g, 0)
  light <- (1 - h)^2 * (1 - 2 * h) *
    (4 - 8 * (1 - 2 * h) / (1 - 3 * h) + (5 - 11 * h) * (1 - 2 * h) / ((1 - 3 * h) * (1 - 4 * h)))
  rows(c(estimate = g, stderr = sqrt((light + max(g, 0)^2) / k)), own("own formulas"))
}

# Laio's omega of a fitted Gumbel law, with its asymptotic p-value.
check_laio <- function(a2) {
  omega <- vapply(a2, laio_omega, 0)
  pvalue <- goftest::pCvM(omega, lower.tail = FALSE)
  rbind(rows(labelled("omega", omega), own("own formulas")),
        rows(labelled("pvalue", pvalue), package("goftest::pCvM")))
}
