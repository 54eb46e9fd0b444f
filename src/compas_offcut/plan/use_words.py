"""What rooms are called in English, German, French, Italian, Dutch, Spanish and Portuguese, one language to a line.

The commonest rooms have Romanian, Turkish, Indonesian, Polish, Russian and Chinese names too.
Words are in lower case and without accents, and ä, ö and ü are ae, oe and ue. A plural in -s or -es is implied.
Words joined by hyphens are a phrase. The use "other" is for names that would otherwise be mistaken.
"""

# ruff: noqa: RUF001

from __future__ import annotations

_NAMES = {
    "living": """
        living livingroom lounge dining diningroom dining-hall sitting parlour parlor snug family-room great-room
        reception-room conservatory garden-room sunroom winter-garden drawing-room
        wohnen essen wohnzimmer esszimmer wohnraum stube wozi wintergarten
        sejour salon salle-a-manger sam jardin-d-hiver
        soggiorno salotto pranzo tinello
        woonkamer eetkamer huiskamer zitkamer leefruimte wonen
        estar comedor
        jantar
        sufragerie camera-de-zi
        oturma
        ruang-tamu ruang-keluarga ruang-makan
        pokoj-dzienny jadalnia
        гостиная столовая
        客厅 起居室 餐厅 居間
    """,
    "bedroom": """
        bedroom bed bedrm bdrm nursery guestroom guest-room dormitory
        schlafen schlafzimmer kinderzimmer kizi gaestezimmer
        chambre
        camera cameretta letto
        slaapkamer slpk kinderkamer logeerkamer slapen
        dormitorio habitacion alcoba recamara dorm
        quarto
        dormitor
        yatak cocuk-odası
        kamar-tidur
        sypialnia
        спальня детская
        卧室 主卧 次卧 主卧室 儿童房 寝室
    """,
    "kitchen": """
        kitchen kitchenette kit scullery
        kueche kuche kochen kochnische
        cuisine
        cucina cucinino cucinotto cottura
        keuken koken
        cocina
        cozinha
        bucatarie
        mutfak
        dapur
        kuchnia
        кухня
        厨房 台所
    """,
    "bathroom": """
        bathroom bath bathrm shower wc toilet toil tlt lavatory lav restroom washroom ensuite en-suite cloakroom powder
        wetroom wet-room rest-room water-closet sanitary
        bad baeder dusche duschen toilette toiletten nasszelle sanitaer
        bain sdb sde salle-d-eau douche sanitaire cabinet-de-toilette
        bagno bagni doccia gabinetto servizio-igienico servizi-igienici
        badkamer badk sanitair
        bano aseo ducha lavabo sanitario
        banheiro banho bwc
        baie toaleta
        banyo tuvalet
        kamar-mandi
        łazienka
        ванная санузел туалет
        卫生间 主卫 洗手间 厕所 浴室
    """,
    "corridor": """
        corridor corr hall hallway lobby foyer vestibule vest passage passageway landing circulation circ
        flur diele gang durchgang korridor windfang vorraum vorplatz schleuse
        couloir degagement degt dgt palier sas
        corridoio disimpegno pianerottolo androne
        hal overloop portaal voorportaal verkeersruimte
        pasillo distribuidor recibidor vestibulo rellano zaguan corredor
        circulacao
        hol coridor
        koridor antre
        korytarz przedpokoj
        коридор прихожая холл тамбур
        走廊 过道 玄关 门厅 廊下
    """,
    "office": """
        office study meeting meetingroom conference boardroom workroom
        buero buro arbeiten arbeitszimmer besprechung sekretariat
        bureau bureaux reunion
        ufficio uffici riunioni
        kantoor werkkamer studeerkamer
        oficina despacho reuniones
        escritorio
        birou
        gabinet
        кабинет
        书房 办公室 会议室
    """,
    "store": """
        store storage storeroom stor stockroom closet cupboard cpd cupd pantry larder utility wardrobe wic archive
        understair under-stair under-stairs under-the-stairs
        lager abstell abst reduit speisekammer speis vorrat archiv hwr ankleide waschkueche
        cellier rangement rgt placard debarras stockage depot dressing
        ripostiglio rip deposito magazzino dispensa archivio sgabuzzino cabina-armadio guardaroba sottoscala
        berging opslag kast bijkeuken magazijn archief
        almacen trastero despensa armario vestidor archivo
        arrumo lavanderia
        camara-de-alimente debara depozit
        kiler depo
        gudang
        spizarnia garderoba
        кладовая гардеробная
        储藏室 储藏间 衣帽间
    """,
    "garage": """
        garage parking car-park
        tiefgarage einstellhalle parkhaus
        autorimessa box-auto parcheggio
        garaje cochera aparcamiento estacionamiento
        garagem
        garaj
        garasi
        garaz
        гараж
        车库
    """,
    "stair": """
        stair staircase stairwell stairway stairhall stair-well stair-shaft escalator
        treppe treppen treppenhaus trh stiege stiegenhaus treppenabsatz treppenpodest
        escalier
        scala vano-scala vano-scale
        trap trappen trappenhuis traphal trappenhal
        escalera
        escada
        merdiven
        tangga
        лестница
        楼梯 楼梯间
    """,
    "lift": """
        lift elevator elev hoistway dumbwaiter liftshaft liftwell lift-shaft elevator-shaft
        aufzug aufzuege fahrstuhl aufzugsschacht aufzugschacht liftschacht fahrschacht lift-schacht
        ascenseur asc monte-charge gaine-d-ascenseur gaine-ascenseur tremie-ascenseur tremie-d-ascenseur
        ascensore ascensori montacarichi
        liftkoker liften
        ascensor elevador montacargas
    """,
    "shaft": """
        shaft riser duct flue chimney chute pipe-chase plumbing-chase service-chase
        schacht schaechte steigzone steigleitung schornstein
        gaine vide-ordures
        cavedio cavedi canna-fumaria
        koker schachten schoorsteen
        patinillo conducto ducto
    """,
    "void": """
        void open-to-below open-below air-space airspace
        luftraum treppenauge deckenoeffnung
        vide tremie
        vuoto
        trapgat
        vacio
    """,
    "balcony": """
        balcony balconies balc terrace loggia patio veranda verandah porch courtyard lightwell light-well carport
        varandah car-porch
        roof-garden covered-deck sun-deck roof-deck open-deck timber-deck wood-deck decking sit-out sitout
        balkon balkone terrasse terrassen sitzplatz freisitz innenhof lichthof laubengang
        balcon
        balcone balconi terrazza terrazzo logge cortile portico
        terras binnenplaats buitenruimte
        terraza porche azotea tendedero
        varanda sacada terraco
        terasa
        teras
        taras
        балкон лоджия терраса
        阳台 露台
    """,
    "other": """
        machine motor plantroom plant-room switchroom switch-room boiler control sports-hall assembly-hall
        lecture-hall concert-hall exhibition-hall dark-room clean-room cold-room enclosed-porch
        technik maschinenraum triebwerksraum schwimmbad hallenbad
        machinerie chaufferie chambre-froide local-technique
        macchine camera-oscura locale-tecnico
        machinekamer
        maquinas
    """,
}

# These count only where the name says nothing else: "Keller" is a store, and "Flur Keller" a corridor.
_WEAK_NAMES = {
    "living": "sala",
    "bedroom": "zimmer kind eltern gast gaeste",
    "bathroom": "gents ladies rr",
    "corridor": "entrance entry eingang entree ingresso entrada",
    "office": "studio estudio",
    "store": "cellar keller cave cantina kelder bodega",
}

# These count only as the whole name, less numbers, single letters and `SIDES`: "Rear garden", but not "Garden flat".
_LONE_NAMES = {
    "living": "den drawing",
    "bedroom": "br ch",
    "bathroom": "du",
    "stair": "scale esc th",
    "shaft": "chase",
    "balcony": "garden yard lawn deck roof external exterior outdoor outside garten hof jardin cour giardino tuin",
}
# Parts of a plot that are no rooms, even with a wall all round.
_GROUNDS = """
    garden yard backyard lawn driveway drive setback road street footpath sidewalk pavement gate grass
    garten hof rasen jardin cour giardino tuin jardim quintal calcada vereda cesped
"""
GROUNDS = frozenset(_GROUNDS.split())
SIDES = ("front", "rear", "back", "side", "north", "south", "east", "west", "private", "shared", "area", "space")

# English puts what a room is last, so before another room's name these only describe it: "Terrace bedroom".
DESCRIBING = ("balcony", "terrace", "terrazzo", "patio", "courtyard", "porch", "veranda", "verandah", "lightwell")

# The last parts of compounds, which may follow anything: "Gästebad", "Personenaufzug", "meterkast".
_ENDINGS = {
    "living": "wohnzimmer esszimmer woonkamer",
    "bedroom": "schlafzimmer bedroom slaapkamer",
    "kitchen": "kueche kuche keuken",
    "bathroom": "bad dusche toilette toiletten toilet bathroom badkamer douche",
    "corridor": "flur diele korridor vorraum vorplatz lobby lifthal entreehal inkomhal eingangshalle",
    "office": "buero buro office kantoor",
    "store": "lager keller archiv berging kast opslag",
    "garage": "garage",
    "stair": "treppe treppenhaus stiege stiegenhaus trappenhuis noodtrap vluchttrap spiltrap",
    "lift": "aufzug lift aufzugsschacht aufzugschacht liftschacht",
    "shaft": "schacht koker shaft",
    "balcony": "balkon terrasse terras loggia sitzplatz",
    "other": "maschinenraum machinekamer forklift",
}

# What comes before an ending that only says "room": "Abstellraum", "Badezimmer", "toiletruimte".
NEUTRAL_ENDINGS = ("raum", "raeume", "zimmer", "kammer", "bereich", "flaeche", "halle", "kamer", "ruimte", "room")
_STEMS = {
    "living": "wohn ess aufenthalts woon",
    "bedroom": "schlaf kinder eltern gaeste slaap",
    "kitchen": "koch kuechen",
    "bathroom": "bade dusch wasch sanitaer toiletten wc bad toilet douche shower",
    "corridor": "eingangs verkehrs",
    "office": "buero arbeits besprechungs konferenz sitzungs vergader kantoor",
    "store": "abstell lager vorrats keller hauswirtschafts putz berg opslag storage box",
    "stair": "treppen",
    "other": "technik heiz heizungs maschinen",
}

# What follows one of these says where a room is, or what it has, and not what it is.
_PLACING = """
    under below over above with near off beside behind to for
    unter ueber mit neben vor hinter zum zur bei
    sous sur avec vers
    sotto su sul sulla con
    onder boven met naast bij naar
    bajo sobre junto
"""
PLACING_WORDS = frozenset(_PLACING.split())


def _by_word(table: dict[str, str]) -> dict[str, str]:
    return {word: use for use, words in table.items() for word in words.split()}


WORDS = {word: use for word, use in _by_word(_NAMES).items() if "-" not in word}
PHRASES = {tuple(phrase.split("-")): use for phrase, use in _by_word(_NAMES).items() if "-" in phrase}
WEAK_WORDS = _by_word(_WEAK_NAMES)
LONE_WORDS = _by_word(_LONE_NAMES)
ENDINGS = _by_word(_ENDINGS)
STEMS = _by_word(_STEMS)
