"""The actions that are open to more than supervisors, by module. A new one has to be added here."""

VIEWERS = {
    "actions": "go",
    "dispatch.guide": "show",
    "dispatch.machines": "ask_more",
    "dispatch.more": "ask",
    "dispatch.options": "explain show_all",
    "dispatch.proposal": "show_settings step",
    "dispatch.questions": "ask_rewind",
    "dispatch.readiness": "fill_in show",
    "dispatch.rules": "ask",
    "dispatch.safety": "show",
    "dispatch.ways_out": "show_all",
    "history": "ask_moment view_moment",
    "orders.enquiring": "ask find_out",
    "orders.proposal": "optimise stop",
    "rings": "ask",
    "setup.products": "show_tables",
    "shift.board": "ask_shift show_day",
    "shift.losses": "ask_period show_period",
    "spirals": "explain pick",
    "tradeoffs.grid": "pick",
    "tradeoffs.space": "highlight pick",
    "tradeoffs.what_if": "start",
}

OPERATORS = {
    "actions": "undo",
    "dispatch.bearing_story": "play",
    "dispatch.machines": "confirm",
    "dispatch.order_book_story": "play",
    "dispatch.own_clock": "skip_to",
    "dispatch.proposal": "apply",
    "dispatch.report_count": "ask confirm count",
    "dispatch.report_degradation": "ask_slowdown ask_wear slowdown wear",
    "dispatch.report_failure": "ask ask_repair failure repair",
    "dispatch.report_time": "ask by_the_clock hours no_work stop_now work",
    "dispatch.signals": "confirm dismiss",
    "dispatch.ways_out": "allow",
    "orders.starting": "start_next",
    "rings": "drag require_anyway type_edges",
    "setup.preview": "answer receive",
    "setup.state_files": "use_measured",
    "shift.failures": "ask_reason give_reason",
    "shift.scrap": "ask record",
    "shift.simulation": "ask tell",
    "trial": "ask_real make_real",
}


def names(listed):
    return {f"{module}.{name}" for module, actions in listed.items() for name in actions.split()}
