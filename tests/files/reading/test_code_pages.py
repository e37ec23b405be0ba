"""Text in an old code page is read rightly, or the user is asked. It never becomes other names."""

from itertools import combinations

import pytest

import cellkit as ck

WORDS = {
    "cp1250": [
        "Piła Tokarka Giętarka Myjnia Wtryskarka Ściernica Dłutownica Żuraw Kuźnia Cięcie Nożyce",
        "Frézka Vrtačka Soustruh Řezačka Svářečka Lisování Nůžky Měření Pračka Čištění Broušení",
        "Fűrész Eszterga Maró Hegesztő Köszörű Fúró",
        "Ferăstrău Maşină Presă Găurire Bušilica Preša Žaga",
    ],
    "cp1251": ["Пила Токарный Фреза Пресс Печь ОТК"],
    "cp1253": ["Πριόνι Τόρνος Φρέζα"],
    "cp1254": ["Taşlama Tezgâh Fırın Dövme Sıkma Bağlama"],
    "cp850": ["Säge Fräse Prüfen Glühen Perçage"],
    "gbk": ["锯床 车床 冲床 铣床 磨床 钻床 焊接 包装 抛光 热处理 折弯机 烘箱 仓库 去毛刺 镀锌"],
    "big5": ["鋸床 車床 沖床 銑床 包裝"],
    "cp932": ["旋盤 フライス 研削 検査 プレス"],
}
WESTERN = [
    "Säge Fräse Prüfen Glühen Schweißen Ölbad",
    "Perçage Ébavurage Contrôle Étuve Pièce Découpe Tôlerie",
    "Máquina Taladro Inspección Baño Fundição Montagem Peça Serrão",
    "Drejebænk Fræser Ovn Måling Dreiebenk Høvel Såg",
]
KOREAN = "선반 밀링 드릴 연삭 용접 도장 검사 프레스 절단 세척 조립"


def files(words, encoding):
    for names in combinations(words.split(), 2):
        yield f"part,routing\nA,{'>'.join(names)}\n".encode(encoding), names


@pytest.mark.parametrize("encoding", WORDS)
def test_other_code_pages_are_never_garbled(encoding):
    garbled = []
    for data, names in (file for words in WORDS[encoding] for file in files(words, encoding)):
        try:
            if ck.read_shop(data).routings["A"] != names:
                garbled.append(names)
        except ck.InputError as error:
            assert "encoding=" in str(error)
    assert not garbled
    assert ck.read_shop(data, encoding=encoding).routings["A"] == names


@pytest.mark.parametrize(
    ("words", "encoding"), [*((w, "cp1252") for w in WESTERN), (KOREAN, "cp949")]
)
def test_western_and_korean_text_needs_no_argument(words, encoding):
    for data, names in files(words, encoding):
        assert ck.read_shop(data).routings["A"] == names
