# Standard symmetric laws. A kernel has a log-density `d`, the log of its upper tail `tail` for
# z >= 0 and a sampler `r`; `k` holds its constants.

# The trapezoidal rule for a half-line, after the substitution x = exp(t - exp(-t)).
HALF_LINE <- local({
  t <- seq(-3.5, 4.2, 0.125)
  x <- exp(t - exp(-t))
  list(x = x, weight = 0.125 * x * (1 + exp(-t)))
})

# The log of the upper tail of the log-density d, which decays over a length of about reach(z, k).
by_quadrature <- function(d, reach) function(z, k) {
  length <- reach(z, k) + 0 * z
  height <- d(z + length, k)
  heights <- d(z + outer(length, HALF_LINE$x), k)
  log(length * drop(exp(heights - height) %*% HALF_LINE$weight)) + height
}

random_signs <- function(n) sample(c(-1, 1), n, replace = TRUE)

logistic1_shape <- function(z) -z^2 - 2 * log1p(exp(-z^2))
logistic1_area <- integrate(function(z) exp(logistic1_shape(z)), -Inf, Inf, rel.tol = 1e-13)$value
logistic1_density <- function(z, k) logistic1_shape(z) - log(logistic1_area)

bessel_density <- function(z, k) {
  x <- pmax(abs(z) / k$r, 1e-30)
  k$q * log(x / 2) + log(besselK(x, abs(k$q), expon.scaled = TRUE)) - x -
    log(k$r) - log(pi) / 2 - lgamma(k$q + 0.5)
}

kotz_shape <- function(k) (2 * k$q - 1) / (2 * k$s)
pearson7_stretch <- function(k) sqrt((2 * k$q - 1) / k$r)

KERNELS <- list(
  normal = list(
    d = function(z, k) dnorm(z, log = TRUE),
    tail = function(z, k) pnorm(-z, log.p = TRUE),
    q = function(p, k) qnorm(p),
    r = function(n, k) rnorm(n)
  ),
  t = list(
    constants = c(df = 0),
    d = function(z, k) dt(z, k$df, log = TRUE),
    tail = function(z, k) pt(-z, k$df, log.p = TRUE),
    q = function(p, k) qt(p, k$df),
    r = function(n, k) rt(n, k$df)
  ),
  cauchy = list(
    d = function(z, k) dcauchy(z, log = TRUE),
    tail = function(z, k) pcauchy(-z, log.p = TRUE),
    q = function(p, k) qcauchy(p),
    r = function(n, k) rcauchy(n)
  ),
  logistic = list(
    d = function(z, k) dlogis(z, log = TRUE),
    tail = function(z, k) plogis(-z, log.p = TRUE),
    q = function(p, k) qlogis(p),
    r = function(n, k) rlogis(n)
  ),
  logistic1 = list(
    d = logistic1_density,
    tail = by_quadrature(logistic1_density, function(z, k) 0.4 / (1 + z)),
    r = function(n, k) {
      kept <- numeric()
      while (length(kept) < n) {
        z <- rnorm(3 * n, sd = sqrt(0.5))
        kept <- c(kept, z[runif(3 * n) < plogis(z^2)^2])
      }
      kept[seq_len(n)]
    }
  ),
  laplace = list(
    d = function(z, k) -abs(z) - log(2),
    tail = function(z, k) -z - log(2),
    q = function(p, k) VGAM::qlaplace(p),
    r = function(n, k) rexp(n) - rexp(n)
  ),
  pearson7 = list(
    constants = c(q = 0.5, r = 0),
    d = function(z, k) lgamma(k$q) - lgamma(k$q - 0.5) - log(k$r * pi) / 2 - k$q * log1p(z^2 / k$r),
    tail = function(z, k) pt(-z * pearson7_stretch(k), 2 * k$q - 1, log.p = TRUE),
    q = function(p, k) qt(p, 2 * k$q - 1) / pearson7_stretch(k),
    r = function(n, k) rt(n, 2 * k$q - 1) / pearson7_stretch(k)
  ),
  kotz = list(  # r |Z|^(2s) is gamma
    constants = c(q = 0.5, r = 0, s = 0),
    d = function(z, k) {
      log(k$s * abs(z)^(2 * k$q - 2)) + kotz_shape(k) * log(k$r) - k$r * abs(z)^(2 * k$s) -
        lgamma(kotz_shape(k))
    },
    tail = function(z, k) {
      pgamma(z^(2 * k$s), kotz_shape(k), k$r, lower.tail = FALSE, log.p = TRUE) - log(2)
    },
    r = function(n, k) random_signs(n) * rgamma(n, kotz_shape(k), k$r)^(0.5 / k$s)
  ),
  bessel = list(  # a normal law with a gamma variance
    constants = c(q = -0.5, r = 0),
    d = bessel_density,
    tail = by_quadrature(bessel_density, function(z, k) k$r * sqrt(1 + k$q)),
    r = function(n, k) k$r * rnorm(n) * sqrt(2 * rgamma(n, k$q + 0.5))
  ),
  special = list(  # Z^4 / (1 + Z^4) is beta(1/4, 3/4)
    d = function(z, k) log(sqrt(2) / pi) - log1p(z^4),
    tail = function(z, k) {
      near <- pbeta(z^4 / (1 + z^4), 0.25, 0.75, lower.tail = FALSE, log.p = TRUE)
      ifelse(z < 1, near, pbeta(1 / (1 + z^4), 0.75, 0.25, log.p = TRUE)) - log(2)
    },
    r = function(n, k) random_signs(n) * (rgamma(n, 0.25) / rgamma(n, 0.75))^0.25
  )
)

# log P(Z <= z)
kernel_logcdf <- function(kernel, z, k) {
  value <- kernel$tail(abs(z), k)
  upper <- which(z > 0)
  value[upper] <- log1p(-exp(value[upper]))
  value
}

kernel_quantile <- function(kernel, p, k) {
  if (!is.null(kernel$q)) return(kernel$q(p, k))
  vapply(p, function(one) {
    if (one == 0.5) return(0)
    gap <- function(z) kernel_logcdf(kernel, z, k) - log(min(one, 1 - one))
    sign(0.5 - one) * uniroot(gap, c(-3, 0), extendInt = "upX", tol = 1e-14)$root
  }, 0)
}
