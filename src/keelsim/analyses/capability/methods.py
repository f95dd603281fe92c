"""How capability is found, as its report tells a reader who has no manual."""

TRIAL = (
    "A run starts in the calm, where any group is lost. The weather rises over 5 minutes, and the "
    "ship settles for 3. It is then judged in gusts and waves, under its own DP."
)
