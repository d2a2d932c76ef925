# Writes the files of this folder: Rscript make.R
library(survival)
time <- c(1234.5, 70.25, 2100, 96.5)
failed <- c(TRUE, TRUE, FALSE, TRUE)

saveRDS(c(a = 1.234, b = 70, c = 96), "vector.rds")
saveRDS(3:6, "sequence.rds", compress = FALSE)
saveRDS(c(5L, NA, 7L), "missing.rds", compress = "bzip2")
saveRDS(cbind(time = time, status = failed + 1), "matrix.rds", ascii = TRUE)
saveRDS(Surv(time, failed), "right.rds")
saveRDS(Surv(time, failed, type = "left"), "left.rds", version = 2)
saveRDS(Surv(c(NA, 5, 7, 10), c(5, 10, 7, NA), type = "interval2"), "interval.rds")
saveRDS(Surv(time - 1, time, failed), "counting.rds")
saveRDS(list(time = time, status = failed), "list.rds")
saveRDS(sum, "function.rds")

lives <- data.frame(y = Surv(time, failed), stress = c(21L, NA, 26L, 31L),
                    lot = factor(c("b", "a", NA, "b")), start = as.Date("2020-01-01") + 0:3)
saveRDS(lives, "surv_column.rds")
labelled <- data.frame(Hours = time, State = ifelse(failed, "failed", "suspended"),
                       stringsAsFactors = TRUE)
title <- "not data"
save(labelled, title, file = "one.RData", compress = "xz")
sets <- list(short = c(1, 2), long = c(3, 4, 5))
save(labelled, sets, file = "several.RData")

saveRDS(1:1e9, "long.rds")
saveRDS(data.frame(a = 1:2, a = 3:4, check.names = FALSE), "twins.rds")
saveRDS(data.frame(y = Surv(time, failed), time = 1:4), "clash.rds")
raw <- data.frame(time = time, status = failed, y = Surv(time, failed))
raw$extra <- list(1, 1:2, "a", NULL)
model <- lm(time ~ status, raw[1:2])
helper <- function(x) x
set.seed(1)
save(raw, model, helper, .Random.seed, file = "workspace.RData")

tempo <- time
status <- failed
save(tempo, status, title, file = "vectors.RData")
saveRDS(list(tempo = time, status = failed), "portuguese.rds")
saveRDS(table(c(10, 10, 20.5, 30, 30, 30)), connection <- bzfile("table.rds", compression = 5))
close(connection)

saveRDS(data.frame(time = time, status = factor(failed + 0), batch = factor(c(10, 2, 2, 10)),
                   dose = ordered(c("high", "low", "low", "high"), c("low", "mid", "high"))),
        "factors.rds")
# The classes of the packages haven and bit64, built by hand so that neither is needed.
labelled <- function(x, ...) structure(x, labels = c(...), class = c("haven_labelled", "double"))
integer64 <- function(x) structure(ifelse(is.na(x), -0, x * 2^-1074), class = "integer64")
frame <- function(...) structure(list(...), class = "data.frame", row.names = 1:4)
hours <- floor(time)
saveRDS(list(
  words = frame(time = hours, status = labelled(2 - failed, failed = 1, censored = 2)),
  answers = frame(time = hours, failed = labelled(2 - failed, Yes = 1, No = 2)),
  phrases = frame(time = hours, status = labelled(1 - failed, "failed in service" = 0,
                                                  "still running" = 1)),
  unknown = frame(time = hours, status = labelled(2 - failed, relapse = 1, remission = 2)),
  integer64 = frame(time = integer64(hours), status = failed),
  covariates = frame(heat = structure(labelled(c(150, 200, 999, 150), low = 150, high = 200),
                                      na_values = 999),
                     load = integer64(c(1, NA, 3, 4)))
), "classes.rds")
