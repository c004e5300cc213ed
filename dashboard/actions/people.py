"""Accounts and tokens."""

from dashboard.actions.call import Call, Reply


def _password(call: Call) -> str:
    return str(call.form.values.get("password") or "")


def add_account(call: Call) -> Reply:
    call.screen.services.accounts.add(call.form.text("person"), call.form.text("role"), _password(call))
    return {"toast": "Added"}


def change_account(call: Call) -> Reply:
    call.screen.services.accounts.change(call.form.text("person"), call.form.text("role"), _password(call))
    return {"toast": "Saved"}


def remove_account(call: Call) -> Reply:
    call.screen.services.accounts.remove(call.form.text("person"))
    return {"toast": "Removed"}


def add_token(call: Call) -> Reply:
    token = call.screen.services.accounts.add_token(call.form.text("person"), call.form.text("role"))
    return {"dialog": {"name": "new_token", "token": token}}


def remove_token(call: Call) -> Reply:
    call.screen.services.accounts.remove_token(call.form.text("person"))
    return {"toast": "Revoked"}
