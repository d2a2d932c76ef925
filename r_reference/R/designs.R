# Life tests, run unit by unit. A design is list(name, removed, end, rounding): `removed` is the
# scheme of a test that stops at a failure, `end` the time at which a type I test stops, and
# `rounding` is NULL or list(step, origin, floor, ceiling). A hybrid test has `hybrid`, which
# is list(failures, time, stop).

ordered_sample <- function(time, failed, removed) {
  i <- order(time, -failed)
  list(time = time[i], failed = as.numeric(failed[i]), removed = as.numeric(removed[i]))
}

as_sample <- function(data, design) {
  failures <- exact_times(data)
  ones <- rep(1, length(failures))
  if (!is.null(design$removed)) return(ordered_sample(failures, ones, design$removed))
  running <- data$right == Inf
  ordered_sample(c(failures, data$left[running]), c(ones, numeric(sum(running))),
                 c(0 * ones, data$count[running]))
}

as_data <- function(sample) {
  failures <- sample$time[sample$failed == 1]
  censored <- sample$removed > 0
  list(left = c(failures, sample$time[censored]), right = c(failures, rep(Inf, sum(censored))),
       count = c(rep(1, length(failures)), sample$removed[censored]))
}

# The Kaplan-Meier estimate of the censoring law: its times, with Inf last, and their masses.
# A failure comes before a censoring at the same time.
censoring_law <- function(data) {
  censored <- data$right == Inf
  if (!any(censored)) return(list(time = Inf, mass = 1))
  times <- sort(unique(data$left))
  place <- match(data$left, times) - 0.5 * !censored
  curve <- survival::survfit(survival::Surv(place, censored) ~ 1, weights = data$count)
  steps <- curve$n.event > 0
  list(time = c(times[curve$time[steps]], Inf), mass = -diff(c(1, curve$surv[steps], 0)))
}

run_progressive <- function(lives, removed) {
  lives <- sort.int(lives)
  m <- length(removed)
  for (i in which(removed[-m] > 0)) lives <- lives[-(i + sample.int(length(lives) - i, removed[i]))]
  list(time = lives[seq_len(m)], failed = rep(1, m), removed = removed)
}

# The conditional bootstrap: a unit that failed draws a censoring time from beyond its failure.
censoring_times <- function(data) {
  law <- censoring_law(data)
  ends <- cumsum(law$mass)
  passed <- c(0, ends)[findInterval(exact_times(data), law$time, left.open = TRUE) + 1]
  kept <- rep(data$left, data$count * (data$right == Inf))
  function() {
    drawn <- findInterval(runif(length(passed), passed, 1), ends) + 1
    c(law$time[pmin(drawn, length(ends))], kept)
  }
}

# A function that draws one sample like `data` from a law.
simulator <- function(family, par, data, design) {
  n <- sum(data$count)
  if (!is.null(design$removed)) return(function() run_progressive(family$r(n, par), design$removed))
  limits <- switch(design$name,
    type1 = function(lives) design$end,
    hybrid = function(lives) {
      plan <- design$hybrid
      (if (plan$stop == "first") min else max)(sort(lives)[plan$failures], plan$time)
    },
    { draw <- censoring_times(data); function(lives) draw() }
  )
  function() {
    lives <- family$r(n, par)
    limit <- limits(lives)
    ordered_sample(pmin(lives, limit), lives <= limit, lives > limit)
  }
}

# The recorded value of each time, its cell from `low` to `high`, and the range `from`, `to` of all
# the times that are recorded so.
cells <- function(sample, design) {
  grid <- design$rounding
  place <- function(x) (x - grid$origin) / grid$step
  first <- floor(place(grid$floor) + 1e-4) + 1
  last <- ceiling(place(grid$ceiling) - 1e-4) - 1
  index <- pmin(pmax(round(place(sample$time)), first), last)
  centre <- grid$origin + grid$step * index
  top <- min(grid$ceiling, design$end)
  low <- pmax(centre - grid$step / 2, grid$floor)
  high <- pmin(centre + grid$step / 2, top)
  list(centre = centre, low = low, high = high,
       from = replace(low, index == first, grid$floor), to = replace(high, index == last, top))
}

# The time that leaves a `share` of the probability between `low` and `high` below it, or the
# earlier one by which the cumulative hazard has risen by `most` since `low`.
share_of_law <- function(family, par) function(low, high, share, most) {
  entering <- exp(family$p(low, par, FALSE))
  survival <- (1 - share) * entering +
    share * ifelse(high == Inf, 0, exp(family$p(high, par, FALSE)))
  pmin(pmax(family$q(pmax(survival, entering * exp(-most)), par, FALSE), low), high)
}

# A test that stops at a failure, with survivors, sees only the first failures of its last cell.
# They come no later than their expected exponential order statistics.
latest_hazards <- function(sample, design, centre) {
  most <- rep(Inf, length(centre))
  if (isTRUE(utils::tail(design$removed, 1) > 0)) {
    last <- centre == max(centre)
    most[last] <- cumsum(1 / units_at_risk(sample)[last])
  }
  most
}

# Round, and place the k failures of a cell at (j - 1/2) / k of its width or, given `by_law` from
# share_of_law(), of its probability. Units censored in a cell outlive its failures.
spread_ties <- function(sample, design, by_law = NULL) {
  cell <- cells(sample, design)
  failed <- sample$failed == 1
  runs <- rle(cell$centre[failed])$lengths
  time <- if (design$name == "type1") sample$time else cell$centre
  share <- (sequence(runs) - 0.5) / rep(runs, runs)
  time[failed] <- if (is.null(by_law)) cell$low[failed] + (cell$high - cell$low)[failed] * share
                  else by_law(cell$from[failed], cell$to[failed], share,
                              latest_hazards(sample, design, cell$centre)[failed])
  i <- order(cell$centre, !failed)
  list(time = cummax(time[i]), failed = sample$failed[i], removed = sample$removed[i])
}

# Rounded failures as the intervals that they stand for.
grouped_data <- function(sample, design) {
  cell <- cells(sample, design)
  failed <- sample$failed == 1
  censored <- sample$removed > 0
  stopped <- if (design$name == "type1") sample$time else cell$centre
  list(left = c(cell$from[failed], stopped[censored]),
       right = c(cell$to[failed], rep(Inf, sum(censored))),
       count = c(sample$failed[failed], sample$removed[censored]))
}

# Round, and spread evenly over their cell the failures that have the same time and the same group.
spread_within_groups <- function(time, failed, group, design) {
  time <- cells(list(time = time), design)$centre
  place <- ave(time, paste(group, time, failed), FUN = function(tied) {
    (seq_along(tied) - 0.5) / length(tied)
  })
  time + failed * pmin(design$rounding$step / 2, abs(time)) * (2 * place - 1)
}
