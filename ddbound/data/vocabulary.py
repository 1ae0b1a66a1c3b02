"""The words that laboratories put above their columns.

Entries are compared without case or accents. A `*` stands for any letters, which covers inflections,
German compounds and scripts without spaces.
"""

import re
import unicodedata
from collections.abc import Iterable
from functools import cached_property


def fold(text: str) -> str:
    """`text` without case, accents or typographic variants."""
    letters = unicodedata.normalize("NFKD", text).casefold()
    return unicodedata.normalize("NFC", "".join(letter for letter in letters if not unicodedata.combining(letter)))


def words(text: str) -> tuple[str, ...]:
    """
    >>> words("EngStrain_2 (Déformation)")
    ('eng', 'strain', '2', 'deformation')
    """
    return tuple(re.findall(r"[^\W\d_]+|\d+", fold(re.sub(r"(?<=[a-z]{2})(?=[A-Z][a-z])", " ", text))))


class WordList:
    def __init__(self, *entries: str) -> None:
        self.entries = " ".join(entries)

    @cached_property
    def _pattern(self) -> re.Pattern[str]:
        return re.compile("|".join(fold(self.entries).replace("*", ".*").split()))

    def __contains__(self, word: str) -> bool:
        return self._pattern.fullmatch(word) is not None

    def among(self, candidates: Iterable[str]) -> bool:
        return any(word in self for word in candidates)


STRAIN = WordList(
    "*strain strains eps epsilon *dehnung stauchung rek töjning tøyning venymä odkształceni* gerinim",
    "*应变* *應變* *ひずみ* *歪* *변형률* *변형율*",
)
# A strain in French, Spanish or Russian, a length in English or German.
DEFORMATION = WordList("deform* *verformung vervorming деформаци*")
EXTENSION = WordList(
    "extension* extenso* ext elong* displ* disp travel stroke crosshead xhead position pos deflection separation",
    "lvdt actuator shortening change *weg *wegs *änderung *verlängerung *verschiebung traverse* allongement",
    "déplacement dépl déplac course alargamiento alarg desplaz* despl recorrido carrera posición",
    "allungamento allung spostamento spost corsa desloc verl",
    "estensi* alongamento deslocamento extensão verplaatsing verlenging förlängning wydłużenie przemieszczenie",
    "prodloužení uzama удлинени* перемещени* ход *位移* *变形* *伸长* *行程* *変位* *伸び* *ストローク* *변위*",
)
STRESS = WordList(
    "*stress stresses sigma sig *spannung contrainte* esfuerzo* tensão tensione sforzo spanning spänning",
    "jännitys naprężeni* napětí gerilme напряжени* *应力* *應力* *応力* *응력*",
)
TENSION = WordList("tension")  # stress in Spanish, but only the kind of test in English
FORCE = WordList(
    "*force load loadcell *kraft last prüflast belastung charge effort fuerza carga forza carico força kracht",
    "voima siła síla kuvvet yük сила усилие нагрузка *载荷* *负荷* *荷载* *荷重* *试验力* *試験力* 力 力值 *하중*",
)
QUANTITY = WordList(*(known.entries for known in (STRAIN, DEFORMATION, EXTENSION, STRESS, TENSION, FORCE)))
# These count only where they stand alone.
SYMBOLS = {
    "strain": WordList("e ε exx eyy ex ey εt εe"),
    "stress": WordList("s σ sxx syy σt σe"),
    "force": WordList("f p fz"),
    "extension": WordList("dl δl δ delta u"),
}

TRUE = WordList(
    "true* wahr* vrai* rationnel* verdader* verdadeir* real reale reel* vera vero ware rzeczywist* истинн* 真* 진*",
    "log logarithmi* hencky cauchy εt σt",
)
ENGINEERING = WordList("eng engr engineering nom nominal* techn* conventionnel* ingenier*")
COMPRESSIVE = WordList("compres* druck* stauchung сжати* *压缩* *圧縮* *압축*")
TIME = WordList("time *zeit temps tiempo tempo tijd tid czas čas время *时间* *時間* *시간*")
# With one of these, a column is not the axial response: it is a result, a setting or another direction.
NOT_THE_RESPONSE = WordList(
    TIME.entries,
    "max* *max min minimum peak ultimate yield break fracture failure rupture rotura *bruch* at bei uts proof",
    "modul* *modul rate speed velocity *geschwindigkeit vitesse velocidad energy work ratio poisson*",
    "transvers* trans lateral* radial* hoop circumferential diametral volum* quer* breiten* width shear torsion*",
    "plasti* elasti* thermal offset command cmd setpoint target soll* error std stdev sd deviation uncertainty",
    "limit amplitude preload vorkraft *横* *最大*",
)
# Columns that share a unit with the response.
OTHER_QUANTITY = WordList(
    "temp temperatur* humidity rh *feuchte* thickness *dicke diameter *durchmesser length *länge longueur longitud",
    "height höhe area section *querschnitt* gauge gage mass masse weight pressure strength *festigkeit progress",
)
SPECIMEN = WordList(
    "specimen* spec sample* coupon* test trial run replicate probe proben* prüfkörper prüfling versuch* éprouvette",
    "échantillon essai probeta muestra ensayo provino campione amostra proefstuk próbka vzorek образец",
    "*试样* *試樣* *試料* *試験片* *시편*",
)
IDENTIFIER = WordList("id name label no nr num number n nummer nom nombre numéro code de d la")
# After a letter these make a serial number, as in 'S/No', and are no unit.
SERIAL = WordList("no nos nr num number nummer n id idx index")
SUMMARY = WordList(
    "total* sum summe gesamt* somme suma mean average avg median mittel* moyenne media promedio summary statisti*",
    "max maxim* min minim* std stdev stddev sd standardabweichung count",
)
# Labels of a second version of the same test, or of another direction: not of another specimen.
VERSION = WordList(
    SUMMARY.entries,
    ENGINEERING.entries,
    "raw roh* corr* korr* smooth* filter* zero* adjust* shift* calc* fit* model* theor* predict* sim* fe fea fem",
    "measured exp experiment* machine dic video local global x y z xx yy zz xy ch channel",
)

# The dimensions of a specimen. The symbols are those of ISO 6892, and count only where they stand alone.
AREA = WordList(
    "area section *querschnitt* *fläche aire surface sección sezione seção oppervlak* doorsnede przekr* площадь",
    "*面积* *面積* *단면적* s0 so a0",
)
WIDTH = WordList(
    "*width *breite largeur ancho anchura larghezza largura breedte bredd szerokość šířka genişlik ширина",
    "*宽* *幅* *폭* *너비* b b0 bo w w0",
)
THICKNESS = WordList(
    "*thickness thick *dicke épaisseur espesor grosor spessore espessura dikte tjocklek grubość tloušťka kalınlık",
    "толщина *厚* *두께* a a0 ao t t0",
)
DIAMETER = WordList(
    "*diameter dia diam *durchmesser diamètre diámetro średnica průměr çap halkaisija диаметр",
    "*直径* *直徑* *직경* *지름* d d0 do ø ø0 φ",
)
GAUGE_LENGTH = WordList("gauge gage *messlänge meetlengte *标距* *標点* *표점* l0 lo")
LENGTH = WordList("length *länge longueur longitud lunghezza comprimento lengte długość длина *长度* *長さ* *길이*")
# With one of these, a dimension is that of the broken specimen, of its ends, or of a bore.
NOT_THE_ORIGINAL = WordList(
    "final* after fracture* break broken neck* reduction *bruch* nach rupture après rotura change *änderung",
    "grip* shoulder total overall inner inside outer outside innen* außen* aussen* wall wand*",
)
