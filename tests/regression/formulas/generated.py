"""Random formulas, and what R's model.matrix and Surv make of them.

Run ``python -m tests.regression.formulas.generated`` to store R's answers again. An answer holds
inner products with fixed vectors, which is enough to tell one matrix from another.
"""

import json
import random
from pathlib import Path

import numpy as np
import pandas as pd

from pybsgof.r import bridge

HERE = Path(__file__).parent
STORED = HERE / "r_answers.json"

ANSWER = """function(text, path) {
  collation <- Sys.getlocale("LC_COLLATE")
  on.exit(Sys.setlocale("LC_COLLATE", collation))
  Sys.setlocale("LC_COLLATE", "C")
  d <- transform(read.csv(path), ok = as.logical(ok), code = seq_along(t) %% 4)
  d$f <- factor(c("lo", "mid", "hi")[seq_along(d$t) %% 3 + 1], c("lo", "mid", "hi"))
  d$lo <- ifelse(d$code == 2, NA, d$t)
  d$hi <- ifelse(d$code == 0, NA, d$t + (d$code == 3) * d$w)
  probe <- sin(seq_along(d$t)^2)
  scope <- list2env(list(Surv = survival::Surv, bs = splines::bs), parent = asNamespace("stats"))
  tryCatch({
    frame <- model.frame(as.formula(text, scope), d, na.action = na.fail)
    x <- model.matrix(terms(frame), frame)
    y <- unclass(model.response(frame))
    type <- attr(y, "type")
    code <- y[, "status"]
    if (type == "left") code <- 2 - code
    time <- y[, if (type == "counting") 2 else 1]
    low <- ifelse(code == 2, 0, time)
    high <- ifelse(code == 0, 0, ifelse(code == 3, y[, 2], time))
    entry <- if (type == "counting") y[, 1] else 0
    list(response = c(sum(probe * low), sum(probe * high), sum(probe * entry)),
         offset = sum(probe * model.offset(frame)), rank = as.numeric(qr(x)$rank),
         columns = sort(as.numeric(probe %*% x)), projection = sum(qr.fitted(qr(x), probe)^2))
  }, error = function(e) NULL, warning = function(w) NULL)
}"""

VARIABLES = ["x", "z", "w", "g", "h", "f", "ok", "factor(k)", "log(x)", "I(x > 3)"]
WRITTEN = [
    *("ok:x", "I(x>2):z", "ok + 0", "I((x>2)+(z>2))", "x %in% g", "g:h", "0 + g:h", "x:z + x:g"),
    *("0 + x:g + h", "h:f + f:ok", "(x + z)/h", "x/(h + f)", "(h + f) %in% ok", "x - (z - 1)"),
    *("-1 + x + 1", "x - 0", "(x - 1):h", "z + x > 5", "!ok", "z + (x > 2)", "I(ok)", "I(-ok)"),
    *("poly(x, 3)", "poly(x, 2, raw = TRUE):h", "poly(x, degree = 2, raw = T)", "bs(x, df = 5)"),
    *("bs(x, 4, degree = 2)", "bs(x, knots = c(3, 2))", "0 + bs(x, df = 5, intercept = TRUE)"),
    *("bs(x, knots = 3, Boundary.knots = c(0, 9))", "bs(x, df = 5, intercept = TRUE)", "bs(x)"),
    *("scale(x)", "scale(x, FALSE)", "scale(x, scale = FALSE)", "scale(x, 2, 4)", "log(x, 3)"),
    *("I((x - mean(x)) / sd(x))", "I(x / max(x) - min(z)) + I(z > median(z))", "log(base = 2, x)"),
    *("C(f, contr.sum)", "C(f, contr.helmert) * x", "C(f, contr.poly)", "0 + C(f, contr.sum)"),
    *("ordered(k)", "ordered(f) * h", "factor(k, ordered = TRUE)", "I(ordered(f) >= 'mid')"),
    *("factor(k, levels = c(20, 5, 10))", "factor(h, c('b', 'a'), c('u', 'v'))", "as.factor(ok)"),
    *("factor(k, levels = c('10', '5', '20'))", "relevel(f, 'hi')", "relevel(factor(k), 2)"),
    *("z:w + z:bs(x, df = 4, intercept = TRUE)", "0 + bs(x, df = 4, intercept = TRUE) + h"),
    "sin(pi * x)",
    *("relevel(factor(k), ref = '20')", "factor(x > 3)", "factor(k * 2)", "I(g)", "I(f == h)"),
    *("ifelse(ok, 'u', 'v')", "ifelse(ok, x, 0)", "ifelse(ok, x > 2, z > 2):w", "I(k %in% 4:10)"),
    *(
        "I(factor(k) == 5)",
        "I(ok == 'TRUE')",
        "I(2^-x^2)",
        "I(-2^2 * x)",
        "I(x ** 2)",
        "sin(pi * x)",
    ),
    *("x + offset(z)", "offset(log(x)) + offset(ok)", "offset(z) + offset(z) + h - 1", "1"),
    *("pmax(x, 2, z)", "floor(x) + ceiling(z)", "as.numeric(ok):x", "(x + h + f)^3 - x:h:f"),
]
LEFT_SIDES = [
    *("Surv(t, (h=='a') & s==0)", "Surv(t, k != '5')", "Surv(t, s == 1 & h == 'a')"),
    *("Surv(t, s + 1)", "Surv(t, ok)", "Surv(t, !ok)", "Surv(event = s, t)", "Surv(t, time2 = s)"),
    *("Surv(t / 1000, s, type = 'right')", "Surv(t, s * 0 + 2)", "Surv(t, !is.na(hi))"),
    *("Surv(t, s, type = 'left')", "Surv(t, s + 1, type = 'left')", "Surv(t, ok, type = 'left')"),
    *("Surv(lo, hi, type = 'interval2')", "Surv(time2 = hi, time = lo, type = 'interval2')"),
    *("Surv(t, ifelse(ok, t + w, Inf), type = 'interval2')", "Surv(t, t + w, code, 'interval')"),
    *("Surv(ifelse(ok, NA, t), t, type = 'interval2')", "Surv(t, hi, code, type = 'interval')"),
    *("Surv(t / 3, t, s)", "Surv(w, w + t, s + 1, type = 'counting')", "Surv(ok * t / 2, t, s)"),
]


def table():
    """The table that ANSWER builds in R."""
    d = pd.read_csv(HERE / "table.csv")
    row = np.arange(1, len(d) + 1)
    code = row % 4
    return d.assign(
        code=code,
        f=pd.Categorical.from_codes(row % 3, ["lo", "mid", "hi"]),
        lo=d.t.mask(code == 2),
        hi=(d.t + (code == 3) * d.w).mask(code == 0),
    )


def _joined(rng, part, signs, depth):
    """Operands joined with few brackets, so that the precedence of the signs matters."""
    text = part(rng, depth)
    for _ in range(rng.randint(1, 2)):
        text += f" {rng.choice(signs)} {part(rng, depth)}"
    return text


def _term(rng, depth):
    if depth and rng.random() < 0.35:
        inner = _terms(rng, depth - 1)
        return f"({inner})" if rng.random() < 0.7 else f"({inner} + x + h)^2"
    return rng.choice(VARIABLES)


def _terms(rng, depth):
    return _joined(rng, _term, ["+", "+", "+", ":", ":", "*", "/", "%in%", "-"], depth)


def _operand(rng, depth):
    if depth and rng.random() < 0.3:
        return rng.choice(["({})", "abs({})", "-({})"]).format(_arithmetic(rng, depth - 1))
    return rng.choice(["x", "z", "-w", "ok", "2", "0.5", "x^2", "z^-1", f"({_condition(rng, 0)})"])


def _arithmetic(rng, depth):
    return _joined(rng, _operand, ["+", "-", "*", "/ w *", "/ 2 ^ z -"], depth)


def _condition(rng, depth):
    if depth and rng.random() < 0.3:
        return rng.choice(["({})", "!({})"]).format(_logic(rng, depth - 1))
    numeric = f"{rng.choice(['x', 'z + 1', 'w * ok'])} {rng.choice(['<', '>=', '>'])} 3"
    others = ["ok", "s", "h == 'a'", "g != 'Zinc'", "k == '10'", "'5' != k", "ok == s", "f == 'hi'"]
    others += ["g %in% c('Alu', 'steel')", "k %in% c(5, 20)", "k %in% c('5', '10')", "s == TRUE"]
    return rng.choice(["", "", "!"]) + rng.choice([numeric, rng.choice(others)])


def _logic(rng, depth):
    return _joined(rng, _condition, "&|", depth)


def formulas(seed=1):
    """The written formulas, and 400 random ones."""
    rng = random.Random(seed)
    rights = [_terms(rng, 1) + rng.choice(["", "", " - 1", " + 0"]) for _ in range(220)]
    rights += [f"I({_arithmetic(rng, 1)})" for _ in range(60)]
    rights += [f"I({_logic(rng, 1)}){rng.choice(['', ':z', ' + 0'])}" for _ in range(60)]
    lefts = LEFT_SIDES + [f"Surv(t, {_logic(rng, 1)})" for _ in range(60)]
    texts = [f"Surv(t, s) ~ {right}" for right in WRITTEN + rights]
    return list(dict.fromkeys(texts + [f"{left} ~ x" for left in lefts]))


def ask_r(texts):
    """R's answer to each formula, or None where it stops or warns."""
    r = bridge.interface()
    with bridge.LOCK:
        answer = r.evalr(ANSWER)
        return {text: bridge.decode(answer(text, str(HERE / "table.csv"))) for text in texts}


if __name__ == "__main__":
    lines = []
    for text, answer in ask_r(formulas()).items():
        short = answer and {key: [float(f"{v:.10g}") for v in row] for key, row in answer.items()}
        lines.append(f"{json.dumps(text)}: {json.dumps(short, separators=(',', ':'))}")
    STORED.write_text("{\n" + ",\n".join(lines) + "\n}\n")
