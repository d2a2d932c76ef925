# Interval-censored data and late entry. `inspections` is list(kind, times, removed), and its kind
# is "planned", "common", "single" or "irregular".

# A function that draws one sample like `data`, unit by unit.
inspection_simulator <- function(family, par, data, inspections) {
  data <- open_ends(data, family)
  rows <- rep(seq_along(data$count), data$count)
  seen <- ifelse(data$right < Inf, data$right, data$left)
  # censoring_times() gives the failures first, in order of time, and then the survivors.
  rows <- rows[order(data$right[rows] == Inf, ifelse(data$right < Inf, seen, 0)[rows])]
  left <- data$left[rows]
  failed <- data$right[rows] < Inf
  seen <- seen[rows]
  one <- rep(1, length(rows))
  as_censored <- function(time, event) list(left = time, right = ifelse(event, time, Inf), count = one)
  times <- inspections$times
  if (inspections$kind == "common" && any(!failed)) {
    last <- max(seen[!failed])
    seen <- ifelse(left < last, pmin(seen, last), seen)
  }
  ends <- censoring_times(as_censored(seen, failed))
  around <- function(lives) {
    k <- findInterval(lives, times, left.open = TRUE) + 1
    list(left = c(-Inf, times)[k], right = c(times, Inf)[k])
  }
  censor <- function(found, lives, end) {
    list(left = ifelse(lives > end, end, found$left), right = ifelse(lives > end, Inf, found$right),
         count = one)
  }
  observe <- switch(inspections$kind,
    single = function(lives) censor(list(left = -Inf, right = seen), lives, seen),
    common = function(lives) censor(around(lives), lives, ends()),
    planned = function(lives) {
      end <- Inf * one
      for (k in seq_along(inspections$removed)) {
        alive <- which(lives > times[k] & end == Inf)
        end[alive[sample.int(length(alive), min(length(alive), inspections$removed[k]))]] <- times[k]
      }
      censor(around(lives), lives, end)
    },
    irregular = {
      early <- left == -Inf
      own <- failed & !early
      mirrored <- ifelse(early, -seen, -left)
      place <- order(order(early, ifelse(early, 0, mirrored)))
      firsts <- censoring_times(as_censored(mirrored, !early))
      spacings <- (seen - left)[own]
      function(lives) {
        step <- ifelse(own, seen - left, spacings[sample.int(sum(own), length(own), TRUE)])
        high <- ifelse(step > 0, seen + step * ceiling((lives - seen) / step), lives)
        first <- -firsts()[place]
        end <- ends()
        found <- list(left = ifelse(lives <= first, -Inf, pmax(high - step, first)),
                      right = ifelse(lives <= first, first, pmin(high, end)))
        censor(found, lives, end)
      }
    }
  )
  function() open_ends(observe(family$r(length(one), par)), family)
}

# The integral of (N - A)^2 dA over A^2 at the end, with N - A straight between the limits.
cell_martingale <- function(data, log_sf) {
  failed <- data$right < Inf
  exit <- ifelse(failed, data$right, data$left)
  limits <- sort(unique(c(-Inf, data$left, exit)))
  hazard <- -log_sf(limits)
  # The mean of a standard exponential value between the two limits before each failure
  a <- hazard[pmax(match(exit, limits) - 1, 1)]
  b <- -log_sf(exit)
  spent <- ifelse(failed, 1 + (a * exp(-a) - b * exp(-b)) / (exp(-a) - exp(-b)), b)
  expected <- mapply(function(t, h) sum(data$count * ifelse(exit <= t, spent, h)), limits, hazard)
  gap <- vapply(limits, function(t) sum(data$count[failed & exit <= t]), 0) - expected
  squares <- (head(gap, -1)^2 + head(gap, -1) * gap[-1] + gap[-1]^2) / 3
  sum(squares * diff(expected)) / max(expected)^2
}

# Distances between u and the mean distribution function G of the probability integral transform.
transform_statistics <- function(family, par, data) {
  log_sf <- function(x) {
    x <- pmax(x, family$domain[1])
    inside <- x > family$domain[1] & x < Inf
    replace(ifelse(x == Inf, -Inf, 0), inside, family$p(x[inside], par, FALSE))
  }
  spent <- if (is.null(data$entry)) 0 else log_sf(data$entry)
  low <- -expm1(log_sf(data$left) - spent)
  high <- -expm1(log_sf(data$right) - spent)
  n <- sum(data$count)
  wide <- high > low
  gap <- function(u, tie = `>=`) {
    shares <- pmin(pmax(outer(-low[wide], u, `+`) / (high - low)[wide], 0), 1)
    steps <- outer(-low[!wide], -u, tie)
    drop(data$count[wide] %*% shares + data$count[!wide] %*% steps) / n - u
  }
  knots <- sort(unique(c(0, low, high, 1)))
  after <- gap(knots)
  before <- gap(knots, `>`)
  area <- function(weight) n * sum(vapply(seq_along(knots)[-1], function(k) {
    line <- function(s) {
      u <- knots[k - 1] + s * (knots[k] - knots[k - 1])
      value <- (after[k - 1] + s * (before[k] - after[k - 1]))^2 * weight(u)
      replace(value, !is.finite(value), 0)
    }
    (knots[k] - knots[k - 1]) * integrate(line, 0, 1, rel.tol = 1e-9, abs.tol = 0, stop.on.error = FALSE)$value
  }, 0))
  function(name) switch(name,
    ad = area(function(u) 1 / (u * (1 - u))),
    cvm = area(function(u) 1),
    ks = max(abs(c(before, after))),
    kuiper = diff(range(before, after)),
    kl = exp(sum(data$count * log((high - low) / (data$count / n))) / n),
    martingale = if (is.null(data$entry)) cell_martingale(data, log_sf) else {
      exit <- midpoints(data)
      ages <- sort(unique(c(exit, data$entry)))
      count <- function(who) vapply(ages, function(age) sum(data$count[who(age)]), 0)
      at_risk <- count(function(age) data$entry < age & exit >= age)
      expected <- cumsum(at_risk * diff(c(0, -log_sf(ages))))
      failed <- count(function(age) exit < age & data$right < Inf)
      sum((expected - failed)^3 - (c(0, head(expected, -1)) - failed)^3) / 3 / max(expected)^2
    }
  )
}

# `tested` are the data as the test takes them, with rounded times as cells or spread.
check_interval_gof <- function(model, data, tested, design, parts, refit, least_failures,
                               n_resamples, seed) {
  fit <- fit_model(model, data)
  family <- plain_family(fit)
  names <- vapply(parts, `[[`, "", "name")
  score <- function(par, data) vapply(names, transform_statistics(family, par, data), 0)
  par <- if (refit && !identical(tested, data)) fit_model(model, tested)$par else fit$par
  observed <- score(par, tested)
  result <- rbind(rows(unlist(fit$par[fit$free]), fit$source),
                  rows(labelled("statistic", observed, names), own("own formulas")))
  if (n_resamples == 0) return(result)

  free <- if (refit) fit$free
  draw <- inspection_simulator(family, par, tested, design$inspections)
  null <- with_seed(seed, lapply(seq_len(n_resamples), function(i) {
    one <- draw()
    if ("kl" %in% names) one <- as.list(aggregate(count ~ left + right, one, sum))
    limits <- unique(c(one$left, one$right))
    spread <- length(free) < 2 || max(one$left) > min(one$right)
    if (sum(one$right < Inf) >= least_failures && sum(is.finite(limits)) > length(free) && spread) {
      score(if (length(free)) rough_fit(family, one, "mle", par, free, model$smooth) else par, one)
    }
  }))
  scores <- na.omit(do.call(rbind, c(list(observed), null)))
  p <- monte_carlo_pvalues(sweep(scores, 2, ifelse(names == "kl", -1, 1), `*`))
  values <- c(labelled("pvalue", p$parts, names), if (length(parts) > 1) c(pvalue = p$joint))
  rbind(result, rows(values, own("own simulation")))
}

# Turnbull's estimate at times `at`. survfit stops its iteration early, at about three digits.
check_turnbull <- function(data, at) {
  open <- function(limit) replace(limit, is.infinite(limit), NA)
  lives <- survival::Surv(open(data$left), open(data$right), type = "interval2")
  curve <- survival::survfit(lives ~ 1, weights = data$count, robust = FALSE, timefix = FALSE)
  values <- c(1, curve$surv)[findInterval(at, curve$time) + 1]
  rows(labelled("estimate", values, seq_along(at)), package("survival::survfit"))
}
