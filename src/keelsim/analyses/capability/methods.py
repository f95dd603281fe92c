"""How capability is found, as its report tells a reader who has no manual."""

TRIAL = (
    "A run starts in the calm, with the intact ship under its own DP and power management. The "
    "weather rises over 2 minutes, with its gusts and wave groups, and the ship settles for 6. Any "
    "group is then lost, and the ship is judged from that moment on. It gives way if it passes the "
    "limit of position or of heading, or if a bus that should live blacks out."
)
