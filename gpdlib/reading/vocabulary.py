"""The words that loss files use, in the languages that we know.

Patterns match the result of `plain`. Short words must stand alone; stems may be part of a compound.
"""

import re
import unicodedata


def plain(name: str) -> str:
    """Lower-case words without accents: "ClaimAmount_€" becomes "claim amount"."""
    spaced = re.sub(r"(?<=[a-z])(?=[A-Z])|(?<=[A-Z]{2})(?=[a-z]{3})", " ", name[:200])
    spaced = re.sub(r"#|№|[nN][°º]", " no ", spaced).replace("%", " percent ")
    letters = unicodedata.normalize("NFKD", spaced.casefold())
    bare = unicodedata.normalize("NFC", re.sub("[\u0300-\u036f]", "", letters))
    return " ".join(re.findall(r"[^\W\d_]+", bare))


def _pattern(words: str, stems: str = "") -> re.Pattern[str]:
    options = [rf"\b{word}\b" for word in words.split()] + stems.split()
    return re.compile("|".join(options).replace("_", " ?"))


AMOUNT = _pattern(
    "amt paid costs? couts? kosten? costo coste custo pertes? charges? regle pagado pagato pago "
    "claim_(size|value)s? clm sev indemnity danno dano valor_pago tutar osszeg suma skoda skody",
    "(?<![gf])loss amount incurred ultimate severity payment payout damage settlement claimcst "
    "betrag "
    "aufwand zahlung schadenhohe schadensumme verlust montant indemni import[eo] monto perdida "
    "perdita cuantia prejuizo bedrag schadelast beløb belopp beløp erstatning utbetal udbetal "
    "kwota odszkodow castka korvau убыт ущерб сумма выплат ποσο 损失 損失 赔款 賠款 金额 金額 "
    "損害 保険金 손해 손실 금액 보험금",
)
MAYBE_AMOUNT = _pattern(
    "claims? size total totale value valor valeur wert sum summe gross net x eur usd gbp chf dkk",
    "schaden schade sinistr siniestr skade skada szkod vahin hasar reserve outstanding",
)
WHOLE_AMOUNT = _pattern("total totale", "incurred ultimate gesamt aufwand")
SIDE_AMOUNT = _pattern(
    "alae ulae lae fees? log ln mean average avg", "expense recover salvage subrog reserve outstand"
)
IDENTIFIER = _pattern(
    "id no nr num n nb ref key row obs index rank seq code zip unnamed idpol cnt",
    r"number nummer numero (claim|policy|loss|event)(id|no|nb)\b schadennr postcode postal "
    r"(?<!ac)(?<!dis)count\b anzahl nombre antal номер 编号 番号 번호",
)
NOT_AMOUNT = _pattern(
    "age rate ratio percent pct share type class status cause month day days quarter lag delay "
    "tiv si prime prima premio freq lat lon latitude longitude flag indicator deaths excess time",
    "premium pramie premie exposure deductible retention attachment franchise selbstbehalt "
    "sum_insured sum_assured insured_(value|amount|sum) coverage_amount versicherungssumme "
    "frequency duration 保费 保険料 премия",
)
# Words that qualify an amount without changing what it is: "paid to date", "net of deductible".
QUALIFIER = re.compile(
    r"\b(to date|(net of|gross of|after|before|as of|as at|in|per|incl|excl) .*)"
)
DATE = _pattern(
    "dt dol day when time times data dato fecha jour tag dag tarih month quarter occurred",
    r"(?<!up)date(?!n) datum timestamp survenance schadentag period$ "
    "дата 日期 日付 発生日 事故日 일자 날짜",
)
YEAR = _pattern(
    "yr yy ay uy uwy an ano anno ar aar rok ev yil vuosi exercice год 年 연도",
    "year jahr jaar annee 年度 年份",
)
OCCURRENCE = _pattern(
    "dol ay", "loss accident occur event incident begin start schaden sinistr siniestr surven skade"
)
NOT_OCCURRENCE = _pattern(
    "dob end uw uy uwy built",
    "birth geburt naissance policy incept expir effective underwrit report notif clos settle "
    "pay paid finish valuation evaluation export construct vehicle model melde declar",
)
CAPPED = _pattern(
    "cens (is_)?capped (at|hit)_(policy_)?limit limit_(hit|reached|flag)",
    r"(?<!un)(?<!not\s)censor zensiert censur plafonne gedeckelt",
)
LIMIT = _pattern("cap lim", "limit plafond deckungssumme haftstrecke лимит 限额 限度額")
CURRENCY = _pattern("ccy curr cur devise moneda moeda waluta", "currency wahrung valuta валюта")

YES = frozenset("1 true t yes y x ja j oui si sim vrai wahr capped censored да".split())  # noqa: SIM905
NO = frozenset("0 false f no n nein nej nee non nao faux falsch uncapped uncensored нет".split())  # noqa: SIM905
MISSING = re.compile(
    r"[\W_]*|#?n\W?a\W?|nan|null|none|nil|tb[acd]|-?inf(inity)?|unknown|pending|open|#\w+.*[!?]",
    re.IGNORECASE,
)

_TOTAL = (
    "(grand|sub|sous|overall)?[ -]?tota(ls?|le|ux|al|lt)|subtotale?|sum|summa|somme|suma|soma|"
    "(zwischen|gesamt|end)?summe|(ins)?gesamt(ergebnis|betrag)?|ergebnis|i alt|razem|celkem|"
    "yhteensä|toplam|összesen|итого|всего|σύνολο|合计|合計|总计|總計|小计|小計|総計|합계|소계|총계"
)
# These four run on raw cells, in Arrow.
TOTAL_LETTERS = f"(?i){_TOTAL}"
TOTAL_WORD = rf"(?i)(^|[^\pL])({_TOTAL})($|[^\pL])"
TOTAL_LABEL = rf"(?i)^[^\pL\d]*({_TOTAL})( g[eé]n[eé]ral)?[^\pL\d]*$"
STATISTIC_LABEL = (
    r"(?i)^\W*(average|avg|mean|median|max(imum)?|min(imum)?|count|st(an)?d(ard)?\W*dev\w*|"
    r"mittelwert|durchschnitt|anzahl|moyenne|promedio|number of \w+)\W*$"
)

CURRENCY_WORDS = tuple(
    "USD EUR GBP CHF JPY CNY RMB CAD AUD NZD DKK SEK NOK ISK PLN CZK HUF RON BGN RUB UAH TRY ZAR "  # noqa: SIM905
    "INR BRL MXN ARS CLP COP PEN HKD SGD KRW TWD THB MYR IDR PHP VND ILS AED SAR QAR EGP NGN KES "
    "MAD PKR DEM FRF BEF NLG ITL DM euros euro dkr nkr skr kr sfr fr zł Kč Ft lei руб грн TL Rs "
    "Rp RM R 円 元 원".split()
)

_MONTH_NAMES = (
    "jan ene gen sty янв",
    "feb fev lut фев",
    "mar maa mrt mrz mae мар",
    "apr avr abr kwi апр",
    "may mai mei mag maj маи мая",
    "jun juin giu cze июн",
    "jul juil lug lip июл",
    "aug aou ago sie авг",
    "sep set wrz сен",
    "oct okt ott out paz окт",
    "nov lis ноя",
    "dec dez dic des gru дек",
)
MONTHS = {stem: i for i, stems in enumerate(_MONTH_NAMES, 1) for stem in stems.split()}


def is_known(name: str) -> bool:
    """Whether this reads like the name of a column in a loss file."""
    words = plain(name)
    return any(kind.search(words) for kind in (AMOUNT, MAYBE_AMOUNT, IDENTIFIER, DATE, YEAR))
