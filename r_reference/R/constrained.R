# Limits from fits in which one target is held: those of the signed root r, and of its modified
# form r*. They serve a fit from fit_model() and a regression from fit_linear() alike.

# A map from phi to the parameters. phi[1] is the target's distance from its estimate and the rest
# are nuisance coordinates, all in about standard errors. `value` undoes phi[1].
target_chart <- function(fit, target) {
  chart <- coordinates(fit$family, fit$par, fit$free)
  loglik <- likelihood(fit$family, fit$data)
  k <- length(fit$free)
  linked <- function(u) target$link(target$value(chart$par(u)))
  axes <- natural_axes(finite_or_huge(function(u) -loglik(chart$par(u))), numeric(k))
  centre <- linked(numeric(k))
  error <- sqrt(sum(jacobian(function(v) linked(drop(axes %*% v)), numeric(k))^2))

  # The target is reached by moving the one coordinate in which it is most nearly linear.
  steps <- sqrt(rowSums(axes^2)) / 2
  moves <- sapply(seq_len(k), function(j) {
    vapply(c(-1, 1), function(s) linked(replace(numeric(k), j, s * steps[j])), 0) - centre
  })
  effect <- moves[2, ] - moves[1, ]
  j <- which.min((abs(colSums(moves)) + 1e-6 * error) / abs(effect))
  reach <- function(psi, others) {
    u <- append(others, 0, j - 1)
    slope <- effect[j] / (2 * steps[j])
    gap <- centre + error * psi - linked(u)
    for (attempt in 1:50) {
      if (!is.finite(gap) || abs(gap) < 1e-11 * error + 1e-14 * abs(centre)) break
      u[j] <- u[j] + gap / slope
      left <- centre + error * psi - linked(u)
      if (isTRUE(abs(gap) > 1e-7 * error)) slope <- slope * (gap - left) / gap
      gap <- left
    }
    chart$par(if (isTRUE(abs(gap) < 1e-7 * error)) u else u * NA)
  }
  deficit <- finite_or_huge(function(others) -loglik(reach(0, others)))
  rest <- if (k > 1) natural_axes(deficit, numeric(k - 1)) else matrix(0, 0, 0)
  list(par = function(phi) reach(phi[1], drop(rest %*% phi[-1])), k = k,
       value = function(psi) target$inverse(centre + error * psi))
}

# log(u / r) / r, with Skovgaard's (1996) u and Severini's (1999) sums in place of expectations.
root_correction <- function(fit, chart, deficit, held, r) {
  terms <- unit_likelihood(fit$family, fit$data)
  at <- function(phi) terms(chart$par(phi))
  weighted <- fit$data$count * jacobian(at, 0 * held)
  mixed <- crossprod(weighted, jacobian(at, held))
  shift <- crossprod(weighted, at(0 * held) - at(held))
  nuisance <- if (chart$k > 1) det(hessian(function(v) deficit(c(held[1], v)), held[-1])) else 1
  u <- det(cbind(shift, mixed[, -1])) / det(crossprod(weighted, jacobian(at, 0 * held))) *
    sqrt(det(hessian(deficit, 0 * held)) / nuisance)
  min(max(log(u / r) / r, -1), 1)
}

root_limits <- function(fit, target, z, modified) {
  chart <- target_chart(fit, target)
  loglik <- likelihood(fit$family, fit$data)
  deficit <- finite_or_huge(function(phi) loglik(fit$par) - loglik(chart$par(phi)))
  vapply(c(-1, 1), function(side) {
    nuisance <- numeric(chart$k - 1)
    excess <- function(distance) {
      along <- function(v) deficit(c(side * distance, v))
      if (chart$k > 1) nuisance <<- polish(along, nlminb(nuisance, along)$par)
      if (along(nuisance) >= 1e100) stop("the constrained fit left the model")
      r <- -side * sqrt(2 * along(nuisance))
      if (modified) r <- r + root_correction(fit, chart, deficit, c(side * distance, nuisance), r)
      -side * r - z
    }
    near <- c(0.2, NA)
    for (far in 0.7 * z * 1.5^(0:12)) {
      beyond <- excess(far)
      if (beyond > 0) break
      near <- c(far, beyond)
    }
    if (is.na(near[2])) near[2] <- excess(near[1])
    found <- uniroot(excess, c(near[1], far), f.lower = near[2], f.upper = beyond, tol = 1e-7)
    if (abs(found$f.root) > 1e-4) stop("the constrained fit jumps between two maxima")
    chart$value(side * found$root)
  }, 0)
}
