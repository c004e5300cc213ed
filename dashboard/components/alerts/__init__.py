"""The receivers of alerts: their card on the Plant page, its dialog, and the line about a dead one."""
