# Families that are built from another, and the product of spacings.

shifted_family <- function(base) {
  inside <- function(x, par) pmax(x - par$threshold, 1e-300)
  own_part <- function(par) par[names(base$lower)]
  new_family(
    base$source, c(base$lower, threshold = -Inf),
    d = function(x, par) ifelse(x > par$threshold, base$d(inside(x, par), own_part(par)), -Inf),
    p = function(x, par, lower) {
      ifelse(x > par$threshold, base$p(inside(x, par), own_part(par), lower), log(!lower))
    },
    q = function(u, par, lower) par$threshold + base$q(u, own_part(par), lower),
    start = function(x, held) {
      threshold <- if (is.null(held$threshold)) min(x) - spread(x) else held$threshold
      c(base$start(x[x > threshold] - threshold, held), threshold = threshold)
    },
    domain = c(-Inf, Inf)
  )
}

limited_family <- function(base) {
  own_part <- function(par) par[names(base$lower)]
  new_family(
    base$source, c(base$lower, fraction = 0),
    d = function(x, par) log(par$fraction) + base$d(x, own_part(par)),
    p = function(x, par, lower) {
      failed <- log(par$fraction) + base$p(x, own_part(par), TRUE)
      if (lower) failed else log1m_exp(failed)
    },
    q = function(u, par, lower) {
      share <- (if (lower) u else 1 - u) / par$fraction
      ifelse(share < 1, base$q(pmin(share, 1 - 1e-16), own_part(par), TRUE), Inf)
    },
    start = function(x, held) c(base$start(x, held), fraction = 0.5),
    domain = c(base$domain[1], Inf)
  )
}

# The family of a name such as weibull3, shifted_gamma or limited_weibull; otherwise NULL.
built_family <- function(name) {
  if (startsWith(name, "shifted_") || endsWith(name, "3")) {
    shifted_family(find_family(sub("^shifted_|3$", "", name)))
  } else if (startsWith(name, "limited_")) {
    limited_family(find_family(sub("^limited_", "", name)))
  }
}

# Starting values from the failures alone, for a family in which some units never fail.
limited_start <- function(family, data, held) {
  failed <- data$right < Inf
  start <- plain_start(family, lapply(data, `[`, failed), held)
  share <- sum(data$count[failed]) / sum(data$count)
  if (is.null(held$fraction)) start$fraction <- min(1.2 * share, (1 + share) / 2)
  start
}

# The likelihood may rise without bound as a threshold nears the first failure. So the search
# starts at the highest local maximum of its profile on a grid.
threshold_start <- function(family, data, held) {
  first <- min(data$right)
  gaps <- diff(range(data$left[is.finite(data$left)])) * exp(seq(-9, 4, 0.5))
  loglik <- likelihood(family, data)
  later <- lapply(data, `[`, data$right < Inf | data$left > first)
  fits <- lapply(first - gaps, function(threshold) {
    held$threshold <- threshold
    start <- starting_values(family, later, held)
    rough_fit(family, data, "mle", start, setdiff(names(start), names(held)), TRUE)
  })
  heights <- vapply(fits, loglik, 0)
  peaks <- which(diff(sign(diff(heights))) < 0) + 1
  if (length(peaks) == 0) peaks <- seq_along(heights)
  fits[[peaks[which.max(heights[peaks])]]]
}

# Intervals whose likelihood is the product of spacings. Each further failure of a tie gets a cell
# as wide as the smallest gap between failures.
spacing_data <- function(data) {
  times <- exact_times(data)
  ends <- unique(times)
  tied <- times[duplicated(times)]
  half <- min(diff(ends)) / 2
  running <- data$right == Inf
  list(left = c(-Inf, ends, tied - half, data$left[running]),
       right = c(ends, Inf, tied + half, data$right[running]),
       count = c(rep(1, length(ends) + 1 + length(tied)), data$count[running]))
}
