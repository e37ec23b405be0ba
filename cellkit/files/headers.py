"""What the title of a column says about it."""

import re
import unicodedata
from collections import Counter
from functools import lru_cache

# Titles that give a column its role without being named, as `key` spells them.
_SUFFIX = "(no|nr|num|number|id|name|code|번호|명|코드)?"
_KNOWN = {
    "part": "parts?|item|material|product|article|component|sku|job|부품|품목|품번|제품",
    "machine": "machine|workcent(er|re)|workctr|wc|resource|(work)?station|equipment"
    "|기계|설비|작업장",
    "routing": "routings?|route|sequence|machines|operations|processroute|workcent(er|re)s"
    "|(machine|operation|process)sequence|공정순서|경로",
    "order": "step|order|seq|sequence|opn?|oper|operation|opseq|(operation|step)(sequence|order)"
    "|(routing|process)step|event|순서|순번|공정순서|공정",
    "date": "timestamp|time|date|datetime|(start|end|complete)(time|date|timestamp)?|일시",
    "alternative": "alt|alternat(e|ive)|(alt|alternat(e|ive))?rout(e|ing)",
    "quantity": "(annual|yearly|monthly|weekly|daily|(work)?order(ed)?|production|planned|total"
    "|required|forecast|part|sales|avg|average)*(quantity|quantities|qty|demand|volume|usage|eau)"
    "(ordered|required|pcs|units|(per)?(year|yr|month|week|day)|pa|20[0-9][0-9])*"
    "|(annual|yearly)(units|pieces|pcs)|(units|pieces|pcs)(per)?(year|yr)"
    "|생산량|수량|수요|menge|stückzahl|quantité|quantità|cantidad|quantidade|数量",
    "lot": "(batch|lot)size",
}
_ROLES = {role: re.compile(f"({words}){_SUFFIX}") for role, words in _KNOWN.items()}

# Pieces of headers in many languages. Each is a pattern for a header that has lost its case,
# accents, spaces and punctuation. With ^ or $ it must begin or end one of the header's words. A
# header has the first topic that it matches, so "Machine Hours" is a time.
_PIECES = {
    "measure": """price cost ^rate$ value weight ^mass$ length width height dimension diamet ^kg$
        preis kosten gewicht wert$ ^satz$ prix ^cout poids precio ^peso preco ^custos?$ prezzo ^cena
        koszt ^waga prijs ^pris$ fiyat цена стоимост масса ^вес
        단가 금액 중량 单价 重量 単価 金額""",
    "waiting": """wait queue idle since ^lead transport ^transit$ ^move ^down ^break delay liege
        ^warte durchlauf attente espera attesa ожидан простой 대기 等待 待ち""",
    "setup": """setup changeover ^prep ^rust ^ruest ^tr$ reglage ajuste attrezz piazzam przezbr
        ^tpz priprav serizen omstel ^stall hazirl ^ayar наладк ^тпз подготов 준비 셋업 段取 准备
        换型 换模 调机""",
    "lot": """(lot|batch)(size|qty|quant) losgro tailledelot tamanodelote ^lotto$ partii davka
        ^партия 批量 로트""",
    "quantity": """qty quant demand volume forecast usage ^eau$ menge stuckzahl stueckzahl
        bedarf anzahl ^qte besoin cantid ^qtd ^qta fabbisog ilosc popyt zapotrzeb mnozstv pocet
        aantal vraag ^antal maara miktar ^adet talep mennyis darab jumlah soluong колич колво
        объем ^программа 수량 생산량 수요 数量 需求 产量 需要 生産数""",
    "start": """start begin anfang debut inicio inizio comienzo poczat rozpocz zacat zahajen
        baslang начал 시작 착수 开始 開始 着手""",
    "end": """^end(e|ed|time|date|zeit)?$ finish ^complet(e|ed|ion)(time|date|at|$) ^stop
        ^fi(n|ne|m)$ termin[oa] koniec zakoncz konec ukoncen ^eind ^slut bitis оконч конец
        заверш 종료 완료 结束 終了 完了""",
    "date": "date datum fecha ^data stamp ^month$ weekday tarih дата 일자 일시 날짜 日期 日付",
    "time": """time ^dura dauer zeit hrs hours minut ^mins?\\Z ^minper ^secs?$ seconds cycle
        ^span takt ^run$ ^te$ ^ct$ temps duree tiempo tempo czas ^cas$ ^doba tijd ^tid$ aika$
        ^suresi?$ ^sure$ ^ido$ waktu врем ^тшт длител 시간 공수 时间 工时 時間 工数""",
    "pieces": """^fy$ annual yearly peryear pieces ^pcs$ units \\Aamount$ ^stuck$ piezas pezzi sztuk
        ^kusu""",
    "person": """operator worker employee staff person ^user ^crew mitarbeit werker bediener
        operateur operari operador emplead pracownik pracovnik obsluha medewerk оператор сотрудн
        исполнит 작업자 담당 操作员 员工 工人 作業者 担当""",
    "remark": """status ^state$ shift ^note remark comment depart ^dept ^plant$ ^site$ customer
        client supplier vendor ^prio ^uom ^label rework lifecycle ^tool ^bay$ ^scrap ^town$ ^city$
        ^contact$ ^meaning$ schicht bemerk werkzeug abteil kunde ^werk$ einheit statut ^equipes?$
        outil estado turno herramient ^stato reparto uwagi zmiana klient smena poznam статус смена
        примеч клиент заказчик ^цех 상태 비고 고객 부서 状态 班次 备注 客户 状態 備考""",
    "machine": """ma(s?ch|qu|cch|sz|skin|kin) resou?r[cs] workcent workctr ^wc ^mc ^eqp ^stn
        arbpl station equip asset platz anlage betriebsm ^poste?$ ressourc centr[oe] recurso
        puesto ^posto risors stanowis gniazdo zasob pracovist ^stroj werkplek tezgah merkez
        ^kone ^gep mesin станок оборудов центр верстат 설비 기계 작업장 호기 设备 机器 机床 机台
        工作中心 工位 設備 機械 ワークセンタ""",
    "step": """seq step ^stage ^op(er|n)?(no|nr|num|number)?$ ^pos(ition)?$ folge schritt vornr
        ^vrg$ ^afo ^avo etap ^paso secuen passo krok kolejn poradi volgorde ^stap ^sira adim ^шаг
        순서 순번 序号 顺序 順""",
    "routing": """rout[ei] ^path flow ablauf gamme parcours ^ruta recorrido roteiro percorso
        ^ciclo marszrut postup ^rota маршрут 경로 路线 路径 経路""",
    "operation": """opera ^location ^conceptname activit task process ^phase vorgang arbeitsgang
        tatigk tarea activid attivit ^fase lavoraz czynnos bewerk islem операц 공정 작업명 工序
        工程 作業""",
    "order": """order case ^wo(no|id)?$ ^mo(no|id)?$ ^job ^(lot|batch)(no|nr|id|num) serial
        aufnr auftrag ordre orden ordem ordine commessa zlecen zakazk emri заказ наряд 지시 오더
        주문 工单 订单 指図 製番 オーダ""",
    "part": """^part(?!i[aej]) item product article materia component matnr ^sku ^pn$ ^bom$
        drawing teil artikel produkt sachn zeichnung werkstuck piece produit referenc pieza articulo
        ^peca produto pezzo articolo prodotto ^codi[cg][eo] wyrob czesc detal indeks vyrob ^dil$
        soucast onderdeel tuote nimike parca ^urun cikk termek детал издел номенклат артикул
        продук 품목 품번 품명 부품 제품 零件 物料 产品 工件 品目 品番 部品 製品""",
    "family": "famil group gruppe grupo gruppo grupa rodzin skupin семейств группа 系列",
    "description": """desc ltxa text name bezeichn benenn beschreib libelle designat nombre nome
        opis nazwa nazev popis omschr tanim наимен описан 名称 描述 名前""",
    "kind": "type$ ^typ ^tipo ^unit$ ^hour$ ^days?$ ^week$ ^year$ ^code$ ^no$ ^number$ ^id$",
}
_MACHINE_WORDS = """cnc ma(s?ch|qu|cch|sz|sk|kin) saw lathe turn mill drill grind press weld laser
    paint oven furnace ^hob ^hon[ei] broach ^wash ^pack inspect assembl deburr brake shear punch
    sage dreh fras bohr schleif scie ^tour frais perc rectif torn fres sierra serra talad trapan
    prensa ^pila tokar frez wiert szlif soustr vrtac brus zaag draai станок токар фрез сверл шлиф
    пресс 선반 밀링 드릴 연삭 프레스 호기 车床 铣 钻 磨 旋盤 フライス 盤"""
_LONGEST_TITLE = 100  # letters
_NUMBERED = r"(\D*)(\d{1,9})(?:(?:st|nd|rd|th)(?!ep|at|ag))?(\D*)"
_IN_BRACKETS = re.compile(r"\(.*\)|\[.*\]")

# What numbered titles share if they call their columns steps, as "Op 1" does.
STEP_STEM = re.compile(
    r"rout(e|ing)|\w*sequence|(rout(e|ing)|process(steps)?|operations)?"
    rf"(opn?|oper|operations?|steps?|seq|process|stage|공정|순서){_SUFFIX}"
)
TOTAL = re.compile(
    r"(?i)\W*((grand|sub|row|col(umn)?)\W?)?(total[es]?|sum(me|a)?|gesamt|σ|합계|合计|итого)\W*"
)
# Text that is a sentence or a caption, and hardly a name.
PROSE = re.compile(
    r"(?i)\S+ \S+ \S|[:=]( |$)|^[^\w\s]|^\d+ (rows|records)|^(page|source|notes?|figure|table)\b"
)


def _without_accents(text: str) -> str:
    bare = re.sub("[\u0300-\u036f]", "", unicodedata.normalize("NFKD", text))
    return unicodedata.normalize("NFC", bare).replace("ı", "i").replace("ł", "l")


def _any_of(pieces: str) -> re.Pattern[str]:
    return re.compile("|".join(_without_accents(pieces).split()), re.MULTILINE)


_TOPICS = {name: _any_of(pieces) for name, pieces in _PIECES.items()}
_MACHINE_NAME = _any_of(_MACHINE_WORDS)


@lru_cache(maxsize=4096)
def key(title: str) -> str:
    """A header without its case, its punctuation and any unit in brackets.

    >>> key("Work Center"), key("Qty (pcs)"), key("Resource.1"), key("Op.1")
    ('workcenter', 'qty', 'resource', 'op1')
    """
    title = unicodedata.normalize("NFKC", title[:_LONGEST_TITLE]).casefold()
    title = re.sub(r"(?<=\w{5})(?<!ation)\.\d$", "", title)  # pandas adds this to a repeat
    return re.sub(r"[\W_]", "", _IN_BRACKETS.sub("", title))


@lru_cache(maxsize=4096)
def roles(title: str) -> set[str]:
    """The roles that a column with this header can have without being named."""
    return {role for role, pattern in _ROLES.items() if pattern.fullmatch(key(title))}


def words(title: str) -> list[str]:
    """The words of a header, without case and accents."""
    spaced = re.sub(r"(?<=[a-z])(?=[A-Z])", " ", title[:_LONGEST_TITLE])
    return re.findall(r"[^\W\d_]+", _without_accents(spaced.casefold()))


@lru_cache(maxsize=4096)
def topic(title: str) -> str:
    """What a header seems to be about, or "" if it has no known word.

    >>> [topic(title) for title in ("Pracoviště", "Machine Hours", "Rüstzeit (min)", "Xyz")]
    ['machine', 'time', 'setup', '']
    """
    for own in words(_IN_BRACKETS.sub("", title)), words(title):
        lines = "\n".join(["".join(own), *own])
        for name, pattern in _TOPICS.items():
            if pattern.search(lines):
                return name
    return ""


def is_title(text: str) -> bool:
    """Whether a cell has only words that headers have, so that it is hardly a name."""
    if not key(text).isalpha():
        return False
    return bool(roles(text)) or all(map(topic, words(_IN_BRACKETS.sub("", text))))


def sounds_like_a_machine(name: str) -> bool:
    """Whether a name is like M1, or has a word such as "lathe"."""
    is_code = re.fullmatch(r"(?i)(m|mc|m/c|wc|ws)\W?\d+", name)
    return bool(is_code or _MACHINE_NAME.search("\n".join(words(name))))


def matching(header: list[str], name: str) -> list[int]:
    """The columns that the user can mean by a name."""
    if name in header:
        return [header.index(name)]
    return [at for at, title in enumerate(header) if key(title) == key(name) != ""]


def spellings(title: str) -> re.Pattern[str]:
    """A pattern for a header in any case and punctuation, perhaps with an ending such as "No"."""
    return re.compile(r"[\W_]*".join(["(?i)", *re.findall(r"[^\W_]", title), _SUFFIX, ""]))


def families(header: list[str]) -> dict[str, list[int]]:
    """Numbered columns in order, by their stem, which is what their titles share.

    Equal titles count as numbered where they take turns with steps.

    >>> families(["Part", "Op 2", "Op 1", "1st Machine"])
    {'op': [2, 1], 'machine': [3]}
    """
    keys = list(map(key, header))
    counts = Counter(keys)
    has_steps = sum(bool(STEP_STEM.fullmatch(own.rstrip("0123456789"))) for own in keys) > 1
    numbered = []
    for at, own in enumerate(keys):
        if match := re.fullmatch(_NUMBERED, own):
            numbered.append((int(match[2]), at, match[1] + match[3]))
        elif own and has_steps and counts[own] > 1:
            numbered.append((0, at, own))
    found: dict[str, list[int]] = {}
    for _, at, stem in sorted(numbered):
        found.setdefault(stem, []).append(at)
    return found
