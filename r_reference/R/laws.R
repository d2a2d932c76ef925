# The families, under pybsgof's names and parameters.
#
# A family has the `lower` bounds of its parameters; a log-density `d(x, par)`; a log-probability
# `p(x, par, lower)` and a quantile `q(p, par, lower)` of either tail; a sampler `r(n, par)`; and
# `start(x, held)`, rough estimates from positive or real values x.

new_family <- function(source, lower, d, p, q, start, domain = c(0, Inf), r = NULL) {
  if (is.null(r)) r <- function(n, par) q(runif(n), par, TRUE)
  list(source = source, lower = lower, d = d, p = p, q = q, r = r, start = start, domain = domain)
}

# A family from d, p and q functions in the style of base R. `spell` names their arguments.
standard_family <- function(name, lower, d, p, q, start, spell = identity, domain = c(0, Inf)) {
  new_family(
    package(name), lower,
    d = function(x, par) do.call(d, c(list(x), spell(par), log = TRUE)),
    p = function(x, par, lower) {
      do.call(p, c(list(x), spell(par), lower.tail = lower, log.p = TRUE))
    },
    q = function(u, par, lower) do.call(q, c(list(u), spell(par), lower.tail = lower)),
    start = start, domain = domain
  )
}

# The law of X when score(X) follows a kernel. `slope` is the log of the score's derivative.
kernel_family <- function(kernel, lower, score, slope, inverse, start, domain) {
  new_family(
    own("own formulas"), c(lower, kernel$constants),
    d = function(x, par) kernel$d(score(x, par), par) + slope(x, par),
    p = function(x, par, lower) kernel_logcdf(kernel, (2 * lower - 1) * score(x, par), par),
    q = function(u, par, lower) inverse((2 * lower - 1) * kernel_quantile(kernel, u, par), par),
    r = function(n, par) inverse(kernel$r(n, par), par),
    start = start, domain = domain
  )
}

spread <- function(x) if (IQR(x) > 0) IQR(x) / 1.35 else sd(x)

gbs_family <- function(kernel) {
  kernel_family(
    kernel, c(alpha = 0, beta = 0),
    score = function(x, par) (sqrt(x / par$beta) - sqrt(par$beta / x)) / par$alpha,
    slope = function(x, par) log((x + par$beta) / (2 * par$alpha * sqrt(par$beta))) - 1.5 * log(x),
    inverse = function(z, par) par$beta * exp(2 * asinh(par$alpha * z / 2)),
    start = function(x, held) list(alpha = spread(log(x)), beta = median(x), df = 8),
    domain = c(0, Inf)
  )
}

# With `scaled = FALSE`, sigma is 2: the law of the log of a generalized Birnbaum-Saunders life.
sinh_family <- function(kernel, scaled) {
  sigma <- function(par) if (scaled) par$sigma else 2
  kernel_family(
    kernel, c(alpha = 0, mu = -Inf, if (scaled) c(sigma = 0)),
    score = function(x, par) 2 / par$alpha * sinh((x - par$mu) / sigma(par)),
    slope = function(x, par) log(2 * cosh((x - par$mu) / sigma(par)) / (par$alpha * sigma(par))),
    inverse = function(z, par) par$mu + sigma(par) * asinh(par$alpha * z / 2),
    start = function(x, held) {
      list(alpha = if (scaled) 2 else spread(x), mu = median(x), sigma = spread(x), df = 8)
    },
    domain = c(-Inf, Inf)
  )
}

# X^k is Lindley, with k = sign or sign * alpha. The quantile is the root of VGAM's cdf.
lindley_family <- function(sign, powered) {
  power <- function(par) if (powered) sign * par$alpha else sign
  p <- function(x, par, lower) {
    VGAM::plind(x^power(par), par$beta, lower.tail = lower == (sign > 0), log.p = TRUE)
  }
  new_family(
    package("VGAM::dlind, plind"), c(if (powered) c(alpha = 0), beta = 0),
    d = function(x, par) {
      k <- power(par)
      VGAM::dlind(x^k, par$beta, log = TRUE) + log(abs(k)) + (k - 1) * log(x)
    },
    p = p,
    q = function(u, par, lower) {
      time <- function(log_rate_y) exp((log_rate_y - log(par$beta)) / power(par))
      vapply(u, function(one) {
        time(uniroot(function(s) exp(p(time(s), par, lower)) - one, c(-40, 6), tol = 1e-14)$root)
      }, 0)
    },
    r = function(n, par) {
      rgamma(n, 1 + (runif(n) < 1 / (1 + par$beta)), par$beta)^(1 / power(par))
    },
    start = function(x, held) {
      alpha <- if (is.null(held$alpha)) 1.2 / sd(log(x)) else held$alpha
      list(alpha = alpha, beta = 1.5 / mean(x^power(list(alpha = alpha))))
    }
  )
}

# A law of evd. For minima (sign -1) it is the law of -X.
evd_family <- function(name, lower, d, p, q, sign, start) {
  shape <- function(par) if (is.null(par$shape)) 0 else par$shape
  new_family(
    package(name), lower,
    d = function(x, par) d(sign * x, sign * par$loc, par$scale, shape(par), log = TRUE),
    p = function(x, par, lower) {
      log(p(sign * x, sign * par$loc, par$scale, shape(par), lower.tail = lower == (sign > 0)))
    },
    q = function(u, par, lower) {
      sign * q(u, sign * par$loc, par$scale, shape(par), lower.tail = lower == (sign > 0))
    },
    start = start, domain = c(-Inf, Inf)
  )
}

gev_family <- function(sign, shaped) {
  evd_family(
    "evd::dgev, pgev, qgev", c(loc = -Inf, scale = 0, if (shaped) c(shape = -Inf)),
    evd::dgev, evd::pgev, evd::qgev, sign,
    function(x, held) {
      reach <- 2 * abs(if (is.null(held$shape)) 0 else held$shape) * diff(range(x))
      list(loc = mean(x) - sign * 0.45 * sd(x), scale = max(0.78 * sd(x), reach), shape = 0.01)
    }
  )
}

gpd_family <- function(sign) {
  evd_family(
    "evd::dgpd, pgpd, qgpd", c(shape = -Inf, scale = 0, loc = -Inf),
    evd::dgpd, evd::pgpd, evd::qgpd, sign,
    function(x, held) {
      excess <- abs(x - held$loc)
      list(shape = 0.05, scale = if (isTRUE(held$shape < 0)) max(excess) else mean(excess))
    }
  )
}

bs_family <- function() {
  family <- standard_family(
    "VGAM::dbisa, pbisa, qbisa", c(alpha = 0, beta = 0), VGAM::dbisa, VGAM::pbisa, VGAM::qbisa,
    start = gbs_family(KERNELS$normal)$start,
    spell = function(par) list(scale = par$beta, shape = par$alpha)
  )
  quantile <- family$q  # qbisa cancels in the lower tail; beta^2 / T has the law of T.
  family$q <- function(u, par, lower) {
    if (lower) par$beta^2 / quantile(u, par, FALSE) else quantile(u, par, FALSE)
  }
  family
}

# exp(2 (X - mu) / sigma) is Birnbaum-Saunders with median 1. Unless `scaled`, sigma is 2.
log_bs_family <- function(scaled) {
  bs <- bs_family()
  sigma <- function(par) if (scaled) par$sigma else 2
  power <- function(x, par) 2 * (x - par$mu) / sigma(par)
  unit <- function(par) list(alpha = par$alpha, beta = 1)
  utils::modifyList(sinh_family(KERNELS$normal, scaled), list(
    source = bs$source,
    d = function(x, par) bs$d(exp(power(x, par)), unit(par)) + power(x, par) + log(2 / sigma(par)),
    p = function(x, par, lower) bs$p(exp(power(x, par)), unit(par), lower),
    q = function(u, par, lower) par$mu + sigma(par) * log(bs$q(u, unit(par), lower)) / 2
  ))
}

# The square root of X follows VGAM's generalized Rayleigh distribution.
generalized_exponential_family <- function() {
  new_family(
    package("VGAM::dgenray, pgenray, qgenray"), c(shape = 0, rate = 0),
    d = function(x, par) {
      VGAM::dgenray(sqrt(x), par$rate^-0.5, par$shape, log = TRUE) - log(2 * sqrt(x))
    },
    p = function(x, par, lower) {
      log_cdf <- VGAM::pgenray(sqrt(x), par$rate^-0.5, par$shape, log.p = TRUE)
      if (lower) log_cdf else log1m_exp(log_cdf)
    },
    q = function(u, par, lower) VGAM::qgenray(u, par$rate^-0.5, par$shape, lower.tail = lower)^2,
    start = function(x, held) list(shape = 1, rate = 1 / mean(x))
  )
}

half_normal_family <- function() {  # (X / scale)^2 is chi-squared
  new_family(
    package("stats::dnorm, pchisq, qchisq"), c(scale = 0),
    d = function(x, par) log(2) + dnorm(x, sd = par$scale, log = TRUE),
    p = function(x, par, lower) pchisq((x / par$scale)^2, 1, lower.tail = lower, log.p = TRUE),
    q = function(u, par, lower) par$scale * sqrt(qchisq(u, 1, lower.tail = lower)),
    start = function(x, held) list(scale = mean(x))
  )
}

find_family <- function(name) {
  built <- built_family(name)
  if (!is.null(built)) return(built)
  kernel <- KERNELS[[sub("^(log_)?bs_", "", name)]]
  if (startsWith(name, "bs_") && !is.null(kernel)) return(gbs_family(kernel))
  if (startsWith(name, "log_bs_") && !is.null(kernel)) return(sinh_family(kernel, FALSE))
  shape_and_scale <- function(x, held) list(shape = 1 / sd(log(x)), scale = median(x))
  switch(name,
    bs = bs_family(),
    log_bs = log_bs_family(FALSE),
    sinh_normal = log_bs_family(TRUE),
    sinh_t = sinh_family(KERNELS$t, TRUE),
    lindley = lindley_family(1, FALSE),
    inverse_lindley = lindley_family(-1, FALSE),
    power_lindley = lindley_family(1, TRUE),
    inverse_power_lindley = lindley_family(-1, TRUE),
    gumbel = gev_family(1, FALSE),
    gumbel_min = gev_family(-1, FALSE),
    gev = gev_family(1, TRUE),
    gev_min = gev_family(-1, TRUE),
    gpd = gpd_family(1),
    gpd_min = gpd_family(-1),
    generalized_exponential = generalized_exponential_family(),
    half_normal = half_normal_family(),
    exponential = standard_family(
      "stats::dexp, pexp, qexp", c(rate = 0), dexp, pexp, qexp,
      function(x, held) list(rate = 1 / mean(x))
    ),
    weibull = standard_family(
      "stats::dweibull, pweibull, qweibull", c(shape = 0, scale = 0), dweibull, pweibull, qweibull,
      shape_and_scale
    ),
    gamma = standard_family(
      "stats::dgamma, pgamma, qgamma", c(shape = 0, rate = 0), dgamma, pgamma, qgamma,
      function(x, held) list(shape = mean(x)^2 / var(x), rate = mean(x) / var(x))
    ),
    lognormal = standard_family(
      "stats::dlnorm, plnorm, qlnorm", c(mu = -Inf, sigma = 0), dlnorm, plnorm, qlnorm,
      function(x, held) list(mu = mean(log(x)), sigma = sd(log(x))),
      spell = function(par) list(meanlog = par$mu, sdlog = par$sigma)
    ),
    normal = standard_family(
      "stats::dnorm, pnorm, qnorm", c(mu = -Inf, sigma = 0), dnorm, pnorm, qnorm,
      function(x, held) list(mu = mean(x), sigma = sd(x)),
      spell = function(par) list(mean = par$mu, sd = par$sigma), domain = c(-Inf, Inf)
    ),
    inverse_gaussian = standard_family(
      "actuar::dinvgauss, pinvgauss, qinvgauss", c(mu = 0, shape = 0),
      actuar::dinvgauss, actuar::pinvgauss, actuar::qinvgauss,
      function(x, held) list(mu = mean(x), shape = mean(x)^3 / var(x)),
      spell = function(par) list(mean = par$mu, shape = par$shape)
    ),
    beta = standard_family(
      "stats::dbeta, pbeta, qbeta", c(a = 0, b = 0), dbeta, pbeta, qbeta,
      function(x, held) list(a = 4 * mean(x), b = 4 * (1 - mean(x))),
      spell = function(par) list(shape1 = par$a, shape2 = par$b), domain = c(0, 1)
    ),
    loglogistic = standard_family(
      "actuar::dllogis, pllogis, qllogis", c(shape = 0, scale = 0),
      actuar::dllogis, actuar::pllogis, actuar::qllogis, shape_and_scale
    ),
    pareto = standard_family(
      "actuar::dpareto1, ppareto1, qpareto1", c(shape = 0, scale = 0),
      actuar::dpareto1, actuar::ppareto1, actuar::qpareto1,
      function(x, held) list(shape = 1 / sd(log(x)), scale = 0.9 * min(x)),
      spell = function(par) list(shape = par$shape, min = par$scale)
    ),
    stop("there is no family named ", name)
  )
}

check_law <- function(family, par, x, p) {
  law <- find_family(family)
  log_density <- law$d(x, par)
  log_survival <- law$p(x, par, FALSE)
  rows(c(
    labelled("logpdf", log_density), labelled("logcdf", law$p(x, par, TRUE)),
    labelled("logsf", log_survival), labelled("hazard", exp(log_density - log_survival)),
    labelled("ppf", law$q(p, par, TRUE)), labelled("isf", law$q(p, par, FALSE))
  ), law$source)
}
