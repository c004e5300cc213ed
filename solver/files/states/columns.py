"""The columns of a state table, with their headings in English, Polish and German."""

from solver.files.tables import units
from solver.files.tables.columns import Column, names
from solver.language import marked

MACHINE = Column(
    "machine",
    marked("Machine"),
    "id",
    names(
        "machine id, machine no, machine name, station, work centre, work center, maszyna, obrabiarka, stanowisko, "
        "nr maszyny, nazwa maszyny, Maschine, Maschinen-Nr, Maschinennummer, Anlage, Arbeitsplatz"
    ),
    heads_rows=True,
)
PRODUCT = Column(
    "product", marked("Product"), "id", names("product id, produkt, wyrób, detal, Artikel"), heads_rows=True
)
STATE = Column(
    "id",
    "State",
    "id",
    names("state id, state no, state number, variant, stan, wariant, nr stanu, Zustand, Variante"),
    symbols=names("x, no, nr, lp"),
    called=marked("Setting"),
)
CYCLE = Column(
    "cycle_s",
    marked("Cycle time [s]"),
    names=names(
        "cycle, takt, takt time, piece time, czas cyklu, cykl, czas taktu, czas jednostkowy, Taktzeit, Zykluszeit, "
        "Stückzeit, Stueckzeit"
    ),
    symbols=names("t, tc, ct, tj, te, time, czas, Zeit"),
    units=units.CYCLE,
    required=True,
)
TOOL_LIFE = Column(
    "tool_life",
    marked("Tool life [pcs]"),
    names=names(
        "life, edge life, trwałość, trwałość ostrza, trwałość narzędzia, okres trwałości, żywotność narzędzia, "
        "Standmenge, Standzeit, Werkzeugstandzeit, Werkzeugstandmenge"
    ),
    symbols=("z", "t"),
    units=units.TOOL_LIFE,
    need_a_unit=names("Standzeit, okres trwałości"),
    required=True,
)
POWER = Column(
    "power_kw",
    marked("Power [kW]"),
    names=names("energy, power draw, moc, pobór mocy, energia, Leistung, Leistungsaufnahme, Energie"),
    symbols=names("e, p"),
    units=units.POWER,
    required=True,
)
NOTE = Column(
    "note",
    marked("Note"),
    "text",
    names(
        "notes, comment, comments, remark, remarks, setting, settings, uwagi, uwaga, opis, nastawa, nastawy, "
        "Bemerkung, Bemerkungen, Notiz, Kommentar, Einstellung"
    ),
)
STATE_COLUMNS = [
    STATE,
    CYCLE,
    TOOL_LIFE,
    POWER,
    NOTE,
    Column("estimated", marked("Estimated"), "flag", names("szacowany, geschätzt")),
    Column("try_first", marked("Try first"), "flag"),
]
OVERRIDE = Column(
    "override",
    # Translators: the dial on a machine that runs its program at so many per cent.
    marked("Override"),
    "text",
    names(
        "feed override, feed rate override, ovr, korekcja, korekcja posuwu, korektor posuwu, Vorschub-Override, "
        "Vorschubkorrektur"
    ),
    unless=("mm",),  # a tool's offset
)
# These go into the note, so that an operator knows what to set.
SETTINGS = [
    Column(
        "speed",
        marked("Speed"),
        "text",
        names("cutting speed, vc, prędkość, prędkość skrawania, Schnittgeschwindigkeit"),
    ),
    Column("feed", marked("Feed"), "text", names("feed rate, fn, posuw, Vorschub"), symbols=("f",)),
    OVERRIDE,
]
