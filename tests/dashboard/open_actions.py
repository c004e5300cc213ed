"""The actions that are open to more than supervisors, by module. A new one has to be added here."""

VIEWERS = {
    "dispatch.machines": "ask_more",
    "dispatch.options": "explain show_all",
    "dispatch.proposal": "show_settings step",
    "dispatch.questions": "ask_rewind",
    "frame.actions": "go",
    "history": "ask_moment view_moment",
    "more": "ask",
    "orders.proposal": "optimise stop",
    "orders.rush_order": "ask find_out",
    "plans.readiness": "fill_in show",
    "plans.rings": "ask",
    "plans.rules": "ask",
    "plans.safety": "show",
    "plans.spirals": "explain pick",
    "plans.ways_out": "show_all",
    "practice.guide": "show",
    "setup.products": "show_tables",
    "shift.board": "ask_shift show_day",
    "shift.losses": "ask_period show_period",
    "tradeoffs.grid": "pick",
    "tradeoffs.space": "highlight pick",
    "tradeoffs.what_if": "start",
}

OPERATORS = {
    "call_for_help": "ask call end",
    "dispatch.machines": "confirm",
    "dispatch.proposal": "apply",
    "frame.actions": "undo",
    "imports.importer": "answer receive",
    "imports.state_files": "use_measured",
    "order_book": "start_next",
    "plans.rings": "drag require_anyway type_edges",
    "plans.ways_out": "allow",
    "practice.bearing_story": "play",
    "practice.gearbox_story": "play",
    "practice.own_clock": "skip_to",
    "practice.simulation": "ask tell",
    "reports.report_count": "ask confirm count",
    "reports.report_machine": "ask_failure ask_repair ask_slowdown ask_wear failure repair slowdown wear",
    "reports.report_scrap": "ask record",
    "reports.report_time": "ask by_the_clock hours no_work stop_now work",
    "shift.failures": "ask_reason give_reason",
    "signals": "confirm dismiss",
    "trial": "ask_real make_real",
}


def names(listed):
    return {f"{module}.{name}" for module, actions in listed.items() for name in actions.split()}
