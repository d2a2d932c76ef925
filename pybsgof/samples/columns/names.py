"""What column names mean, in English, Portuguese and Spanish."""

import re
import unicodedata


def _words(text: str) -> frozenset[str]:
    return frozenset(text.split())


_TIME_UNITS = _words(
    "hours hour hrs hr horas hora minutes minutos seconds segundos days day dias dia weeks week "
    "semanas months month meses years anos cycles cycle ciclos kcycles kilocycles revolutions "
    "miles millas milhas km kilometers kilometres quilometros kilometros"
)
_UNITS = _TIME_UNITS | _words("h s d y min mins sec seg ms mi m mm rev kv v mpa gpa psi kpsi kn c")
_TIMES = _words(
    "time times t lifetime lifetimes life lives ttf tbf duration survival futime stime "
    "tempo tempos vida duracao sobrevida tiempo tiempos duracion supervivencia"
)
_AGES = _words("age idade edad")
_METERS = _words(
    "nf mileage distance quilometragem kilometraje odometer odometro hodometro horimetro horometro"
)
_FAINT_TIMES = _TIME_UNITS | _AGES | _METERS
_ROLES = {
    "event": _words(
        "event status state failed failure fail delta dead death died observed uncensored fustat "
        "outcome fs sf evento estado situacao situacion falha falhou rompeu quebrou falla fallo "
        "obito muerte"
    ),
    "censored": _words(
        "censored rightcensored suspended suspension suspensions runout survived alive running "
        "censurado censurada censurados suspenso suspensa suspensao suspendido suspendida"
    ),
    # Textbooks use these names for a flag that is 1 at a failure as often as for the opposite.
    "censoring": _words("cens censor censoring censorship censura cnsr"),
    "removed": _words(
        "removed removal removals withdrawn withdrawal withdrawals scheme censoringscheme "
        "removidos removidas remocoes retirados retiradas retiros esquema esquemacensura"
    ),
    "count": _words(
        "count counts freq frequency quantity qty instate occurrences quantidade quant qtd qtde "
        "frequencia contagem ocorrencias noestado cantidad frecuencia conteo recuento "
        "ocurrencias enestado"
    ),
    "failures": _words("failures events deaths falhas fallas fallos eventos"),
    "left": _words("left lower low from lo de esquerda izquierda inferior desde"),
    "right": _words("right upper high to hi direita derecha superior ate hasta"),
    "identifier": _words(
        "id unit item specimen sample serial sn index row obs no i rank order part unnamed0 "
        "rownames unidade unidad amostra muestra corpoprova probeta peca pieza ordem orden"
    ),
    "covariate": _words(
        "group sex gender treatment trt batch lot stress load temp temperature voltage year "
        "grupo sexo tratamento tratamiento lote tensao tension carga temperatura ano"
    ),
}
_SIDES = {
    "failed": _words(
        "failed failure failures falha falhas falhou rompeu quebrou falla fallas fallo fallos "
        "falladas fallados deaths events"
    ),
    "suspended": _words(
        "suspended suspension suspensions censored runout runouts suspensao suspensoes suspensos "
        "suspensiones suspendidos censurados censuras"
    ),
}
_THINGS = _words(
    "units items parts pieces specimens samples components unidades itens pecas piezas amostras "
    "muestras componentes"
)
_IBERIAN = _words("tempo tempos tiempo tiempos vida duracao duracion ciclos horas dias")
_FILLERS = _words(
    "is was has of the or de da do del flag indicator indicador code codigo number numero num "
    "n units unidades limit limite bound id absoluta"
)
_UNTIL = _words("to at ate hasta a")
_RATE = re.compile(r"^fre[qc].*(hz|hertz|rpm|cpm)\b")
"""The frequency at which a specimen was loaded is not a number of units."""
_LEGEND = re.compile(r"\w+\s*[=:]\s*\w.*")
_NUMBER_OF = re.compile(r"\bn(\.?[º°]|o\.|o(?= (of|de) ))\s*(?=\w)", re.I)
"""The "No." of "No. of failures", which is not that of "No failure"."""
_BRACKETS = re.compile(r"\([^()]*\)|\[[^\[\]]*\]")


def fold(text: str) -> str:
    """Lower-case text without accents."""
    letters = unicodedata.normalize("NFKD", text.casefold())
    return "".join(c for c in letters if unicodedata.category(c) not in ("Mn", "Cf")).strip()


def tokens(name: str) -> list[str]:
    """The words of a name, without its units in brackets or its legend."""
    text = _NUMBER_OF.sub("number ", name[:200])
    text = fold(re.sub(r"(?<=[a-z]{2})(?=[A-Z][a-z])", " ", text))
    return re.findall(r"[^\W_]+", _LEGEND.sub("", _BRACKETS.sub(" ", text)))


def role_of(name: str) -> str | None:
    """The role that a name declares, other than the time."""
    words = tokens(name)
    if _RATE.search(fold(name)):
        return "covariate"
    if side_of(name) == "failed" and not _ROLES["count"].isdisjoint(words):  # "Failure count"
        return "failures"
    core = [word for word in words if word not in _FILLERS] or words
    spellings = ["".join(words), "".join(core)]
    if len(core) == 2 and core[1] in ("status", "state", "event"):  # "censoring status"
        spellings.append("status" if core[0] in ("unit", "test", "vital") else core[0])
    for role, known in _ROLES.items():
        if not known.isdisjoint(spellings):
            return role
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


def is_running_total(name: str) -> bool:
    """Whether a name is that of the failures so far, or of the units that are left."""
    words = set(tokens(name))
    so_far = any(word.startswith(("cum", "acum")) for word in words)
    left = not words.isdisjoint(("survivors", "surviving", "sobreviventes", "supervivientes"))
    return left or (so_far and not words.isdisjoint(_SIDES["failed"]))


def side_of(name: str) -> str | None:
    """Whether a name speaks of "failed" or of "suspended" units, and of nothing else."""
    words = set(tokens(name)) - _FILLERS - _TIMES - _UNITS - _THINGS - _ROLES["count"]
    words -= _UNTIL | {"la", "el"}
    return next((side for side, known in _SIDES.items() if words and words <= known), None)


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
