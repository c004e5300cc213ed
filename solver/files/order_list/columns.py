"""The columns of an order list, with their headings in English, German and Polish."""

from itertools import product

from solver.files.tables.columns import Column, names
from solver.language import marked


def _quantities(words: str) -> tuple[str, ...]:
    """Each word before and after each word for a quantity, as in Open qty and Ilość otwarta."""
    pairs = product(names(words), names("quantity, qty, Menge, Stückzahl, ilość, il"))
    return tuple(name for word, noun in pairs for name in (f"{word} {noun}", f"{noun} {word}"))


_OPEN = (
    "open, remaining, outstanding, balance, rest, left, pending, unfinished, to go, to make, to produce, to deliver, "
    "offen, offene, verbleibend, noch offen, pozostało, pozostała, pozostałe, otwarta, do wykonania, do realizacji, "
    "do produkcji, pozostało do wykonania, pozostała do wykonania"
)
_DONE = (
    "closed, shipped, erledigt, abgeschlossen, zamknięte, zakończone, wysłano, "
    "delivered, made, produced, completed, complete, finished, done, received, yield, geliefert, gelieferte, "
    "gefertigt, gefertigte, produziert, rückgemeldet, rückgemeldete, fertig, wykonano, wykonana, wykonane, "
    "wyprodukowano, wyprodukowana, dostarczono, dostarczona, zrealizowano, zrealizowana"
)
_NO_COUNT = names(
    "date, time, days, hours, h, by, on, at, value, amount, price, cost, percent, scrap, reject, rejected, per, datum, "
    "am, von, tage, zeit, wert, preis, ausschuss, data, dni, czas, przez, wartosc, cena, brakow"
)
# Headings that say beyond doubt that a quantity is the whole order's.
ORDERED = _quantities(
    "order, ordered, total, target, planned, Auftrags, Soll, Gesamt, Bestell, Plan, zlecona, zamówiona, planowana"
)

ID = Column(
    "id",
    marked("Order"),
    "id",
    names(
        "order id, order no, order nr, order number, work order, work order no, work order number, production order, "
        "production order no, production order number, prod order, shop order, manufacturing order, process order, wo, "
        "wo no, mo, job, job no, job number, zlecenie, nr zlecenia, numer zlecenia, zlecenie produkcyjne, zamówienie, "
        "nr zamówienia, Auftrag, Auftragsnummer, Auftragsnr, Fertigungsauftrag, Produktionsauftrag, FA, FA-Nr, AUFNR"
    ),
    required=True,
    symbols=names("no, nr, number, numer, Nummer"),
)
NAME = Column("name", marked("Name"), "text", names("customer, description, klient, nazwa, opis, Kunde, Bezeichnung"))
PRODUCT = Column(
    "product",
    marked("Product"),
    "id",
    (
        *(
            f"{noun} {ending}"
            for noun in names("product, item, part, article, material, Artikel, Teil, Teile, Produkt")
            for ending in ("", *names("no, nr, number, nummer, id, code"))
        ),
        *(
            f"{start} {noun}"
            for start in names("nr, numer, kod, indeks, symbol")
            for noun in names("wyrobu, produktu, materiału, części, artykułu, towaru, detalu")
        ),
        *names("P/N, SKU, MATNR, Sachnummer, Art-Nr, Mat-Nr, wyrób, indeks, detal, towar, artykuł"),
    ),
)
# Not required, since Open may stand in for it.
QUANTITY = Column(
    "quantity",
    marked("Quantity"),
    "whole",
    (
        *names("qty, units, pieces, ordered, ilość, liczba sztuk, zamówiono, Menge, Stückzahl, Anzahl, bestellt"),
        *ORDERED,
    ),
    unless=(*_NO_COUNT, *names("open, remaining, offen, pozostala, delivered, geliefert, wykonana")),
)
OPEN = Column(
    "open",
    marked("Open"),
    "whole",
    (*names(_OPEN), *_quantities(_OPEN), "qty due", "balance due"),
    unless=_NO_COUNT,
    called=marked("Open quantity"),
)
MADE = Column(
    "made",
    marked("Made"),
    "whole",
    (*names(_DONE), *_quantities(f"{_DONE}, good, Gut, Ist, Rückmelde"), "already made", "confirmed yield"),
    unless=_NO_COUNT,
)
UNIT = Column(
    "unit",
    marked("Unit"),
    "text",
    names(
        "uom, um, unit of measure, base unit, base unit of measure, order unit, quantity unit, qty unit, Einheit, "
        "Mengeneinheit, Basismengeneinheit, ME, BME, jednostka, jednostka miary, jm"
    ),
    called=marked("Unit of measure"),
)
START = Column(
    "start",
    marked("Start"),
    "date",
    names(
        "start date, earliest start, release date, not before, basic start date, początek, data rozpoczęcia, Beginn, "
        "Starttermin, Eckstarttermin"
    ),
)
DUE = Column(
    "due",
    marked("Due"),
    "date",
    names(
        "due date, delivery date, deadline, required date, basic finish date, termin, termin dostawy, data dostawy, "
        "termin realizacji, termin wykonania, Liefertermin, Lieferdatum, Endtermin, Eckendtermin, Fälligkeit, fällig"
    ),
    required=True,
)
# Not "priority": an ERP's 1 is mostly its most urgent, which is the opposite of a weight.
WEIGHT = Column(
    "weight",
    # Translators: what an hour late counts for, beside other orders.
    marked("Weight"),
    names=names("lateness weight, waga zlecenia, Gewichtung"),
    unless=names("kg, g, t, lb, lbs, oz, net, gross, total, unit, piece, part, item, each, per, material"),
)
STATUS = Column(
    "status",
    marked("Status"),
    "text",
    names(
        "state, order status, order state, job status, user status, Auftragsstatus, Anwenderstatus, stan, "
        "status zlecenia"
    ),
)
SYSTEM_STATUS = Column(
    "system_status", marked("System status"), "text", names("sys status, status systemu, status systemowy")
)
CENTRE = Column(
    "centre",
    marked("Work centre"),
    "text",
    names(
        "work center, work ctr, wc, line, production line, prod line, resource, machine, cell, Arbeitsplatz, ArbPl, "
        "Linie, Fertigungslinie, Produktionslinie, Maschine, Anlage, Ressource, linia, linia produkcyjna, gniazdo, "
        "gniazdo robocze, gniazdo produkcyjne, stanowisko, stanowisko robocze, maszyna"
    ),
)
COUNTS = (QUANTITY, OPEN, MADE)
COLUMNS = (ID, NAME, PRODUCT, *COUNTS, UNIT, START, DUE, WEIGHT, STATUS, SYSTEM_STATUS, CENTRE)
