"""What the screens and the API share: logs turned into situations, and solves in the background."""

from dashboard.service.book_searches import GRACE, Attempt, attempt, forecast
from dashboard.service.checklist import SettingChange
from dashboard.service.examples import STORY, add_examples
from dashboard.service.history import effect_text, entry_text
from dashboard.service.line_log import LineLog
from dashboard.service.line_status import activity_text, applied_plan, floor_settings, shift_name
from dashboard.service.line_store import UNDOABLE, Events, LineStore, as_steps, request_of, role_to_undo
from dashboard.service.line_verdict import Verdict, VerdictState, verdict
from dashboard.service.log_reader import in_zone
from dashboard.service.log_replay import LoggedEvent
from dashboard.service.notes import Note
from dashboard.service.passwords import Passwords
from dashboard.service.plan_codes import code_of, plan_of
from dashboard.service.planner import TIME_LIMIT, Planner, Search, Work
from dashboard.service.results import Results, is_inside
from dashboard.service.setup_checks import setup_warnings, suggested_rings
from dashboard.service.snapshot import Snapshot
from dashboard.service.tradeoff_study import Curve, PriceTags, Study, price_tags, readiness, study
from dashboard.service.uploads import Uploads
