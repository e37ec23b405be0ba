"""Pieces of headers in many languages, by what their columns usually hold.

These words never decide how a file is read. They only rank the columns of a proposal, and add to
what a warning names. The headers that do decide are in headers.py.
"""

import re
import unicodedata
from functools import lru_cache

# Each word is a pattern for a header that has lost its case, accents, spaces and punctuation. With
# ^ or $ it must begin or end one of the header's words. A header has the first topic that it
# matches, so "Machine Hours" is a time, "Order Qty" a quantity and "Machine Type" a machine.
_WORDS = {
    "money or size": """price cost ^rate$ value weight ^mass$ length width diamet ^kg$ preis
        kosten gewicht wert$ prix ^cout poids precio ^peso preco ^custos?$ prezzo ^cena koszt
        ^waga prijs ^pris$ fiyat цена стоимост масса ^вес 단가 금액 중량 单价 重量 単価 金額""",
    "waiting": """wait queue idle since ^lead transport ^transit$ ^move ^down ^break delay liege
        ^warte durchlauf attente espera attesa ожидан простой 대기 等待 待ち""",
    "setup": """setup changeover ^prep ^rust ^ruest ^tr$ reglage ajuste attrezz piazzam przezbr
        ^tpz priprav serizen omstel ^stall hazirl ^ayar наладк ^тпз подготов 준비 셋업 段取 准备
        换型 换模 调机""",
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
    "pieces": "annual yearly peryear pieces ^pcs$ units ^stuck$ piezas pezzi sztuk ^kusu",
    "person": """operator worker employee staff person ^user mitarbeit werker bediener operateur
        operari operador emplead pracownik pracovnik obsluha medewerk оператор сотрудн исполнит
        작업자 담당 操作员 员工 工人 作業者 担当""",
    "remark": """status ^state$ shift ^note remark comment depart ^dept ^plant$ ^site$ customer
        client supplier vendor ^prio ^uom ^label rework lifecycle schicht bemerk werkzeug abteil
        kunde ^werk$ einheit statut ^equipe$ outil estado turno herramient ^stato reparto uwagi
        zmiana klient smena poznam статус смена примеч клиент заказчик ^цех 상태 비고 고객 부서
        状态 班次 备注 客户 状態 備考""",
    "machine": """ma(s?ch|qu|cch|sz|skin|kin) resou?r[cs] workcent workctr ^wc ^mc ^eqp ^stn
        arbpl station equip asset platz anlage betriebsm ^poste ressourc centr[oe] recurso
        puesto ^posto risors stanowis gniazdo zasob pracovist ^stroj werkplek tezgah merkez
        ^kone ^gep mesin станок оборудов центр верстат 설비 기계 작업장 호기 设备 机器 机床 机台
        工作中心 工位 設備 機械 ワークセンタ""",
    "step": """seq step ^op(er|n)?(no|nr|num|number)?$ ^pos folge schritt vornr ^afo ^avo etape
        ^paso secuen passo krok kolejn poradi volgorde ^stap ^sira adim ^шаг 순서 순번 序号 顺序
        順""",
    "routing": """rout[ei] ^path flow ablauf gamme parcours ^ruta recorrido roteiro percorso
        ^ciclo marszrut postup ^rota маршрут 경로 路线 路径 経路""",
    "operation": """opera ^location ^conceptname activit task process ^phase vorgang arbeitsgang
        tatigk tarea activid attivit ^fase lavoraz czynnos bewerk islem операц 공정 작업명 工序
        工程 作業""",
    "order": """order case ^wo(no|id)?$ ^mo(no|id)?$ ^job ^(lot|batch)(no|nr|id|num) serial
        aufnr auftrag ordre orden ordem ordine commessa zlecen zakazk emri заказ наряд 지시 오더
        주문 工单 订单 指図 製番 オーダ""",
    "part": """^part(?!i[aej]) item product article materia component matnr ^sku ^pn$ drawing
        teil artikel produkt sachn zeichnung werkstuck piece produit referenc pieza articulo
        ^peca produto pezzo articolo prodotto ^codi[cg][eo] wyrob czesc detal indeks vyrob ^dil$
        soucast onderdeel tuote nimike parca ^urun cikk termek детал издел номенклат артикул
        продук 품목 품번 품명 부품 제품 零件 物料 产品 工件 品目 品番 部品 製品""",
    "family": "famil group gruppe grupo gruppo grupa rodzin skupin семейств группа 系列",
    "description": """desc ltxa text name bezeichn benenn beschreib libelle designat nombre nome
        opis nazwa nazev popis omschr tanim наимен описан 名称 描述 名前""",
    "kind": "type$ ^typ ^tipo ^unit$ ^hour$ ^day$ ^week$ ^year$",
}
# Words in the names of machines.
_MACHINE_NAMES = """^(m|mc|wc|ws)\\d cnc ma(s?ch|qu|cch|sz|sk|kin) saw lathe turn mill drill
    grind press weld laser paint oven furnace hob broach sage dreh fras bohr schleif scie ^tour
    frais perc rectif torn fres sierra serra talad trapan prensa ^pila tokar frez wiert szlif
    soustr vrtac brus zaag draai станок токар фрез сверл шлиф пресс 선반 밀링 드릴 연삭 프레스
    호기 车床 铣 钻 磨 旋盤 フライス 盤"""
_LONGEST_TITLE = 200  # letters


def plain(text: str) -> str:
    """Text without its case, accents, spaces and punctuation.

    >>> plain("Rüst-Zeit"), plain("Ilość szt.")
    ('rustzeit', 'iloscszt')
    """
    return re.sub(r"[\W_]", "", _without_accents(text.casefold()))


def _without_accents(text: str) -> str:
    letters = unicodedata.normalize("NFKD", text)
    bare = "".join(letter for letter in letters if not unicodedata.combining(letter))
    return unicodedata.normalize("NFC", bare).replace("ı", "i").replace("ł", "l")


def _any_of(words: str) -> re.Pattern[str]:
    return re.compile("|".join(_without_accents(words).split()), re.MULTILINE)


_TOPICS = {topic: _any_of(words) for topic, words in _WORDS.items()}
_MACHINE_NAME = _any_of(_MACHINE_NAMES)


@lru_cache(maxsize=4096)
def topic_of(title: str) -> str | None:
    """What a header seems to be about, or None if it has no known word.

    >>> [topic_of(title) for title in ("Pracoviště", "Machine Hours", "Rüstzeit (min)", "Xyz")]
    ['machine', 'time', 'setup', None]
    """
    without_unit = re.sub(r"\(.*\)|\[.*\]", "", title)
    for text in _lines(without_unit), _lines(title):
        for topic, pattern in _TOPICS.items():
            if pattern.search(text):
                return topic
    return None


def sounds_like(text: str, topic: str) -> bool:
    """Whether some text has a word of this topic, whatever else it has."""
    return bool(_TOPICS[topic].search(_lines(text)))


def _lines(title: str) -> str:
    """A header on one line, and then each of its words on a line of its own."""
    spaced = re.sub(r"(?<=[a-z])(?=[A-Z])", " ", title[:_LONGEST_TITLE])
    words = re.findall(r"[^\W\d_]+", _without_accents(spaced.casefold()))
    return "\n".join(["".join(words), *words])


def sounds_like_a_machine(name: str) -> bool:
    """Whether a name has a word such as "lathe" or "CNC" in it."""
    return bool(_MACHINE_NAME.search(plain(name)))
