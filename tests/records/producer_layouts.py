# ruff: noqa: E501
"""Producers' headers over invented numbers. Each quantity has one value, so a wrong column shows."""

from dataclasses import dataclass

from tests.records.support import ROWS

PERIODS = {"tz": 7.5, "tp": 10.0, "tm01": 8.25, "tm10": 9.25, "tm": 8.0, "unknown": 8.5}
MEAN, PEAK, WIND = 99, 123, 11.5
ISO = "{t:%Y-%m-%d %H:%M}"


@dataclass(frozen=True)
class Layout:
    head: str
    """Any lines above the rows. Here and in `row`, a bar stands for the separator."""
    row: str
    """With the height h (or cm), the heights of wind sea and swell, the periods by kind, and directions."""
    periods: str = ""
    """The kinds that it offers, the record's own first."""
    direction: float | None = None
    wind: float | None = None
    utc_offset_hours: float = 0

    def text(self, separator=","):
        def line(row):
            heights = {"h": row.height, "cm": round(100 * row.height), "max": round(1.7 * row.height, 2)}
            heights |= {
                "h13": round(0.95 * row.height, 2),
                "sea": round(0.6 * row.height, 2),
                "swell": round(0.8 * row.height, 2),
            }
            epoch = (row.time - row.time.replace(1970, 1, 1, 0)).total_seconds()
            return self.row.format(
                t=row.time, epoch=epoch, mean=MEAN, peak=PEAK, wind=WIND, **heights, **PERIODS
            )

        return "\n".join([self.head, *map(line, ROWS), ""]).replace("|", separator)


LAYOUTS = {
    "MEDS": Layout(
        "STN_ID|DATE|Q_FLAG|LATITUDE|LONGITUDE|DEPTH|VCAR|VTPK|VWH$|VCMX|VTP$|WDIR|WSPD|WSS$|GSPD|WDIR|WSPD|WSS$|GSPD|ATMS|ATMS|DRYT|SSTP|",
        "C44999|{t:%m/%d/%Y %H:%M}|1|44.1|57.2|65|{h}|{tp}|{h13}|{max}||222|{wind}||14|223|11||14|1003|1003|2.1|5.3",
        "tp", None, WIND,
    ),
    "MEDS since 2020, with the buoy's own values only": Layout(
        "STN_ID|DATE|Q_FLAG|LATITUDE|LONGITUDE|DEPTH|VCAR|VTPK|VWH$|VCMX|VTP$|WDIR|WSPD|",
        "C44999|{t:%m/%d/%Y %H:%M}|0|44.1|57.2|65|||{h}|{max}|{tp}|222|{wind}",
        "tp", None, WIND,
    ),
    "Channel Coastal Observatory": Layout(
        "Date/Time (GMT)|Latitude|Longitude|Flag|Hs (Hm0)(m)|Hmax (m)|Tp (s)|Tz (Tm)(s)|Dirp (degrees)|Spread (deg)|SST (deg C)",
        "  {t:%d-%b-%Y %H:%M:%S}|50.61|-1.2|0|{h}|{max}|{tp}|{tz}|{peak}| 21|8.4",
        "tz tp", PEAK,
    ),
    "Cefas": Layout(
        "Time (GMT)|Average (zero crossing) wave period (s)|Dominant (peak) wave direction (degrees)|Dominant (peak) wave period (s)|Significant wave height (Hm0) (m)|Temperature (°C)|Wave spread (degrees)",
        ISO + "|{tz}|{peak}|{tp}|{h}|9.15|18||||",
        "tz tp", PEAK,
    ),
    "Cefas, short names": Layout(
        "Date/Time (GMT)|Hm0 (m)|Tpeak (s)|Tz (s)|W_PDIR (degrees)|W_SPR (degrees)|TEMP (°C)",
        ISO + "|{h}|{tp}|{tz}|{peak}|18|9.1",
        "tz tp", PEAK,
    ),
    "Puertos del Estado, model": Layout(
        'Valor nulo: -9999.9\nFecha (GMT)|Altura Signif. del Oleaje(m)|Periodo Medio(s)|Periodo de Pico(s)|"Direcc. Media de Proced.(0=N,90=E)"|Mar de viento:  Altura signif. Espectral(m)|"Mar de viento: Direcc. Media de Proced.(0=N,90=E)"|Mar de fondo 1:  Altura signif. Espectral(m)|Mar de fondo 1:  Periodo Medio Espectral(s)|Velocidad del viento(m/s)|"Direc. de proced. del Viento(0=N,90=E)"',
        "{t:%Y %m %d %H}|{h}|{tm}|{tp}|{mean}|{sea}|222|{swell}|12|{wind}|222",
        "tp tm", MEAN, WIND,
    ),
    "Puertos del Estado, buoy": Layout(
        'Valor nulo: -9999.9\nFecha (GMT)|Altura Signif. del Oleaje(m)|Periodo Medio Tm02(s)|Periodo de Pico(s)|Altura Máxima del Oleaje(m)|Periodo de la Ola Maxima(s)|"Direcc. Media de Proced.(0=N,90=E)"|"Direcc. de pico de proced.(0=N,90=E)"|Altura signif. de cruce por cero (H1/3)(m)|Canal de obtencion de los datos',
        "{t:%Y %m %d %H}|{h}|{tz}|{tp}|{max}|12|{mean}|{peak}|{h13}|1",
        "tz tp", MEAN,
    ),
    "Puertos del Estado, data bank": Layout(
        "AA|MM|DD|HH|Hm0|Tm02|Tp|DirM|Hm0_V|DirM_V|Hm0_F1|Tm02_F1|DirM_F1|Hm0_F2|Tm02_F2|DirM_F2|VelV|DirV",
        "{t:%Y|%m|%d|%H}|{h}|{tz}|{tp}|{mean}|{sea}|222|{sea}|11|250|0.1|12|260|{wind}|222",
        "tz tp", MEAN, WIND,
    ),
    "KMA, listing": Layout(
        "#START7777\n# YYMMDDHHMI|STN|WD1|WS1|WH_MAX|WH_SIG|WH_AVE|WP|WO",
        "{t:%Y%m%d%H%M}|22101|222|{wind}|{max}|{h}|{sea}|{unknown}|{mean}",
        "unknown", MEAN, WIND, 9,
    ),
    "an Australian buoy network": Layout(
        "Timestamp (UTC)|Site|Hsig (m)|Hsig_swell (m)|Hsig_sea (m)|Tp (s)|Tm_sea (s)|Tm (s)|Dp (deg)|DpSpr (deg)|Dm_sea (deg)|Dm (deg)|WindSpeed (m/s)|WindDirec (deg)|CurrentDir (deg)",
        "{t:%d-%b-%Y %H:%M:%S}|X|{h}|{swell}|{sea}|{tp}|4|{tm}|{peak}|20|222|{mean}|{wind}|222|250",
        "tp tm", MEAN, WIND,
    ),
    "groups above the names": Layout(
        "|Wind sea||Total sea||Swell|\ntime|Hs|Tp|Hs|Tp|Hs|Tp", ISO + "|{sea}|4|{h}|{tp}|{sea}|12", "tp"
    ),
    "a plain Hs above its parts": Layout("time|Hs_w|Hs|Hs_s|Dir_tot", ISO + "|{sea}|{h}|{sea}|{mean}", "", MEAN),
    "a direction that follows the wind": Layout("time|Hs|Wind speed|Direction", ISO + "|{h}|{wind}|222", "", None, WIND),
    "points of the compass": Layout("time|Hs|Direction of waves", ISO + "|{h}|WNW", "", 292.5),
    "a long table under any name": Layout("time|name|value", f"{ISO}|Tp|{{tp}}\n{ISO}|Hm0|{{h}}", "tp"),
    "Spotter": Layout(
        "Battery Voltage (V) |Epoch Time |Significant Wave Height (m) |Peak Period (s) |Mean Period (s) |Peak Direction (deg) |Peak Directional Spread (deg) |Mean Direction (deg) |Mean Directional Spread (deg) |Latitude (deg) |Longitude (deg) |"
        + "".join(f"{name}_{n} |" for name in ("f", "df", "a1", "b1", "a2", "b2", "varianceDensity", "direction", "directionalSpread") for n in range(39))
        + "Wind Speed (m/s) |Wind Direction (deg) |Partition0 Start Frequency (hz) |Partition0 Significant Wave Height (m) |Partition0 Mean Period (s)",
        "   4.05 |{epoch:.0f} |{h} |{tp} |{tm01} |{peak} |20 |{mean} |28 |36.7 |-121.9 |" + "0.1171 |" * 351 + "{wind} |222 |-  |-  |-",
        "tp tm01", MEAN, WIND,
    ),
    "Spotter, memory card": Layout(
        "# year | month | day| hour |min| sec| milisec | Significant Wave Height| Mean Period| Peak Period| Mean Direction| Peak Direction| Mean Spreading| Peak Spreading",
        "{t:%Y|%m|%d|%H|%M}|0|0|{h}|{tm01}|{tp}|{mean}|{peak}|28|20",
        "tp tm01", MEAN,
    ),
    "NORA10": Layout(
        "WAM WIND AND WAVES LATITUDE: 60.00\nYEAR|M|D|H|T2m|RH2m|MSLP|W10|W50|D10|HS|TP|TM|DIRP|DIRM|HS|TP|DIRP|HS|TP|DIRP",
        "{t:%Y|%m|%d|%H}|5.1|81|1001|{wind}|14|222|{h}|{tp}|{tm}|{peak}|{mean}|{sea}|4|222|{swell}|12|250",
        "tp tm", MEAN, WIND,
    ),
    "NORA3": Layout(
        "time|hs|tp|fpI|tm1|tm2|tmp|Pdir|thq|hs_sea|tp_sea|thq_sea|hs_swell|tp_swell|thq_swell|ff|dd",
        ISO + "|{h}|{tp}|9.7|{tm01}|{tz}|7.1|{peak}|{mean}|{sea}|4|222|{swell}|12|250|{wind}|222",
        "tz tp tm01", MEAN, WIND,
    ),
    "Candhis, archive": Layout(
        "DateHeure|H13D|H110D|HMAXD|HRMSD|HSIGMA|HMOYD|TH13D|TH110D|TAVGD|TMAXD|THMAXD|HM0|TP|T02|TE|EPS2|THETAP|THETAM|SIGMAP|SIGMAM",
        ISO + "|{h13}|{max}|{max}|{sea}|{h13}|{sea}|{unknown}|9|5.8|15|9|{h}|{tp}|{tz}|{tm10}|0.3|{peak}|{mean}|20|28",
        "tz tp tm10 unknown", MEAN,
    ),
    "Candhis, real time": Layout(
        "Date|Heure (TU)|H1/3 (m)|Hmax (m)|Th1/3 (s)|Dir. au pic (°)|Etal. au pic (°)|Temp. mer (°C)",
        "{t:%d/%m/%Y|%H:%M}|{h}|{max}|{unknown}|{peak}|21|999.9999",
        "unknown", PEAK,
    ),
    "Candhis, without directions": Layout(
        "Date|H1/3 (m)|Hmax (m)|TH1/3 (s)|T. au pic (s)|Temp. mer (°C)", ISO + "|{h}|{max}|{unknown}|{tp}|10", "tp unknown"
    ),
    "Manly Hydraulics": Layout(
        "Station Name|Sydney\nStation Number|SYDDOW\nLatitude|-33.77\n\nDate/Time|Hsig|Hmax|Tz|TP1|WDIR|",
        "{t:%d-%b-%Y %H:%M}|{h}|{max}|{tz}|{tp}|{peak}",
        "tz tp", PEAK,
    ),
    "Manly Hydraulics, newer names": Layout(
        "Date/Time|Hsig (m)|Tz (s)|T P1 (s)|T P2 (s)|WDIR_BUOY (deg, TN)", "{t:%d-%b-%Y %H:%M}|{h}|{tz}|{tp}|4|{peak}", "tz tp", PEAK
    ),
    "KMA, with the weather": Layout(
        "TM|STN|WS1|TA|TW|WH_SIG|WP|WO", "{t:%Y%m%d%H%M}|22101|{wind}|14.5|9|{h}|{unknown}|{mean}", "unknown", MEAN, WIND, 9
    ),
    "names with subscripts": Layout("time|h_s|t_p|T_m02|T_m-1_0|Mn_dir", ISO + "|{h}|{tp}|{tz}|{tm10}|{mean}", "tz tp tm10", MEAN),
    "a peak frequency before a mean period": Layout("time|hs|t0m1|fp", ISO + "|{h}|{tm10}|0.1", "tp tm10"),
    "GRIB through THREDDS": Layout(
        "time|Significant_height_of_combined_wind_waves_and_swell_surface|Secondary_wave_mean_period_surface|Primary_wave_mean_period_surface|Primary_wave_direction_surface",
        ISO + "|{h}|4|{tp}|{peak}", "tp", PEAK,
    ),
    "IMOS, from single waves": Layout("TIME|WHTH|WPMH", ISO + "|{h}|{tz}", "tz"),
    "a direction that follows the current": Layout("time|Hs|Current (m/s)|Dir", ISO + "|{h}|0.3|222"),
    "Manly Hydraulics, all columns": Layout(
        "Date/Time|Hmean|Hrms|Hsig|H10|Hmax|Tc|Tz|Tsig|TP1|TP2|Yrms|Power|WDIR",
        "{t:%d/%m/%Y %H:%M}|{sea}|{swell}|{h}|{max}|{max}|3|{tz}|{unknown}|{tp}|4|0.3|5000|{peak}",
        "tz tp unknown", PEAK,
    ),
    "WAVEWATCH III": Layout(
        "time|hs|fp|dp|dir|spr|t0m1|t02|t01|phs0|ptp0|pdir0|phs1|ptp1|pdir1|uwnd|vwnd|dpt",
        ISO + "|{h}|0.1|{peak}|{mean}|28|{tm10}|{tz}|{tm01}|{sea}|4|222|{swell}|12|250|6.9|-9.2|40",
        "tz tp tm01 tm10", MEAN, WIND,
    ),
    "WAVEWATCH III, by the names of GRIB": Layout(
        "time|HTSGW|PERPW|DIRPW|WVHGT|WVPER|WVDIR|SWELL|WIND|WDIR",
        ISO + "|{h}|{tp}|{peak}|{sea}|4|222|{swell}|{wind}|222",
        "tp", PEAK, WIND,
    ),
    "NDBC, wave summary": Layout(
        "#YY|MM|DD|hh|mm|WVHT|SwH|SwP|WWH|WWP|SwD|WWD|STEEPNESS|APD|MWD\n#yr|mo|dy|hr|mn|m|m|sec|m|sec|-|degT|-|sec|degT",
        "{t:%Y|%m|%d|%H|%M}|{h}|{swell}|12|{sea}|4|WNW|W|AVERAGE|{tz}|{mean}",
        "tz", MEAN,
    ),
    "ERA5": Layout(
        "valid_time|shww|shts|swh|mwd|mdww|mdts|mwp|mp2|pp1d|hmax|u10|v10|latitude|longitude",
        ISO + "|{sea}|{swell}|{h}|{mean}|222|250|{tm10}|{tz}|{tp}|{max}|6.9|9.2|54|7",
        "tz tp tm10", MEAN, WIND,
    ),
    "Copernicus Marine": Layout(
        "time|VHM0_WW|VHM0_SW1|VHM0|VTM01_WW|VTM02|VTM10|VTPK|VMDR_SW1|VMDR|VPED",
        ISO + "|{sea}|{swell}|{h}|4|{tz}|{tm10}|{tp}|250|{mean}|{peak}",
        "tz tp tm10", MEAN,
    ),
    "CDIP through ERDDAP": Layout(
        "station_id|time|waveHs|waveTp|waveTa|waveDp|waveTz|waveFlagPrimary|waveFlagSecondary|latitude|longitude\n|UTC|meter|second|second|degreeT|second|||degrees_north|degrees_east",
        "100|{t:%Y-%m-%dT%H:%M:%SZ}|{h}|{tp}|{tm01}|{peak}|{tz}|1|0|32.9|-117.4",
        "tz tp tm01", PEAK,
    ),
    "Marine Institute through ERDDAP": Layout(
        "station_id|time|PeakPeriod|PeakDirection|UpcrossPeriod|SignificantWaveHeight|Hmax|MeanCurDirTo|MeanCurSpeed\n|UTC|s|degrees_true|s|cm|cm|degrees_true|m/s",
        "Berth B|{t:%Y-%m-%dT%H:%M:%SZ}|{tp}|{peak}|{tz}|{cm}|1150|250|0.2",
        "tz tp", PEAK,
    ),
    "Marine Institute, weather buoys": Layout(
        "station_id|time|WindDirection|WindSpeed|Gust|WaveHeight|WavePeriod|MeanWaveDirection|Hmax\n|UTC|degrees true|knots|knots|meters|seconds|degrees_true|meters",
        "M3|{t:%Y-%m-%dT%H:%M:%SZ}|222|22.3542|30|{h}|{unknown}|{mean}|{max}",
        "unknown", MEAN, WIND,
    ),
    "IOOS through ERDDAP": Layout(
        "time|sea_surface_swell_wave_significant_height|sea_surface_wave_significant_height|sea_surface_wave_significant_height_qc_agg|sea_surface_wave_significant_height_qc_tests|sea_surface_wave_period_at_variance_spectral_density_maximum|sea_surface_wave_mean_period|sea_surface_wave_from_direction|wind_from_direction|wind_speed_of_gust|wind_speed",
        ISO + "|{swell}|{h}|1|22212111222|{tp}|{tm}|{mean}|222|14|{wind}",
        "tp tm", MEAN, WIND,
    ),
    "IMOS": Layout(
        "site_name|TIME|LATITUDE|LONGITUDE|WHTH|WSSH|WMXH|WPPE|WPFM|WPDI|SSWMD|WAVE_quality_control",
        "Eden|" + ISO + "|-37.2|150.2|{h13}|{h}|{max}|{tp}|{tm01}|{peak}|{mean}|1",
        "tp tm01", MEAN,
    ),
    "Queensland": Layout(
        "Date/Time (AEST)|Hs (m)|Hmax (m)|Tz (s)|Tp (s)|Peak Direction (degrees)|SST (degrees C)",
        "{t:%Y-%m-%dT%H:%M}|{h}|{max}|{tz}|{tp}|{peak}|24", "tz tp", PEAK, None, 10,
    ),
    "Queensland, older files": Layout(
        "Date/Time|Hs|Hmax|Tz|Tp|Dir_Tp TRUE|SST", "{t:%d/%m/%Y %H:%M}|{h}|{max}|{tz}|{tp}|{peak}|24", "tz tp", PEAK
    ),
    "Open-Meteo": Layout(
        "latitude|longitude|elevation|utc_offset_seconds|timezone|timezone_abbreviation\n54.5|10.2|0.0|0|GMT|GMT\n\ntime|wind_wave_height (m)|wave_height (m)|wave_direction (°)|wave_period (s)|swell_wave_height (m)",
        "{t:%Y-%m-%dT%H:%M}|{sea}|{h}|{mean}|{unknown}|{swell}",
        "unknown", MEAN,
    ),
    "SWAN table": Layout(
        "%\n% Run:1  Table:P1  SWAN version:41.31\n%\n%|Time|Hsig|Hswell|RTpeak|Tm01|Tm02|Tm_10|Dir|PkDir\n%|[ ]|[m]|[m]|[sec]|[sec]|[sec]|[sec]|[degr]|[degr]\n%".replace("%|", "%  "),
        "{t:%Y%m%d.%H%M%S}|{h}|{swell}|{tp}|{tm01}|{tz}|{tm10}|{mean}|{peak}",
        "tz tp tm01 tm10", MEAN,
    ),
    "MIKE": Layout(
        "Time|Sign. Wave Height [m]|Max. Wave Height [m]|Peak Wave Period [s]|Wave Period T01 [s]|Wave Period T02 [s]|Peak Wave Direction [deg]|Mean Wave Direction [deg]",
        ISO + "|{h}|{max}|{tp}|{tm01}|{tz}|{peak}|{mean}",
        "tz tp tm01", MEAN,
    ),
    "Wave Information Studies": Layout(
        "time|lat|lon|waveHs|waveHsSwell|waveHsWindsea|waveTp|waveTpSwell|waveTm1|waveTm2|waveMeanDirectionSwell|waveMeanDirection|windSpeed|windDirection",
        ISO + "|40|-73|{h}|{swell}|{sea}|{tp}|12|{tm01}|{tz}|250|{mean}|{wind}|222",
        "tz tp tm01", MEAN, WIND,
    ),
    "a hindcast for wave energy": Layout(
        "Year|Month|Day|Hour|Minute|Energy Period|Maximum Energy Direction|Mean Absolute Period|Mean Wave Direction|Mean Zero-Crossing Period|Omni-Directional Wave Power|Peak Period|Significant Wave Height",
        "{t:%Y|%m|%d|%H|%M}|{tm10}|250|{tm}|{mean}|{tz}|30000|{tp}|{h}",
        "tz tp tm10 tm", MEAN,
    ),
    "Waterinfo, long export": Layout(
        "MONSTER_IDENTIFICATIE|MEETPUNT_IDENTIFICATIE|GROOTHEID_OMSCHRIJVING|GROOTHEID_ CODE|PARAMETER_OMSCHRIJVING|PARAMETER_ CODE|EENHEID_CODE|WAARNEMINGDATUM|WAARNEMINGTIJD (MET/CET)|LIMIETSYMBOOL|NUMERIEKEWAARDE|ALFANUMERIEKEWAARDE|KWALITEITSOORDEEL_CODE|STATUSWAARDE|X|Y",
        "|Boei X|Significante golfhoogte in het spectrale domein tussen 30 en 500 mHz|Hm0|||cm|{t:%d-%m-%Y|%H:%M:%S}||{cm}||Normale waarde|Ongecontroleerd|586550|5772806\n"
        "|Boei X|Golfperiode bepaald uit de spectrale momenten m0 en m2|Tm02|||s|{t:%d-%m-%Y|%H:%M:%S}||{tz}||Normale waarde|Ongecontroleerd|586550|5772806\n"
        "|Boei X|Gemiddelde golfrichting in het spectrale domein|Th0|||graad|{t:%d-%m-%Y|%H:%M:%S}||{mean}||Normale waarde|Ongecontroleerd|586550|5772806",
        "tz", MEAN, None, 1,
    ),
    "Copernicus Marine, long export": Layout(
        "variable|platform_id|platform_type|time|longitude|latitude|depth|value|value_qc",
        "\n".join(f"{name}|6200024|MO|{ISO}|-3.0|43.6|0|{{{value}}}|1" for name, value in (("VZMX", "max"), ("VHM0", "h"), ("VTPK", "tp"), ("VMDR", "mean"), ("WSPD", "wind"))),
        "tp", MEAN, WIND,
    ),
    "SMHI": Layout(
        "Stationsnamn|Stationsnummer\nVÄDERÖARNA WR BOJ|33015\n\nDatum Tid (UTC)|Våghöjd signifikant 30 min (m)|Latitude|Longitude",
        ISO + "|{h}|58.48|10.93",
    ),
    "Meetnet Vlaamse Banken": Layout("Timestamp|Golfhoogte (cm)|Gemiddelde golfperiode (s)", ISO + "|{cm}|{tm}", "tm"),
    "a German table": Layout(
        "Zeit|Signifikante Wellenhöhe [m]|Maximale Wellenhöhe [m]|Peakperiode [s]|Mittlere Wellenrichtung [°]|Windgeschwindigkeit [m/s]",
        "{t:%d.%m.%Y %H:%M}|{h}|{max}|{tp}|{mean}|{wind}", "tp", MEAN, WIND,
    ),
    "an Italian table": Layout(
        "Data e ora|Altezza significativa (m)|Altezza massima (m)|Periodo di picco (s)|Periodo medio (s)|Direzione media (°N)",
        "{t:%d/%m/%Y %H:%M}|{h}|{max}|{tp}|{tm}|{mean}", "tp tm", MEAN,
    ),
    "a Portuguese table": Layout(
        "Data|Altura significativa (m)|Altura máxima (m)|Período médio (s)|Período de pico (s)|Direção de pico (°)",
        "{t:%d/%m/%Y %H:%M}|{h}|{max}|{tm}|{tp}|{peak}", "tp tm", PEAK,
    ),
    "KMA": Layout(
        "지점|일시|풍속(m/s)|풍향(deg)|GUST풍속(m/s)|수온(°C)|최대파고(m)|유의파고(m)|평균파고(m)|파주기(sec)|파향(deg)",
        "22999|" + ISO + "|{wind}|222|14|9|{max}|{h}|{sea}|{unknown}|{mean}",
        "unknown", MEAN, WIND,
    ),
    "a Japanese table": Layout(
        "年|月|日|時|平均波高(m)|平均周期(s)|有義波高(m)|有義波周期(s)|最高波高(m)|最高波周期(s)|波向(度)",
        "{t:%Y|%m|%d|%H}|{sea}|{tm}|{h}|{unknown}|{max}|12|{mean}",
        "tm unknown", MEAN,
    ),
    "a Chinese table": Layout(
        "时间|风速(m/s)|最大波高(m)|有效波高(m)|平均周期(s)|波向(°)", "{t:%Y年%m月%d日 %H时}|{wind}|{max}|{h}|{tm}|{mean}", "tm", MEAN, WIND
    ),
    "a Taiwanese table": Layout(
        "觀測時間|示性波高(公分)|尖峰週期(秒)|平均週期(秒)|波向(度)", ISO + "|{cm}|{tp}|{tm}|{mean}", "tp tm", MEAN
    ),
}  # fmt: skip
