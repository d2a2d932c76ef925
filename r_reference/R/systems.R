# Systems of independent parts. A description is list(family, par) for a component, or
# list(kind, parts, copies). Its law is a function of x that gives log F, log S and log f.

SYSTEMS <- own("own system formulas")

joined <- function(kind, part, copies) list(kind = kind, parts = list(part), copies = copies)

log_sum_exp <- function(terms) {
  top <- do.call(pmax, terms)
  total <- Reduce(`+`, lapply(terms, function(term) exp(term - top)))
  ifelse(is.finite(top), top + log(total), top)
}

# evd takes one tail as 1 minus the other, which is not enough for a billion components.
extreme_tails <- function(name, par, x) {
  sign <- if (endsWith(name, "_min")) -1 else 1
  z <- sign * (x - par$loc) / par$scale
  shape <- if (is.null(par$shape)) 0 else par$shape
  y <- if (shape == 0) z else log1p(pmax(shape * z, -1)) / shape
  if (startsWith(name, "gpd")) {
    tails <- list(log1m_exp(-pmax(y, 0)), -pmax(y, 0))
  } else {
    tails <- list(-exp(-y), ifelse(y > 40, -y, log1m_exp(-exp(-y))))
  }
  if (sign > 0) tails else rev(tails)
}

component_law <- function(name, par) {
  family <- find_family(name)
  middle <- family$q(0.5, par, TRUE)
  function(x) suppressWarnings({
    x <- pmin(pmax(x, family$domain[1]), family$domain[2])
    tails <- if (grepl("^(gev|gumbel|gpd)", name)) extreme_tails(name, par, x)
             else list(family$p(x, par, TRUE), family$p(x, par, FALSE))
    early <- x < middle
    small <- ifelse(early, tails[[1]], tails[[2]])
    small[is.na(small)] <- -Inf
    large <- log1p(-exp(small))
    density <- ifelse(small == -Inf, -Inf, family$d(x, par))
    list(cdf = ifelse(early, small, large), sf = ifelse(early, large, small), pdf = density)
  })
}

# In series the reliabilities multiply and the hazards add; in parallel, F takes the place of S.
system_law <- function(description) {
  if (is.null(description$kind)) return(component_law(description$family, description$par))
  parts <- lapply(description$parts, system_law)
  copies <- description$copies
  sides <- if (description$kind == "series") c("sf", "cdf") else c("cdf", "sf")
  function(x) {
    values <- lapply(parts, function(part) part(x))
    each <- function(fn) Map(fn, values, copies)
    product <- Reduce(`+`, each(function(v, n) n * v[[sides[1]]]))
    union <- log_sum_exp(each(function(v, n) log(n) + v[[sides[2]]]))
    vanishing <- union < -40  # Then the chance that any part has gone is the sum of their chances.
    product[vanishing] <- -exp(union[vanishing])
    rate <- log_sum_exp(each(function(v, n) log(n) + v$pdf - v[[sides[1]]]))
    setNames(list(product, ifelse(vanishing, union, log1m_exp(product)),
                  ifelse(product == -Inf, -Inf, product + rate)), c(sides, "pdf"))
  }
}

# The times at which log(F / S) takes given values, by bisection on magnitudes and then on times.
time_at_odds <- function(law, log_odds) {
  bisect <- function(low, high, time, steps) {
    for (i in seq_len(steps)) {
      middle <- (low + high) / 2
      at <- law(time(middle))
      early <- at$cdf - at$sf < log_odds
      low[early] <- middle[early]
      high[!early] <- middle[!early]
    }
    list(low = time(low), high = time(high))
  }
  ends <- rep(1380, length(log_odds))
  rough <- bisect(-ends, ends, function(s) sign(s) * exp(abs(s) - 690), 14)
  bisect(rough$low, rough$high, identity, 50)$high
}

# The mean of the quantile function. The trapezoidal rule serves unless the law has a kink.
mean_life <- function(law) {
  integrand <- function(s) time_at_odds(law, sinh(s)) * dlogis(sinh(s)) * cosh(s)
  terms <- 0.025 * integrand(seq(-7.2, 7.2, 0.025))
  noise <- 1e-10 * sum(abs(terms))
  if (abs(2 * sum(terms[c(TRUE, FALSE)]) - sum(terms)) < noise) return(sum(terms))
  integrate(integrand, -7.2, 7.2, rel.tol = 1e-10, abs.tol = noise)$value
}

# evd's distribution of the largest or the smallest of equal parts, nested as the system is. NULL
# if parts differ, or are so many that evd, which takes no logarithms, would lose digits.
evd_system <- function(description, size = 1) {
  if (is.null(description$kind)) {
    family <- find_family(description$family)
    par <- description$par
    return(list(d = function(x, log = FALSE) if (log) family$d(x, par) else exp(family$d(x, par)),
                p = function(x) exp(family$p(x, par, TRUE)),
                q = function(p) family$q(p, par, TRUE), source = family$source))
  }
  n <- description$copies
  if (length(n) > 1 || n != round(n) || size * n > 1e4) return(NULL)
  part <- evd_system(description$parts[[1]], size * n)
  if (is.null(part)) return(NULL)
  largest <- description$kind == "parallel"
  list(d = function(x, log = FALSE) {
         evd::dextreme(x, part$d, part$p, mlen = n, largest = largest, log = log)
       },
       p = function(x) evd::pextreme(x, part$p, mlen = n, largest = largest),
       q = function(p) evd::qextreme(p, part$q, mlen = n, largest = largest), source = part$source)
}

# Its values away from the far tails.
evd_system_rows <- function(system, time, q) {
  found <- evd_system(system)
  if (is.null(found)) return(NULL)
  second_opinion("evd::pextreme", {
    i <- which(abs(found$p(time) - 0.5) < 0.49)
    j <- which(abs(q - 0.5) < 0.49)
    rows(c(labelled("logcdf", log(found$p(time[i])), i),
           labelled("pdf", if (length(i)) found$d(time[i]), i),
           labelled("quantile", if (length(j)) found$q(q[j]), j)),
         applied_to("evd::pextreme, dextreme, qextreme", found$source))
  })
}

check_system <- function(system, time, q, mean) {
  law <- system_law(system)
  at <- law(time)
  found <- rows(c(labelled("logcdf", at$cdf), labelled("logsf", at$sf),
                  labelled("pdf", exp(at$pdf)), labelled("hazard", exp(at$pdf - at$sf)),
                  labelled("quantile", time_at_odds(law, qlogis(q))),
                  if (mean) c(mean = mean_life(law))), SYSTEMS)
  rbind(found, evd_system_rows(system, time, q))
}

# The least number of strings, or of components in a block, that reaches the target.
check_redundancy <- function(component, layout, n, l, time, target) {
  target <- target * (1 - 1e-15)  # A target that is met but for rounding is met.
  if (layout == "parallel_series") {
    string <- joined("series", component, l)
    n <- max(1, ceiling(log1p(-target) / system_law(string)(time)$cdf))
    system <- joined("parallel", string, n)
  } else {
    l <- max(1, ceiling(log1m_exp(log(target) / n) / system_law(component)(time)$cdf))
    system <- joined("series", joined("parallel", component, l), n)
  }
  rows(c(n = n, l = l, reliability = exp(system_law(system)(time)$sf)), SYSTEMS)
}
