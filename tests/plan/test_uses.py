"""Uses from names and types. The expected uses are model-labelled."""

import pytest

from compas_offcut import Room
from compas_offcut.plan.uses import use_in, use_of

NAMES = {
    "lift": "Lift 2; ELEV 3 EL1-2; Aufzüge; Personenaufzug; Aufzugsschacht; Lift shaft; Ascenseur; Vano ascensore; "
    "Liftschacht; Hueco del ascensor; Kitchen lift; Lift1",
    "stair": "Staircase_Unit_1; Treppenhaus EG; TRH2; Kellertreppe; Flur 1.OG Treppe; Cage d\u2019escalier; "
    "Vano scala; Scale; Trappenhuis; Escaleras; Stairs to terrace; Office stair",
    "shaft": "00_12 Riser_3; Installationsschacht; Gaine technique; Cavedio; Leidingschacht; Patinillo; Pipe chase",
    "void": "VOID; Void over living; Luftraum Wohnen; Trémie; Vuoto; Vide; Vacío; Open to below",
    "balcony": "Balcony; Bedroom balcony; Balkon Wohnen; Dachterrasse; Loggia 3; Terrazzo; Dakterras; Balcón; "
    "Rear garden; EXTERNAL",
    "bathroom": "W.C.; WC-D; F TLT 2; Gäste-WC; GAESTEBAD; Badezimmer; S.d.B.; Salle d'eau; Bagno; Badkamer; "
    "Cuarto de baño; Master bedroom ensuite; MENS RR",
    "kitchen": "KUECHE; Ku\u0308che; Wohnküche; Living/Kitchen; Cuisine; Cucina; Keuken; Cocina-office",
    "bedroom": "Bed 2; Terrace bedroom; Bedroom with balcony; Kinderzimmer; Chambre 1; Camera da letto; "
    "Slaapkamer; Habitación",
    "living": "LivingRoom; Dining hall; Wohnen / Essen; Séjour; Soggiorno; Woonkamer; Sala de estar",
    "corridor": "Lift lobby; Aufzugsvorraum; Hall d'ascenseur; Flur Keller Ost; Dégagement; Disimpegno; Overloop; "
    "Pasillo",
    "store": "under stairs store; Under stairs; Treppenabsatz-Lager; Abstellraum; Keller 2; Garden store; Cellier; "
    "Ripostiglio; Meterkast; Trastero; Product store",
    "office": "Liftboy office; Chase office; Buero Mueller IV; Besprechungsraum; Bureau; Ufficio; Kantoor; Despacho",
    "garage": "Tiefgarage; PARKING; Autorimessa; Garaje",
    "other": "Lift motor room; Aufzugsmaschinenraum; Schwimmbad; Enclosed porch",
    None: "Elevation; Avoid; Video room; Badminton; Schachtelraum; Trapezzimmer; Garden flat; Large scale; "
    "Messraum; Room with balcony; 9999.AA.05.001; ห้องครัว; ",
}


@pytest.mark.parametrize("use", NAMES)
def test_names_in_six_languages(use):
    names = NAMES[use].split("; ")
    assert {name: use_in(name) for name in names} == dict.fromkeys(names, use)


@pytest.mark.parametrize(
    ("fields", "use"),
    [
        ({"name": "Lift", "type": "Shaft", "use": "store"}, "store"),
        ({"name": "Kitchen", "type": "Elevator"}, "lift"),
        ({"name": "Lift 1", "type": "Circulation"}, "lift"),
        ({"name": "Bad", "type": "HNF 1"}, "bathroom"),
        ({"name": "R 1", "attributes": {"Use": "Aufzug"}}, "lift"),
        ({"name": "R 1"}, "other"),
    ],
)
def test_a_stated_use_comes_first_and_then_the_type(fields, use):
    assert use_of(Room([(0, 0), (1, 0), (1, 1)], **fields)) == use
