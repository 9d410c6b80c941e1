"""The names of quantities, as patterns for English words in lower case and without punctuation."""

import re
from typing import Literal

from waverisk.records.reader_interface import Period

Direction = Literal["mean_direction", "peak_direction"]
Label = Literal["station", "parameter", "value", "unit", "latitude", "longitude"]

SIGNIFICANT = re.compile(
    r"\b(hs|h s|hm0|hmo|h0|h m0|hm 0|hsig|h sig|hsign|h1 3|h 1 3|h13|swh|swht|wvht|wvhgt|vhm0|vavh|vghs|vcar"
    r"|htsgw\w*|sigwaveheight|significantwaveheight)\b"
    r"|\b(sig|sign|signifi\w+)\b.*(height|\bht\b|hgt|hohe|hoehe|wellenh|hoogte|hoyde)|height.*\bsignifi"
)
ANY_HEIGHT = re.compile(
    r"wave ?(heights?|ht|hgt)\b|height (\w+ ){0,2}wave$|^annual max\w*$"
    r"|^(heights?|h|values?|peaks?)( \w\w?)?$"
)
PART_OF_SEA = re.compile(
    r"swell|wind|\b(ww|sw\d?|ws|partition\d*|f?ig|sea\d+|infragravity|secondary wave)\b"
    r"|\b(hs|hsig|hm0|swh|t[pz]|tm\w*|thq|p?dir|d[pm]|mwd) sea\b(?! surface)"
    r"|(?<!total )\bsea (hs|hsig|hm0|swh|tp)\b"
)
WHOLE_SEA = re.compile(r"combined|(wind|sea)( waves?| sea)? (and|plus) swell|swell( waves?)? and (wind|sea)")
ANNUAL = re.compile(r"\b(annual|yearly|storm|peak|monthly|daily)\b")
HIGHEST = re.compile(r"(?<!density )\b(h?max\w*|vzmx|vcmx|highest(?! (one )?third| 1 3))\b")
HIGHEST_WAVE = re.compile(
    r"\b(hmaxd?|h max|hmx|vzmx|vcmx|vemh|wmxh|wh max|max ?(wvht|wh))\b"
    r"|\b(max\w*|highest)\b.*\b(height|ht)\b|\bheight\b.*\b(max\w*|highest)\b"
)
ABOUT_A_VALUE = re.compile(
    r"\b(qc|qartod|flags?|quality|ok|std|stdev|sd|err|error|uncertainty|count|(?<!\d )min|spread\w*)\b| dm$"
)
OTHER_QUANTITY = re.compile(
    r"period|dir|speed|wind|gust|temp|press|depth|tide|level|crest"
    r"|\b(wspd|gst|u10|v10|sst|lat\w*|lon\w*|h10|h1 10|hrms|hmean|rms|mean wave height"
    r"|anemometer|sensor)\b"
)
OF_WEATHER_OR_TIDE = re.compile(
    r"precip|\brain|temperat|\btemp\b|humid|\bdew|salin|snow|\bheat\b|radiation|cloud|evapor"
    r"|(water|sea) level|surface elevation"
)
NOT_OF_WAVES = re.compile(r"\bice\b|pressure|depth|thickness|elevation|altitude|energy|flux|power|density")
OF_WAVES = re.compile(r"wave|swell|signif|period|frequency|direction|speed|\bhm0\b")
SPELLED_OUT = re.compile(r"period|frequency|direction|wind ?speed|signif|wave ?height")
SPEED_UNIT = re.compile(r"m ?/ ?s|m s-1|knots|\bkts?\b|km/h|mph")
SIGNIFICANT_PERIOD = re.compile(
    r"\b(tsig|t1 3|th1 3|t13|th13)\b|significant (wave )?period|period.* (third|h1 3|1 3)\b"
)
PERIODS: dict[Period, re.Pattern[str]] = {
    "tz": re.compile(
        r"\b(t ?z|tzc|t0?2|t ?m ?0?2|t 02|apd|mp2|vtm02|vtza)\b|zero.*(period|cross)|(up|down) ?cross.*period"
        r"|period.*second (frequency )?moment"
    ),
    "tp": re.compile(
        r"\b(t ?p[s1]?|t ?peak|tpk|dpd|pp1d|vtpk|pwp|rtpeak|tpsmoo)\b"
        r"|(peak|dominant|modal|primary wave).*period"
        r"|period.*(peak|density maximum)|\b(peak|pk) per$"
    ),
    "tm01": re.compile(r"\b(t ?m0?1(?! 0)|t ?m 01|t ?01|mp1)\b|period.*first (frequency )?moment"),
    "tm10": re.compile(
        r"\b(t ?e|t ?m ?10|t ?m ?1 0|tm 1|tmm10|t0m1|mwp|vtm10)\b|energy.*period|inverse frequency moment"
    ),
    "tm": re.compile(r"\b(tm|ta|t ?(mean|avg|ave))\b|^t m\b|(mean|average|avg).*period|period.*\bmean\b"),
    "unknown": re.compile(r"^(sea surface |total )?(wave ?)?periods?( s| sec)?$"),
}
FREQUENCIES = {"fp": "tp", "fpeak": "tp", "fz": "tz", "f02": "tz", "fm02": "tz", "f01": "tm01"}
FREQUENCY_UNIT = re.compile(r"(?i)\bhz\b|hertz|(^|[(\[ ])(1 ?/ ?s|s ?\^?-1)|rad(ians?)? ?(/ ?s|s-1)")
DIRECTIONS: dict[Direction, re.Pattern[str]] = {
    "peak_direction": re.compile(
        r"\b(d ?p|d ?peak|dpm|(p|pk|pw) ?dir|dir ?pk?|vped|pwd|theta ?p(eak)?|thtp)\b"
        r"|(peak|dominant|primary wave).*dir"
        r"|\bdir.*(peak|density maximum|\btp\b)"
    ),
    "mean_direction": re.compile(
        r"\b(mwd|vmdr|(m|mn|mw|avg?|average) ?dir(ection)?|dir ?(m|mn|avg|mean)|thq|dm|d ?mean)\b"
        r"|\btheta ?m(ean)?\b|mean.*dir|\bdir.*\bmean\b"
        r"|wave ?(from |to |propagation |travel )?dir(?!ectional)"
        r"|^(total )?(dir|directions?)( tot| total| of( the)? waves?)?( from| to)?( deg\w*)?$"
        r"|^dir(ection)? (going to|coming from|towards?|naut\w*|cart\w*|ocean\w*|meteo\w*)$"
    ),
}
NO_WAVE_DIRECTION = re.compile(
    r"current|\bcurr?\b|curdir|flow|spread|\bspr|width|\b(wdir|wnd|cdir|gust|tid(e|al)|heading|drift)\b"
)
WIND_SPEED = re.compile(r"\b(wspd|wind ?(speed|spd|velocity))\b|speed.*\bwind\b|^(ws|ws10|[uw]10|wnd|ff)$")
_ID = r"( ?(id|name|code|no|number))?"
LABELS: dict[Label, re.Pattern[str]] = {
    "station": re.compile(rf"(station|stn|buoy|site|platform|location|spotter){_ID}"),
    "parameter": re.compile(rf"(parameter|param|variable|quantity|element){_ID}"),
    "value": re.compile(r"((data|obs|observed|measured|numeric) )?(values?|result|measurement|reading)"),
    "unit": re.compile(r"units?( code)?|uom"),
    "latitude": re.compile(r"(gps )?lat(itude)?( deg\w*)?( n| north)?"),
    "longitude": re.compile(r"(gps )?(lon|long|lng|longitude)( deg\w*)?( e| east)?"),
}
# Heights of a sea state that are not the significant one: the mean is 0.63 of it, and H1/10 is 1.27.
OTHER_STATISTIC = re.compile(
    r"\b(h ?rms|h ?(mean|avg|ave|moy|med)|h1 (10|20|50|100)|h ?\d\d? (percent|pct))\b"
    r"|\b(tenth|dixieme|decimo|zehntel)\b(?! (of a )?(m|met\w+|foot)\b)"
    r"|\b(rms|root mean squared?|mean|average|avg|ave|median) (\w+ cross\w* )?(wave ?)?(height|ht|hgt)"
    r"|\bhighest (\d|ten\b|two\b)"
)
# Beside `wave height` these name another statistic, and beside `Hs` a statistic of the significant height.
QUALIFIED_HEIGHT = re.compile(
    r"\b(rms|root mean|mean(?! sea| water)|average|avg|ave|median|h10|1 (10|20|50|100)(th)?(?! m\b)"
    r"|percent\w*|exceed\w*|individual|single)\b"
)
HIGHEST_THIRD = re.compile(r"signif|\bsig\b|third|\bh?1 3(rd)?\b|\b33\b|\btiers\b|tercio|drittel")
OVER_TIME = re.compile(
    r"\b(hourly|daily|weekly|monthly|annual|yearly|seasonal|ensemble|\d+ ?(h|hr|hour|min))\b"
)
