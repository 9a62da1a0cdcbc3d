"""What the name of a column says about its role, in the languages that we know.

The patterns match the result of `bare_words`. A name is evidence, which the values may outweigh.
"""

import re

from gpdlib.reading import vocabulary
from gpdlib.reading.vocabulary import any_of


def _either(*patterns: re.Pattern[str]) -> re.Pattern[str]:
    return re.compile("|".join(pattern.pattern for pattern in patterns))


# What an amount measures.
INCURRED = any_of(
    "inc incd inc?urr? incrd ult charges? (tot|total|gross|net)inc cout_total coste?_total "
    "costo_(totale?|complessivo) custo_total onere",
    "incurr ultimate aufwand incurrid incorrid encouru siniestralidad schadelast skadekostnad "
    "wartosc_szkody "
    "skadeudgift erstatningsudgift korvauskulu karraford понесен 已发生 已發生 発生保険金 "
    "発生損害 발생손해",
)
# Incurred where it stands over amounts, the date of report where it stands over dates.
REPORTED = any_of("reported rptd rpt gemeldet declare reportado")
PAID = any_of(
    "pd pd(loss|amt) pay pmts? pymts? settled regles? payes? pagos? pagad[oa]s? pagat[oi] "
    "liquidat[oi] odenen",
    r"(?<!un)(?<!pre)paid payment payout disburs zahlung (be|ge)zahlt reglement paiement "
    "liquidazion platit "
    "versement pagament betaald betaling uitkering uitgekeerd betalt utbetal udbetal wyp[lł]a "
    "zap[lł]ac vyplac makset kifizet odeme выплат выплач оплач 已决 已決 已付 支払 支付 지급",
)
RESERVE = any_of(
    "os o_s os(loss|amt|res) osl?r ocl ocr psl rbns res resv rsv case unpaid sap psap "
    "offen ausstehend restant muallak",
    "reserv outstand ruckstell provision provisao riserv rezer[wv] pendiente pendente "
    "suspens reste_a voorziening openstaand avsetning avsattning hens[aæ]e?ttelse varaus "
    "tartalek резерв \\bрзу\\b 未决 未決 備金 准备金 준비금",
)
# Some keep their estimate of what is left to pay under this name, and some that of the whole.
ESTIMATE = any_of("estimated? estimation estimativa stima schatzung ^open$ remaining ^balance$")
# What was asked for, which may be more than is owed.
CLAIMED = any_of(
    "claimed billed allowed requested submitted demand(ed)? reclame reclamado solicitado gefordert"
)
RECOVERY = any_of(
    "recs? recours regres",
    "rivals[ae] recobr "
    "recover salvage subrog refund regress recuper ressarc salvament verhaal регресс "
    "суброгац 追偿 回収",
)
# The sides of an account. Each means something else without the other.
DEBIT = any_of("debits? dr soll debe debet dare debito ^payments$ ^paid_out$ ausgaben")
CREDIT = any_of("credits? cr haben haber kredit avere credito ^receipts?$ einnahmen")
OF_WHICH = any_of("^of_which ^thereof ^davon ^dont ^di_cui ^waarvan ^varav ^heraf ^w_tym")
TOTAL = any_of("tot total totale totaal totalt razem celkem toplam итого всего", "gesamt 合计 合計")
# The claim as a whole, before it is shared out.
WHOLE = _either(TOTAL, any_of("fgu ground_up gross"))
PARTIAL = any_of("net netto nette neto ceded share")
# Before conversion to one currency.
ORIGINAL_CURRENCY = any_of("(orig|original|local)_(ccy|curr?|currency) oc", "originalwahrung")
HEAD = re.compile(
    r"\b((property|material|own|accidental) damage|(bodily|personal) injury|business interruption|"
    r"indemnity|indem|ind|medical|med|bi|ad|tp(pd|bi|pi|i|d)|buildings?|contents|stock|profits|"
    r"hull|liability|(sach|personen)(schaden)?|(materiel|corporel)s?)\b"
)
EARLIER = any_of(
    "prior prev previous opening last_year first initiale? inicial", "vorjahr precedent anterior"
)
BEFORE = any_of("prior prev previous(ly)? brought_forward b_f")
MOVEMENT = any_of(
    "incr change chg delta mvt mvmt this_(year|month|quarter|period) in_(year|period) ytd",
    "increment movement transaction veranderung bewegung buchung mouvement variation movimi?ento "
    "variazione variacion mutatie",
)
CUMULATIVE = any_of(
    "cum itd ptd running balance saldo", "to_date cumul kumul acumul bisher 累计 累計"
)
# A payment is one event, whereas "paid" may be all of them so far.
PAYMENT = any_of(
    "pmt pymt zahlung zahlbetrag zahlungsbetrag reglement paiement versement pagamento betaling "
    "payments? che(ck|que) wyp[lł]ata выплата платеж",
    "u[td]betal[n]?ing",
)

AMOUNT = _either(
    vocabulary.AMOUNT,
    INCURRED,
    PAID,
    any_of("", "dmg schadenbetrag entschadigung schadenkosten dommage risarcimento"),
    any_of("danni danos plnen(i|ie) despagubir[ei]"),
)
# The last word rules in English: an "accident year amount" is no year.
ENDS_AS_AMOUNT = re.compile(r"\b(amount|amt|cost|losses|(total|gross|net|ay) (incurred|paid))$")
MAYBE_AMOUNT = vocabulary.MAYBE_AMOUNT
# Unlike "amount" or "cost", these say whose amount it is.
OF_CLAIM = any_of(
    "paid clm",
    "loss claim incurred ultimate severity damage indemni schade sinistr siniestr skad szkod",
)
SIDE_AMOUNT = _either(
    RECOVERY, any_of("alae ulae lae fees? log ln mean average avg ibnr", "expense but_not_reported")
)
AVERAGE = any_of("mean average avg moyen medio", "durchschnitt promedio")
AGGREGATE = _either(TOTAL, any_of("sum summe agg aggregated?"))
BAND = any_of("from to lower upper band range bracket von bis min max desde hasta")
NOT_AMOUNT = any_of(
    "age rate ratio percent pct share type class status cause month day days quarter lag delay "
    "prime prima premio freq lat lon latitude longitude flag indicator deaths excess time "
    "vittime victimes victimas tote morti muertos deces "
    "score factor ded deduct prem location mth mag depth speed injuries fatalities dev",
    "premium pramie premie exposure deductible retention attachment franchise selbstbehalt "
    r"frequency duration ratio\b magnitud intensit 保费 保険料 премия",
)
# Words that qualify an amount without changing what it is: "paid to date", "net of deductible".
QUALIFIER = re.compile(
    r"\b(to date|this year|at year end|"
    r"(net of|gross of|after|before|less|as of|as at|in|per|incl|excl|including|excluding) .*)"
)
NET_OF = re.compile(r"\b(net of|gross of|after|before|less|incl|excl|including|excluding) .*")

# What caps an amount.
CAPPED = any_of(
    "cens (is_)?capped ^cap(_flag)?$ ^limited$ (at|hit)_(policy_)?limit limit_(hit|reached|flag)",
    r"(?<!un)(?<!not\s)censor zensiert censur plafonne gedeckelt",
)
LIMIT = any_of(
    "cap lim lmt lmi loi lol",
    "(?<!un)limit plafond deckungssumme haftstrecke hochstentschad massimale limiet лимит 限额 "
    "限度額 한도",
)
OTHER_LIMIT = any_of("speed age time market credit lower")
SUM_INSURED = any_of(
    "tiv tsi si vs ^(policy_|total_|max_|building_)?cover(age)?$ ^deckung$ ^garantie$ "
    "^cobertura$ ^copertura$ ^dekking$",
    "sum_insured sum_assured insured_(value|amount|sum) amount_(of_insurance|insured) "
    "(cover|coverage|face|loan|policy)_(amount|amt|value) (replacement|vehicle)_(cost|value) "
    "insurance_coverage versicherungssumme "
    "(montant|capital|capitaux|somme|valeur)_(assure|garanti) "
    "(somma|capitale)_assicurat (suma|capital|valor|importancia)_a?segur[oa] "
    "verzekerde?_(bedrag|som) suma_(ubezp|gwaranc) for?sa?i?kringss?(belop|sum) страховая_сумма "
    "poj?istna_(castka|suma) biztositasi_osszeg vakuutusmaara sigorta_bedeli suma_asigurat "
    "保险金额 保额",
)
DEDUCTIBLE = any_of(
    "ded deduct sir sb ^(policy_)?excess(_amount)?$",
    "deductible retention franchise selbstbe franquicia franquia deducible franchigia eigen_risico "
    "franszyz spoluucast onresz muafiyet "
    "sjalvrisk selvrisiko egenandel omavastuu udzia[lł]_w[lł]asny франшиз 免赔 免責",
)
UNLIMITED = r"(?i)^\W*(unl|no limit|none|inf|∞|unbegrenzt|illimit|ilimitad|onbeperkt)"
CURRENCY = any_of("ccy curr cur devise moneda moeda waluta", "currency wahrung valuta$ валюта")

# What a date is the date of.
OF_LOSS = any_of(
    "dol doi injury ay acc origin doa occ lss ^los_date$",
    "loss accident occur event incident schade sinistr siniestr surven skad unfall "
    "ereignis anfall eintritt ocurr ocorr accad avvenim ongeval szkod zdarzen vahin hasar событи "
    "eveniment voorval breach sattum убыт дтп 事故 出险 出險 発生 사고",
)
# What starts may be a storm, or a policy.
OCCURRENCE = _either(OF_LOSS, any_of("", "begin start"))
VALUATION = any_of(
    "as_(at|of|on) valued val vald eval view vue vision stand extract(ed|ion)? snapshot "
    "data_date process(ed|ing)? "
    "run cut_off (year|period|month|quarter)_end(ing|ed)? ye cy position corte stan_na per "
    "data_base ultimo",
    "update modified "
    "valuation calendar statement bordereau reporting_(period|year|quarter|month) listing stichtag "
    "bewertung bilanz berichts kalender geschaftsjahr auswertung arrete situation inventaire "
    "situazion "
    "valoracion valuacion evaluacion avaliacao posicao valutazione bilancio riferimento referencia "
    "peil waardering boekjaar vardering opg[oø]relse wycen отчетн оценк 评估 評価 基準 기준 평가",
)
# This one matches the text of a title as it stands.
AS_AT = re.compile(
    r"(?i)\b(as[ _](at|of|on)|valued|valuation|evaluat\w+|position at|stichtag|stand|per|"
    r"arr[eê]t[eé]e?|situation au|situaci[oó]n al?|situazione al|"
    r"vue? au|corte|valorad[oa]s?|peildatum)(\b|_)"
)
DEVELOPMENT = any_of(
    "dev dy devyear lag maturity ^age(_(in_)?(months|years))?$ claim_age",
    "antidurata develop abwickl "
    "entwickl desarrollo desenvolv sviluppo ontwikkel [au][vt]v[ie]c?kling развити",
)
TRANSACTION = _either(
    PAID,
    any_of(
        "trans txn trx tran posted posting booked booking entry che(ck|que) accounting "
        "install?ment",
        "transac zahl(?!en) buchung movement mouvement movimi?ento comptab boeking платеж операци",
    ),
)
REPORT = any_of(
    "rep rpt rptd dor fnol open(ed)? filed filing received advised lodged aviso meld ntf "
    "^not_date$",
    "report notif regist melde meldung meld(ing|t) gemeld anmal anmeld declar ouverture denuncia "
    "apertura abertura comunica zg[lł]osz ilmoit ihbar hlasen заявл уведомл "
    "disclos 报案 報案 報告 受付 접수",
)
SETTLEMENT = any_of(
    "^fin_(date|dt|month|year) closed? closing closure settled",
    "settlement finali[sz] abschluss schliess erledig geschlossen cloture fermeture cierre "
    "chiusura encerr sluit afgesloten a[vf]slut zamkni закрыт урегулир 结案 結案 完了 종결",
)
OF_POLICY = any_of(
    "uw uy uwy yoa pol effet effect eff efecto efeito effetto end fin "
    "^(period|cover|term|insurance)_(from|to)$",
    "policy incept expir effective underwrit renew finish vertrag zeichnung versicherungsbeginn "
    "souscription vigencia poliza polizza decorrenza ingangs",
)
UNRELATED = any_of(
    "dob",
    "birth geburt naissance nacimiento nascita built construct vehicle model export hire "
    "employment",
)
DATE = _either(vocabulary.DATE, any_of("^as_(at|of)$ dat", "stichtag 日$ 일$"))
YEAR = _either(vocabulary.YEAR, any_of("^origin$ cy ^(sim|simulation|trial|iteration)$"))
PERIOD = any_of("^period(_id|_no)?$")
TIME = any_of("time")
OTHER_UNIT = any_of("days weeks months percent")
# 12 under "Years insured" is a length of time.
LENGTH_OF_TIME = _either(DEVELOPMENT, any_of("years jahre delay"))
MONTHS_WORD = any_of("m mo mos mths? mois mes(es|i)?", "month monat maand")
QUARTERS_WORD = any_of("q dq qtrs?", "quart trimest")
YEARS_WORD = _either(vocabulary.YEAR, any_of("y yrs dy"))

# What a code identifies.
_NUMBER = (
    "(id|no|nr|nbr|num|n|nb|number|ref|reference|key|nummer|numero|numer|nro|identifier|"
    "identifiant|cislo|номер|编号|番号|번호|号|號)"
)
_CLAIM = (
    "(claim|clm|cl|loss|case|file|schadens?|schadenfall|schade|sinistre|sinistro|siniestro|sin|"
    "dossier|akte|expediente|pratica|processo|reclamo|reclamacion|reclamation|skade|skada|"
    "szkod[ay]|skod[ay]|vahinko|hasar|dosya|убыт(ок|ка)|дел[оа]|赔案|賠案|案件|报案|事故|請求|사고|청구)"
)
_OF = "( (de|del|do|du|di|of))?"
CLAIM_NUMBER = re.compile(
    rf"(^| )(?!schaden$){_CLAIM} ?{_NUMBER}( {_NUMBER})?$|"
    rf"^({_NUMBER}|cod\w*){_OF} ?{_CLAIM}$|"
    rf"^{_CLAIM}$|^(aktenzeichen|ucr)$"
)
OWN_NUMBER = re.compile(
    rf"^((our|your|unique) {_NUMBER}|(insurer|carrier|broker|tpa|cedant|internal)( ?s)? "
    rf"ref(erence)?)( {_NUMBER})?$"
)
ANY_NUMBER = re.compile(rf"^{_NUMBER}( {_NUMBER})?$|^claim code$|{OWN_NUMBER.pattern}")
IDENTIFIER = _either(vocabulary.IDENTIFIER, any_of("identifier numer nro nbr"))
OF_EVENT = any_of("cat pcs occ", "event occurrence catastroph ereignis evenement storm episode")
OF_HOLDER = any_of(
    "pol idpol vin",
    "polic poli[sz] apolice vertrag contra[ct] versicherungsschein insured customer client kunde "
    "member account vehicle assure asegurado полис договор 保单 証券 증권",
)
OF_PEOPLE = any_of(
    "", "claimant person passenger injur death dead fatal employe driver witness kids child"
)
ROW_NUMBER = re.compile(rf"^((row|line|lfd|s|serial) ?)?{_NUMBER}$|^(row|index|obs|unnamed|x)$")
POLICY_NUMBER = re.compile(
    rf"^({_NUMBER}{_OF} ?)?(pol|policy|police|poli[sz]\w*|apolice|contra[ct]\w*)( ?{_NUMBER})?$"
)
# The pieces into which one claim is split.
PIECE = any_of(
    "clmn?t cover head sub suffix feature section peril component garantie deckung",
    "claimant coverage cobertura garanzia anspruchsteller geschadigte victim",
)
KIND = any_of(
    "causale type typ art kind category tipo nature soort transaction measure тип вид", "art$"
)
COUNT = any_of(
    "^(n|no|nb|num|count|cnt|freq|frequency|number|claims|losses|qty|anzahl|nombre|antal|aantal)$",
    "(number|no|num|nbr?|n|count|cnt)_(of_)?(claims|clms|losses|cases|events) "
    "(claims?|clms?|loss|case|event)_(count|cnt) (claims?|loss)_freq "
    r"claim_nb\b haufigkeit anzahl stuckzahl schadenzahl effectif nombre_de_(sinistres|cas) "
    "nb_(de_)?sinistres frecuencia frequenza frequencia cantidad quantidade aantal antal liczba "
    "(numero|num|no|n)_(de_|di_)?(siniestros|sinistri|sinistros|casos) количество число 件数 건수",
)

STATUS = any_of(
    "^o_c$ stat state etat estado stato statut situacao durum tila", "status статус 状态 状態 상태"
)
VOID = any_of(
    "void(ed)? cancell?ed stopped stop_pay(ment)? storno storniert annulee? anulad[oa] "
    "cancelad[oa] annullat[oa] geannuleerd"
)
OPEN = any_of(
    "(re_?)?open(ed)? active pending outstanding unsettled offen laufend ouverte? rouvert en_cours "
    "(re)?abiert[oa] pendiente (ri)?apert[oa] (re)?abert[oa] pendente lopend heropend oppen aben "
    "apen otwart[ay] avoin acik",
    "wiedereroff открыт 未决 未決 未结 未了 미결",
)
CLOSED = any_of(
    "(re_?)?closed? settled final finali[sz]ed paid denied declined rejected withdrawn nil cwp "
    "(ab)?geschlossen erledigt reguliert clos(e|ed)? cloturee? fermee? regle termine sans_suite "
    "cerrad[oa] liquidad[oa] terminad[oa] chius[oa] liquidato encerrad[oa] fechad[oa] "
    "(af)?gesloten afgehandeld afgewikkeld stangd a[vf]slut(ad|tet) lukket zamkniet[ay] suljettu "
    "paatetty kapal[iı]",
    "закрыт урегулирован 已决 已決 已结 结案 完了 종결",
)
