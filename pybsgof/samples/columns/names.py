"""What column names mean, in English, Portuguese and Spanish."""

import re
import unicodedata
from functools import lru_cache


def word_set(text: str) -> frozenset[str]:
    """The words of a text, as a set."""
    return frozenset(text.split())


_TIME_UNITS = word_set(
    "hours hour hrs hr horas hora minutes minutos seconds segundos days day dias dia weeks week "
    "semanas months month meses years anos cycles cycle ciclos kcycles kilocycles revolutions "
    "miles millas milhas km kilometers kilometres quilometros kilometros megacycles mcycles "
    "yrs"
)
_UNITS = _TIME_UNITS | word_set(
    "h s d y min mins sec seg ms mi m mm rev kv v mpa gpa psi kpsi kn c"
)
_TIMES = word_set(
    "time times t lifetime lifetimes life lives ttf tbf duration survival futime stime "
    "tempo tempos vida duracao sobrevida tiempo tiempos duracion supervivencia"
)
_AGES = word_set("age idade edad")
_METERS = word_set(
    "nf mileage distance quilometragem kilometraje odometer odometro hodometro horimetro horometro"
)
_FAINT_TIMES = _TIME_UNITS | _AGES | _METERS
_ROLES = {
    "event": word_set(
        "event status state failed failure fail delta dead death died observed uncensored fustat "
        "outcome fs sf failsuspend failuresuspension evento estado situacao situacion falha falhou "
        "rompeu quebrou falla fallo obito muerte"
    ),
    "censored": word_set(
        "censored rightcensored suspended suspension suspensions runout survived alive running "
        "censurado censurada censurados suspenso suspensa suspensao suspendido suspendida"
    ),
    # Textbooks use these names for a flag that is 1 at a failure as often as for the opposite.
    "censoring": word_set(
        "cens censor censoring censorship censura cnsr censortype censoringtype censtype "
        "typecensoring tipocensura"
    ),
    "entry": word_set("entry enter entered truncation truncated trunc ltrunc entrada truncamento"),
    "removed": word_set(
        "removed removal removals withdrawn withdrawal withdrawals scheme censoringscheme "
        "removidos removidas remocoes retirados retiradas retiros esquema esquemacensura"
    ),
    "count": word_set(
        "count counts freq frequency quantity qty instate occurrences quantidade quant qtd qtde "
        "frequencia contagem ocorrencias noestado cantidad frecuencia conteo recuento "
        "ocurrencias enestado weights caseweight caseweights frequencies freqweight ingroup"
    ),
    "failures": word_set("failures events deaths falhas fallas fallos eventos"),
    "left": word_set("left lower low from lo de esquerda izquierda inferior desde"),
    "right": word_set("right upper high to hi direita derecha superior ate hasta"),
    "identifier": word_set(
        "id unit item specimen sample serial sn index row obs no i rank order part unnamed0 "
        "rownames unidade unidad amostra muestra corpoprova probeta peca pieza ordem orden"
    ),
    "covariate": word_set(
        "group sex gender treatment trt batch lot stress load temp temperature voltage year "
        "treated arm male female supplier vendor plant site machine material design shift "
        "station line rig chamber operator coated "
        "volts degreesc humidity pressure strain side position "
        "grupo sexo tratamento tratamiento lote tensao tension carga temperatura ano"
    ),
}
_SIDES = {
    "failed": word_set(
        "failed failure failures falha falhas falhou rompeu quebrou falla fallas fallo fallos "
        "falladas fallados deaths events"
    ),
    "suspended": word_set(
        "suspended suspension suspensions censored runout runouts suspensao suspensoes suspensos "
        "suspensiones suspendidos censurados censuras"
    ),
}
_TALLIES = {
    "failed": _SIDES["failed"]
    | word_set("fail fails event dead died defective defectives defects returns returned cracked"),
    "withdrawn": _SIDES["suspended"]
    | _ROLES["removed"]
    | word_set("censor cens lost suspend withdrawls retirada"),
    "at_risk": word_set("risk atrisk nrisk entering exposed risco riesgo expostos expuestos"),
    "tested": word_set(
        "tested inspected trials examined checked fired testados testadas ensaiados ensaiadas "
        "inspecionados inspecionadas probados probadas ensayados ensayadas inspeccionados"
    ),
    "survivors": word_set(
        "survivors surviving survived remaining alive working running passed pass good successes "
        "unfailed sobreviventes supervivientes restantes"
    ),
    "size": word_set("size total population fleet service test operation field tamanho tamano"),
}
_THINGS = word_set(
    "units items parts pieces specimens samples components unidades itens pecas piezas amostras "
    "muestras componentes"
)
_IBERIAN = word_set("tempo tempos tiempo tiempos vida duracao duracion ciclos horas dias")
_FILLERS = word_set(
    "is was has of the or de da do del flag indicator indicador code codigo number numero num "
    "n units unidades limit limite bound id absoluta"
)
_MULTIPLES = word_set("hundreds thousands millions milhares miles milhoes millones")
_UNTIL = word_set("to at ate hasta a")
_RATE = re.compile(r"^fre[qc].*(hz|hertz|rpm|cpm)\b")
"""The frequency at which a specimen was loaded is not a number of units."""
_LEGEND = re.compile(r"\w+\s*[=:]\s*\w.*")
_NUMBER_OF = re.compile(r"\bn(\.?[º°]|o\.|o(?= (of|de) ))\s*(?=\w)", re.I)
"""The "No." of "No. of failures", which is not that of "No failure"."""
_BRACKETS = re.compile(r"\([^()]*\)|\[[^\[\]]*\]")


@lru_cache(maxsize=4096)
def fold(text: str) -> str:
    """Lower-case text without accents."""
    letters = unicodedata.normalize("NFKD", text.casefold())
    return "".join(c for c in letters if unicodedata.category(c) not in ("Mn", "Cf")).strip()


def tokens(name: str) -> list[str]:
    """The words of a name, without its units in brackets or its legend."""
    text = _NUMBER_OF.sub("number ", name[:200])
    text = fold(re.sub(r"(?<=[a-z]{2})(?=[A-Z][a-z])", " ", text))
    return re.findall(r"[^\W_]+", _LEGEND.sub("", _BRACKETS.sub(" ", text)))


@lru_cache(maxsize=4096)
def role_of(name: str) -> str | None:
    """The role that a name declares, other than the time."""
    words = tokens(name)
    if _RATE.search(fold(name)):
        return "covariate"
    if is_fraction(name):
        return None
    if side_of(name) == "failed" and not _ROLES["count"].isdisjoint(words):  # "Failure count"
        return "failures"
    core = [word for word in words if word not in _FILLERS] or words
    spellings = ["".join(words), "".join(core)]
    if len(core) == 2 and core[1] in ("status", "state", "event"):  # "censoring status"
        spellings.append("status" if core[0] in ("unit", "test", "vital") else core[0])
    for role, known in _ROLES.items():
        if not known.isdisjoint(spellings):
            return role
    if "".join(core) in ("leftcensored", "leftcens", "leftcensor", "nondetect"):
        return "earlier"
    rest = set(core) - _TIMES - _UNITS - _AGES - _UNTIL - _MULTIPLES - {"left", "delayed", "late"}
    if rest and rest <= _ROLES["entry"]:  # "Age at entry", "Left truncation (h)"
        return "entry"
    side = "".join(word for word in core if word not in _TIMES | _UNITS)  # "lower_time_h"
    return next((role for role in ("left", "right") if side in _ROLES[role]), None)


def may_count_units(name: str) -> bool:
    """Whether a name such as "n" or "No. of units" may be the units that a row stands for."""
    words = set(tokens(name)) - {"of", "de"}
    if len(words) == 1:
        return words <= {"n", "ni", "number", "units"}
    # "Unit number" is a label; "number of units" and "unit count" are not.
    counted = words - _ROLES["count"] - {"n", "no", "nr", "num", "number", "numero"}
    nouns = _THINGS if words.isdisjoint(_ROLES["count"]) else _THINGS | _ROLES["identifier"]
    return len(counted) == 1 and counted <= nouns


def is_fraction(name: str) -> bool:
    """Whether the name is that of the fraction of the units that failed, or that survived."""
    text = fold(name[:200])
    share = re.search(r"%|percent|pct|fraction|proportion|probab", text)
    curve = re.search(r"reliability|\bcdf\b|median.?rank|^[frs]\(t\)$", text)
    return bool(curve or (share and re.search("fail|surviv|dead|cum", text)))


@lru_cache(maxsize=4096)
def tally_of(name: str) -> str | None:
    """Which units a name counts: failed, withdrawn, at_risk, tested, survivors or just a size."""
    if may_count_units(name) or is_fraction(name):
        return None if is_fraction(name) else "size"
    words = set(tokens(name)) - _FILLERS - _THINGS - _ROLES["count"]
    words -= word_set(
        "at in on under em en found sample new right start still cumulative cum acumuladas"
    )
    if len(words) == 2:
        words -= {"total"}
    if tokens(name) == ["risk"]:
        return None
    return next((kind for kind, known in _TALLIES.items() if words and words <= known), None)


def is_running_total(name: str) -> bool:
    """Whether a name is that of the failures so far, or of the units that are left."""
    words = set(tokens(name))
    so_far = any(word.startswith(("cum", "acum")) for word in words)
    left = not words.isdisjoint(("survivors", "surviving", "sobreviventes", "supervivientes"))
    return left or (so_far and not words.isdisjoint(_SIDES["failed"]))


@lru_cache(maxsize=4096)
def side_of(name: str) -> str | None:
    """Whether a name speaks of "failed" or of "suspended" units, and of nothing else."""
    words = set(tokens(name)) - _FILLERS - _TIMES - _UNITS - _THINGS - _ROLES["count"]
    words -= _UNTIL | {"la", "el"} | ({"right"} if "censored" in words else set())
    return next((side for side, known in _SIDES.items() if words and words <= known), None)


@lru_cache(maxsize=4096)
def time_rank(name: str) -> int:
    """How clearly a name says lifetime: 3 in so many words, 2 in part, 1 by a unit, else 0."""
    words = tokens(name)
    if role_of(name):
        return 0
    if words and words[0] in _TIMES and _UNITS.issuperset(words[1:]):
        return 3 if words[0] != "t" or not re.search("[°ºC]|K\\b", name) else 0
    if not (_TIMES - {"t"}).isdisjoint(words) or "".join(words).endswith(("time", "life")):
        return 2
    return int(not _FAINT_TIMES.isdisjoint(re.findall(r"[a-z]+", fold(name))))


def is_time_to_failure(name: str) -> bool:
    """Whether a name says so, as "Cycles to failure" does and "Failure month" does not."""
    until = not _UNTIL.isdisjoint(tokens(name))
    return side_of(name) == "failed" and (until or time_rank(name) > 1)


def speaks_of_time(words: list[str]) -> bool:
    """Whether the words, if there are any, say only in what a lifetime is measured."""
    known = _TIMES | _UNITS | _FAINT_TIMES | _MULTIPLES | _FILLERS | _UNTIL | _SIDES["failed"]
    return set(words) <= known | {"interval", "intervalo", "inspection", "class", "bin"}


def unit_in(name: str) -> str | None:
    """The unit of a column of lifetimes, as its name gives it: "h" for "Time (h)"."""
    bracketed = [text[1:-1].strip() for text in _BRACKETS.findall(name[:200])]
    if bracketed and re.fullmatch(r"(?=.*[^\W\d])[^=:]{1,30}", bracketed[-1]):
        return bracketed[-1]
    words = re.findall(r"[^\W\d_]+", _BRACKETS.sub(" ", name[:200]))
    keys = list(map(fold, words))
    # A single letter is a unit only after a word for time, as in "time_h".
    units = _UNITS if len(keys) == 2 and keys[0] in _TIMES else _TIME_UNITS
    at = next((i for i, key in enumerate(keys) if key in units), None)
    if at is None:
        return None
    first = next((i for i in range(max(at - 2, 0), at) if keys[i] in _MULTIPLES), at)
    text = " ".join(words[first : at + 1])
    return text.lower() if keys[at] in _TIME_UNITS or keys[at] == "h" else text


def is_failure_mode(name: str) -> bool:
    """Whether the name is that of the way in which a unit failed."""
    words = set(tokens(name)) - _FILLERS - _SIDES["failed"] - {"fail"}
    named_failure = len(words) < len(set(tokens(name)) - _FILLERS)
    plain = word_set("mode modo cause causa")
    return len(words) == 1 and words <= (plain | {"type", "mechanism"} if named_failure else plain)


def is_age(name: str) -> bool:
    """Whether the name is that of an age, which beside another time is a covariate."""
    return time_rank(name) == 1 and not _AGES.isdisjoint(tokens(name))


def is_known(name: str) -> bool:
    """Whether the name is that of a column we would take."""
    return bool(time_rank(name)) or role_of(name) not in (None, "identifier", "covariate")


def is_unit(text: str) -> bool:
    """Whether the text is a unit of measurement and nothing else."""
    return text == "%" or fold(text).rstrip(".") in _UNITS


def time_unit(text: str) -> str | None:
    """The initial of the unit of time that the text names, which its other spellings share."""
    word = fold(text).rstrip(".")
    return word[0] if word in _TIME_UNITS or word in ("h", "s", "d", "min", "sec") else None


def is_iberian(name: str) -> bool:
    """Whether the name is Portuguese or Spanish, in which a point often groups thousands."""
    return not _IBERIAN.isdisjoint(tokens(name))
