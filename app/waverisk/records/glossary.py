"""The words of headers in other languages, and their English. The rules for names then know only English."""

import re
import unicodedata

# Written as `column_names.words` leaves them: in lower case and without accents.
LATIN = {
    "significant": "signif|significante|significativ[aeo]|signifikante?",
    "wave height": "golfhoogte|wellenho?e?he|bolgeho[yj]de|vaghojd",
    "height": "alturas?|hauteurs?|altezza|hoogte|hoe?he",
    "h1 3": "hoogste 1 3",
    "wave": "oleaje|olas?|ondas?|onde|ondulacao|houle|vagues?|golven",
    "swell": "mar de fondo|mare lungo|deining|deiningshoogte|dunung|donning|dyning",
    "wind sea": "mar de viento|mer du vent|windsee|vindsjo",
    "period": "period[eo]|golfperiode|wellenperiode|bolgeperiode|vagperiod",
    "peak period": "(?:piek|peak)periode",
    "tz": "momenten m0 en m2",
    "peak": "pico?|picco|piek",
    "mean": "medi[ao]|moyen(?:ne)?|gem|gemiddelde|mittlere|promedio|gjennomsnittlig|middel|medel",
    "max": "massima|hoogste",
    "wave direction": "golfrichting|wellenrichtung|bolgeretning|vagriktning",
    "direction": "direcc?|direccion|direcc?ao|direzione|richting|richtung|retning|riktning",
    "spread": "dispersion|etal|etalement|richtingsspreiding",
    "wind speed": "windsnelheid|windgeschwindigkeit|vindhastighet",
    "wind direction": "windrichting|windrichtung|vindretning|vindriktning",
    "wind": "viento|vento?|vind",
    "speed": "velocidade?|vitesse|velocita",
    "gust": "racha|rafale|windstoot",
    "current": "corriente|courant|corrente",
    "level": "nivel|niveau|waterhoogte",
    "quality": "qualite|qualitat|qualidade|calidad|kwaliteit|kwaliteitsoordeel|kvalitet",
    "station": "estacion|estacao|stazione|locatie|meetpunt",
    "parameter": "parametr[eo]|grootheid",
    "value": "valor|valore|valeur|wert|messwert|waarde",
    "unit": "eenheid|einheit|enhet|unidad|unidade|unidades|unites?",
    "latitude": "latitud",
    "longitude": "longitud",
}
# Korean, Japanese, and simplified and traditional Chinese.
EAST_ASIAN = {
    "significant period": "유의파주기|有義波周期|有義周期|有效波周期|有效周期|示性週期",
    "significant": "유의|有義|有效|示性",
    "wave height": "파고|波高|浪高",
    "max": "최대|最大|最高",
    "mean": "평균|平均",
    "peak": "첨두|피크|ピーク|卓越|尖峰|谱峰|譜峰",
    "period": "파주기|주기|周期|週期",
    "wave direction": "파향|波向|浪向",
    "swell": "너울|うねり|涌浪|湧浪",
    "wind sea": "풍랑|風浪|风浪",
    "gust": "돌풍|瞬間|阵风|陣風",
    "wind speed": "풍속|風速|风速",
    "wind direction": "풍향|風向|风向",
    "station": "지점|관측소|地点|測站|测站|站点",
    "flag": "플래그|フラグ",
    "latitude": "위도|緯度|纬度",
    "longitude": "경도|経度|經度|经度",
    "time": "일시|시간|시각|日時|時刻|時間|时间",
    "date": "날짜|일자|年月日|日付|日期",
}
_ENGLISH = [*LATIN, *EAST_ASIAN]
_FOREIGN = re.compile(
    "|".join([*(rf"\b({words})\b" for words in LATIN.values()), *(f"({w})" for w in EAST_ASIAN.values())])
)


def unaccented(text: str) -> str:
    spelled = text.replace("ø", "o").replace("ß", "ss").replace("œ", "oe").replace("Œ", "OE")
    return unicodedata.normalize("NFC", re.sub("[\u0300-\u036f]", "", unicodedata.normalize("NFKD", spelled)))


def in_english(words: str) -> str:
    return " ".join(_FOREIGN.sub(lambda match: f" {_ENGLISH[(match.lastindex or 1) - 1]} ", words).split())
