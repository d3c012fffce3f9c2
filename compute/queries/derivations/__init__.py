"""Curves derived from structural models."""

MODULES = {
    "derive-oscillator": "derivations.oscillator",
    "derive-random-vibration": "derivations.random_vibration",
    "derive-time-history": "derivations.time_history",
    "derive-plan": "derivations.plan",
    "derive-site-response": "derivations.site_response",
}
