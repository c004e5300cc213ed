"""What every page runs on: a screen and its address, actions, redrawing, and the bar at the top."""

from dashboard.frame import approval
from dashboard.frame.actions import Action, Done, Tap, action, go, undo
from dashboard.frame.downloads import TABLES, add_download, download_links
from dashboard.frame.header import KEPT_BETWEEN_PLAN_PAGES, navbar, problem
from dashboard.frame.page import PAGES, Costly, Draw, Page, add_page
from dashboard.frame.redraw import POLL_MS, PROPS, Drawing, draw, page_of
from dashboard.frame.screen import Screen, person, trial_text
from dashboard.frame.waiting import MOST_WAITING, whole_results
