"""Building blocks without callbacks: `ui`, the `fields` of a form, reading a typed form, and the dialog."""

from dashboard.widgets.dialog import Dialog, close_dialog, open_dialog, places, show_refusal, show_toast
from dashboard.widgets.fields import typed
from dashboard.widgets.forms import Form
from dashboard.widgets.grids import grid_texts
from dashboard.widgets.pin import ask_for_pin, close_pin, pin_place, refuse_pin
from dashboard.widgets.ui import ButtonId, Content
