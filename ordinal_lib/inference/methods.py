"""The methods by name. This loads nothing, so that the command's help can list them."""

PAPER, DIRECT = "paper", "direct"
TITLES = {
    PAPER: "Tabri's Monte Carlo test",
    DIRECT: "The direct method",
    "targeted": "The targeted Monte Carlo test",
}
METHODS = tuple(TITLES)
