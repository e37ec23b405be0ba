"""Bytes to text. A code page is guessed only where the result looks like its language."""

import codecs
import re

from ....errors import InputError
from ....messages import Change, Do

_MARKS = (
    (codecs.BOM_UTF32_LE, "UTF-32"),
    (codecs.BOM_UTF32_BE, "UTF-32"),
    (codecs.BOM_UTF16_LE, "UTF-16"),
    (codecs.BOM_UTF16_BE, "UTF-16"),
    (codecs.BOM_UTF8, "UTF-8"),
)
_OTHERS = ("cp1252", "cp1250", "cp1251", "cp1254", "cp850", "gbk", "big5", "cp932", "cp949")
# The syllables of everyday and workshop Korean. Chinese read as Korean gives mostly others.
_KOREAN = set(
    "가각간갈감갑값강개객거건걸검것게겨격견결겸경계고곡곤골공과관광괴교구국군굴굽권궤귀규균그극근글"
    "금급기긴길김깃깎깔깨꺼꼬꼭꽂끄끈끌끝끼나낙난날남납내냉너널넓넘넣네넥넬넷년노녹논놀농높뇌누눈느"
    "는늄능니닉님닛닝다닥단닫달담답당대댐더덕덤덮데델도독돌동되된될두둥뒤뒷듀드득든들듬등디딩따땜때"
    "또뚜뚫뜨띠라락란람랍랑래랙랜램랩랫략량러럭런럴럼레렉렌렛려력련렬렵령로록론롤롬롯료룡루룸룹류륜"
    "률르른를름리릭린릴림립릿링마막만많말망맞매맥맨머먼멀멈메멘면명모목몰몸못묘무문물미믹민밀및밑바"
    "박반받발밤방배백밴밸버번벌범법베벤벨벽변별병보복본볼봇봉부북분불붙뷰브블비빈빌빔빗빙빠뼈뿌사삭"
    "산살삼삽상새색샌샘생샤샵서석선설섬성세섹센셀셈셋션셜셰소속손솔송쇄쇠쇼숍숏수숙순술쉬슈스슬습승"
    "시식신실심십싱쌍써쓰씨아악안않알암압앙앞애액앤앵야약양어언얼엄업없었에엑엔엘엠여역연열염영옆예"
    "오옥온올옵와완왕외왼요용우운울움워원월웨웰위윈유육윤율융으은을음응의이익인일임입있잉자작잔잘잠"
    "잡장재잭저적전절점접정제젝젠젯져조족존종좌죄주준줄중즈즉증지직진질짐집징짜쪽찍차착찬참창채책처"
    "척천철첨첫청체초촉총최추축춘출춤충취츠측층치칙친칠침칩칭카칸칼캐캘캠캡커컨컬컴컵컷케켈켓코콘콜"
    "콤쿠쿨퀴큐크큰클키킨킷킹타탁탄탈탐탑탕태택탠탬탭탱터턴털테텍텐텔템토톤톨톱통퇴투툴튜트특틀티틱"
    "틴틸팀팁팅파판팔패팩팬퍼펀펄펌페펜펠편평폐포폭폴폼표푸풀품풍퓨프플피픽핀필핏핑하학한할함합항해"
    "핵핸햄했행향허헌험헤헬혁현협형호혹혼홀홈홍화확환활황회획효후휠휴흑흡희히힌힘"
)
_CHINESE = set(  # the same for a workshop in China
    "车床铣钻磨锯刨镗冲压焊接切割装配检验加工中心包热处理零件机器设备序数量线钳孔攻丝折弯剪板喷涂漆"
    "清洗打抛光拉插滚齿铸锻造下料激电火花控轴轮外内圆平面立卧式台粗精测试组产品号称"
)
# In a word read as Windows-1252: what may be another page's letter, and what surely is one.
_DOUBTFUL = re.compile("[^\0-\x7fäöüßéáíóúçëîôâ]", re.IGNORECASE)
_FOREIGN = re.compile(
    r"""[¡-ÿ]{3} | ^(?!°±|×ø|µ²)[¡-ÿ]{2}(?![a-z]) | [ÂÃ][¡-¿]  # Asian text, or scraps of UTF-8
    | [¡-¿](?<![«¿¡°])[À-ÿ] | [À-ÿ][¡-¿](?<![»®°´²\xad]) | ^(?![øàèéåôó×÷])[À-ÿ]$ | ^[à-ö]\d
    | [ðþýÿƒˆ˜†‡‰¤¦¨¬¯¸¶] | (?-i:[A-Za-z][ŠŽ][a-z]|[a-z][À-ÖØ-Þ])
    | [a-z][^\0-\x7fÀ-ÿœšž’´·×–—…\xa0\xad][a-zà-ÿ]  # a sign that stands for a letter, as in Pi³a
    | [³¹¿£¥¾¼ª‚][a-z]{2} | [a-z][a-ln-z][¹¿¾¼º±‚] | (?<![a-z]d)(?<!ft|in)(?<=[a-z][a-ln-z])³
    | è(?![b-df-hl-np-tvz]{1,2}e|s?\b) | [aeíéoá]è | [iý]è\b | ê(?![cl-npstv]|\b)  # č and ę
    | (?<=[^cb])ê\b | [ìùò]\w | (?<=[^sdl])ì\b | (?<=[^ioet])ù\b | (?<![or])û(?!t) | (?<=[^d])û\b
    | ø[aeiouáéí] | [aeouáí]ø | [aiouœ]æ | æ[aeou] | ñ(?![aeiouáéíóú]) | õ(?!e) | œ(?![uid])
    | êcz | iê(?!n) | ç[^\Waeiouãõ] | (?<![hm])ã(?![oes])""",
    re.IGNORECASE | re.VERBOSE,
)
_UTF_16_SAMPLE = 400  # bytes in which UTF-16 without a mark shows itself, by its zeros
_CHINESE_SAMPLE = 100_000  # bytes
_WESTERN_SAMPLE = 5_000_000
_KOREAN_SHARE = 0.7  # more than this share of the letters must be everyday Korean syllables
_FOREIGN_SHARE = 0.2  # at most this share of the doubtful words may look like another code page's
_CONTEXT = 20  # bytes on each side of an unreadable one, from which a message shows a word
_BETWEEN_WORDS = re.compile(rb'[\0-\x1f,;>"]')


def decoded(data: bytes, name: str, encoding: str | None) -> tuple[str, str]:
    """The text, and the name of its encoding. A mark in the file overrides the user's choice."""
    encoding = next((marked for mark, marked in _MARKS if data.startswith(mark)), encoding)
    if encoding is None:
        encoding = _unmarked_utf_16(data)
    try:
        return data.decode(encoding or "UTF-8"), encoding or "UTF-8"
    except (LookupError, TypeError):
        raise InputError(
            f"The encoding {encoding!r} is not known.", Do("Give one such as 'cp949'.")
        ) from None
    except UnicodeDecodeError as error:
        first_fault = error.start
    guess = _code_page(data) if encoding is None else None
    if guess is None:
        raise _undecodable(data, first_fault, name, encoding or "UTF-8")
    return data.decode(guess), guess


def _unmarked_utf_16(data: bytes) -> str | None:
    """In UTF-16, every second byte of a Latin letter or a digit is zero."""
    sample = data[:_UTF_16_SAMPLE]
    even_zeros = sample[0::2].count(0)
    odd_zeros = sample[1::2].count(0)
    fewer, more = sorted([even_zeros, odd_zeros])
    if more <= 4 * fewer or more <= len(sample) // 8:
        return None
    return "UTF-16-LE" if odd_zeros > even_zeros else "UTF-16-BE"


def _undecodable(data: bytes, position: int, name: str, encoding: str) -> InputError:
    """The error that shows the first unreadable word in each code page, for the user to choose."""
    before = _BETWEEN_WORDS.split(data[max(position - _CONTEXT, 0) : position])[-1]
    after = _BETWEEN_WORDS.split(data[position : position + _CONTEXT])[0]
    page_of: dict[str, str] = {}
    for page in _OTHERS:
        word = (before + after).decode(page, "replace")
        if word.isprintable() and "\ufffd" not in word:
            page_of.setdefault(word, page)
    readings = ", ".join(f"{word!r} in {page}" for word, page in page_of.items())
    row = data.count(b"\n", 0, position) + 1
    return InputError(
        f"{name}, row {row}: the file is damaged, or its encoding is not {encoding}. "
        f"The text there is {readings or 'not readable'}.",
        Do("Save it as CSV UTF-8."),
        Change("set", "encoding", purpose="to read it as it is"),
        encoding=_OTHERS,
    )


def _code_page(data: bytes) -> str | None:
    """CP949 or Windows-1252, if the bytes make likely text in one of them."""
    if _looks_chinese(data):
        return None
    if _looks_korean(data):
        return "CP949"
    return "Windows-1252" if _looks_western(data) else None


def _looks_chinese(data: bytes) -> bool:
    text = data[:_CHINESE_SAMPLE].decode("gbk", errors="replace")
    letters = set(re.findall("[一-鿿]", text))
    has_accented_words = re.search(rb"[a-z][\x80-\xff]", data)
    return 2 * len(letters & _CHINESE) > len(letters) and not has_accented_words


def _looks_korean(data: bytes) -> bool:
    text = data.decode("cp949", errors="replace")
    if "\ufffd" in text:
        return False
    letters = {letter for letter in set(text) if letter > "ÿ" and letter.isalpha()}
    if not letters:
        return "→" in text
    if len(letters & _KOREAN) <= _KOREAN_SHARE * len(letters):
        return False
    # A lone syllable inside a Latin word is more likely an accented letter and its neighbour.
    has_korean_words = re.search("[가-힣]{2}", text)
    has_lone_syllables = re.search("(?i)[a-z][가-힣][a-z]", text)
    return bool(has_korean_words or not has_lone_syllables)


def _looks_western(data: bytes) -> bool:
    if re.search(rb"[\x81\x8d\x8f\x90\x9d]|[\xc2\xc3][\x80-\xbf]", data):
        return False  # bytes that Windows-1252 lacks, or scraps of UTF-8
    text = data[:_WESTERN_SAMPLE].decode("cp1252")
    words = set(re.findall(r"[A-Za-z\x80-\uffff]+\d?", text))
    foreign = {word for word in words if not word.isascii() and _FOREIGN.search(word)}
    doubtful = foreign | set(filter(_DOUBTFUL.search, words))
    return len(foreign) <= _FOREIGN_SHARE * len(doubtful)
